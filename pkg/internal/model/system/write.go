package system

import (
	"fmt"
	"regexp"
	"slices"
	"strings"

	"github.com/morseflow/morseflow/pkg/internal/arith/expr"
)

var (
	bareKey     = regexp.MustCompile(`^\w+$`)
	plainNumber = regexp.MustCompile(`^-?\d+(\.\d+)?(e-?\d+)?$`)
	escapes     = strings.NewReplacer(`\`, `\\`, `"`, `\"`, "\n", `\n`, "\t", `\t`)
)

// TOML returns a system file that gives the same Spec as s.
func (s *System) TOML() string {
	var b strings.Builder
	if s.Name != "" {
		fmt.Fprintf(&b, "name = %s\n", tomlString(s.Name))
	}
	fmt.Fprintf(&b, "kind = %s\nequations = [\n", tomlString(string(s.EquationKind())))
	for _, line := range s.Lines() {
		fmt.Fprintf(&b, "  %s,\n", tomlString(line))
	}
	b.WriteString("]\n")
	if s.Forcing != nil && !s.Forcing.Found {
		fmt.Fprintf(&b, "period = %s\n", tomlConstant(s.Forcing.Period))
	}
	s.writeAxisLists(&b)
	b.WriteString("\n[domain]\n")
	for _, a := range s.Axes {
		fmt.Fprintf(&b, "%s = [%s, %s]\n", tomlKey(a.Name), tomlConstant(a.Lo), tomlConstant(a.Hi))
	}
	if len(s.Parameters) > 0 {
		b.WriteString("\n[parameters]\n")
	}
	for _, p := range s.Parameters {
		if p.Value != nil {
			fmt.Fprintf(&b, "%s = %s\n", tomlKey(p.Name), tomlConstant(p.Value))
		} else {
			fmt.Fprintf(&b, "%s = [%s, %s]\n", tomlKey(p.Name), tomlConstant(p.Lo), tomlConstant(p.Hi))
		}
	}
	return b.String()
}

// writeAxisLists writes the keys periodic and logarithmic, where they are needed.
func (s *System) writeAxisLists(b *strings.Builder) {
	var periodic, logarithmic, scales []string
	byDefault := true
	for _, a := range s.Axes {
		if a.Periodic {
			periodic = append(periodic, tomlString(a.Name))
		}
		if a.Scale != nil {
			logarithmic = append(logarithmic, tomlString(a.Name))
			scales = append(scales, tomlKey(a.Name)+" = "+tomlConstant(a.Scale))
			usual := a.defaultScale()
			byDefault = byDefault && usual != nil && usual.String() == a.Scale.String()
		}
	}
	if len(periodic) > 0 {
		fmt.Fprintf(b, "periodic = [%s]\n", strings.Join(periodic, ", "))
	}
	if !byDefault {
		fmt.Fprintf(b, "logarithmic = {%s}\n", strings.Join(scales, ", "))
	} else if len(logarithmic) > 0 {
		fmt.Fprintf(b, "logarithmic = [%s]\n", strings.Join(logarithmic, ", "))
	}
}

func tomlString(text string) string { return `"` + escapes.Replace(text) + `"` }

// tomlKey also quotes a name that would be taken for a key that has strayed from the top of the file.
func tomlKey(name string) string {
	if bareKey.MatchString(name) && (name == periodKey || !slices.Contains(topKeys, name)) {
		return name
	}
	return tomlString(name)
}

func tomlConstant(n *expr.Node) string {
	text := n.String()
	if plainNumber.MatchString(text) {
		return text
	}
	return tomlString(text)
}
