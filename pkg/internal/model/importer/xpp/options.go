package xpp

import (
	"fmt"
	"strings"

	"github.com/morseflow/morseflow/pkg/internal/arith/expr"
	"github.com/morseflow/morseflow/pkg/internal/model/importer/model"
	"github.com/morseflow/morseflow/pkg/internal/model/system"
)

// XPPAUT knows an option by its first letters. These few decide the dynamics or the plot window; all others
// tune its numerics and its pictures.
var (
	optionKey     = pattern(`^(?:meth|fold|tor_per|dll_|axes|[xyz](?:p|lo|hi|min|max)[2-8]?)`)
	dynamicOption = pattern(`(?i)(?:^|[@,\s])((?:meth\w*\s*=\s*d|fold\w*\s*=|tor_per\w*\s*=)[^,\s]*)`)
)

// readOptions reads a line that starts with @. XPPAUT skips it if it is indented, and skips an option
// that touches the @ or has a space beside its =.
func (r *reader) readOptions(l line) error {
	if l.flaw != nil {
		return l.flaw
	}
	list, comment, _ := strings.Cut(l.text, "%")
	items := splitList(list)
	skipped := []string{items[0]}
	if l.text[0] != '@' {
		skipped, items = items, items[:1]
	}
	for _, item := range items[1:] {
		name, value, _ := strings.Cut(item, "=")
		key := optionKey().FindString(strings.ToLower(name))
		switch {
		case name == "" || value == "":
			skipped = append(skipped, item)
		case key == "dll_":
			return r.Fault(l.number, "compiled code ("+expr.Excerpt(name)+") is not supported", "")
		case key != "":
			r.options[key] = append(r.options[key], setting{name, value, l.number})
		}
	}
	return r.refuseDoubtful(l.number, strings.Join(append(skipped, comment), " "))
}

// refuseDoubtful refuses an option that would change the dynamics, in a place where XPPAUT and a person
// disagree on whether it counts.
func (r *reader) refuseDoubtful(number int, text string) error {
	if found := dynamicOption().FindStringSubmatch(text); found != nil {
		return r.Fault(number, "it is unclear whether "+expr.Excerpt(found[1])+" is meant to count",
			`remove it, or write "@ name=value" at the start of a line, with no other spaces`)
	}
	return nil
}

func isMethod(option string) bool { return optionKey().FindString(strings.ToLower(option)) == "meth" }

// isDiscrete reports whether the name of a method plainly asks for a map.
func isDiscrete(method string) bool {
	method = strings.ToLower(method)
	return method == "d" || method == "di" || strings.HasPrefix(method, "dis") || strings.HasPrefix(method, "dif")
}

// chooseKind makes the model a map if anything says so. Then x' too is the next value of x.
func (r *reader) chooseKind() error {
	var forMap, forFlow *setting
	for _, s := range r.options["meth"] {
		switch {
		case isDiscrete(s.value):
			forMap = &s
		case strings.EqualFold(s.value[:1], "d"):
			cause := "XPPAUT takes the method " + expr.Excerpt(s.value) + " for discrete, which makes the file a map"
			return r.Fault(s.line, cause, "write meth=5dp for Dormand and Prince's method, or meth=discrete for a map")
		case forFlow == nil:
			forFlow = &s
		}
	}
	var reason string
	switch {
	case forMap != nil:
		reason = fmt.Sprintf("line %d", forMap.line)
	case r.mapLine > 0:
		reason = fmt.Sprintf("line %d", r.mapLine)
	case strings.HasSuffix(r.File, ".dis"), strings.HasSuffix(r.File, ".dif"):
		reason = "the ending of its name"
	default:
		return nil
	}
	if forFlow != nil {
		cause := "the method " + expr.Excerpt(forFlow.value) + " is for differential equations, " +
			"but the file also asks for a map"
		return r.Fault(forFlow.line, cause, "keep one")
	}
	r.Kind = system.Map
	for _, d := range r.derivatives {
		if d.by != "" || forMap == nil { // with meth=discrete, x' is the usual way to write the next value
			r.Warn(d.line, expr.Excerpt(d.left)+" is read as the next value, since "+reason+" makes the file a map", "")
		}
	}
	return nil
}

// checkDerivatives refuses an equation for dy/dx where x has a meaning of its own.
func (r *reader) checkDerivatives() error {
	for _, d := range r.derivatives {
		if s := r.names[strings.ToUpper(d.by)]; s != nil && s.Role == model.Variable {
			return r.Fault(d.line, "XPPAUT takes "+expr.Excerpt(d.left)+" for a derivative by the time", "write /dt")
		}
	}
	return nil
}
