package importer

import (
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/morseflow/morseflow/pkg/internal/arith/expr"
	"github.com/morseflow/morseflow/pkg/internal/model/importer/model"
	"github.com/morseflow/morseflow/pkg/internal/model/system"
)

func isGlobal(s *model.Symbol) bool { return s.Role <= model.Function }

// nameAll gives the symbols their names in the system. Those that can keep their own go first.
func (t *translation) nameAll() {
	for _, s := range t.Symbols {
		for _, formula := range []*expr.Node{s.Formula, s.Initial} {
			expr.Find(formula, func(n *expr.Node) bool {
				if n.Op == expr.Call {
					t.taken[n.Name] = true // a function of the library must not be hidden
				}
				return false
			})
		}
	}
	t.nameTime()
	for _, s := range t.Symbols {
		if isGlobal(s) && isLegal(s.Name) && !t.taken[s.Name] {
			t.names[s], t.taken[s.Name] = s.Name, true
		}
	}
	for _, s := range t.Symbols {
		if isGlobal(s) && t.names[s] == "" {
			t.names[s] = claim(s.Name, t.taken)
		}
	}
}

// nameTime gives the time its name, if it drives a flow.
func (t *translation) nameTime() {
	timed := t.Dependence(func(s *model.Symbol) bool { return s.Role == model.Time })
	isTimed := func(n *expr.Node) bool { return t.Symbol(n) != nil && timed(t.Symbol(n)) }
	driven := func(v *model.Symbol) bool { return expr.Find(v.Formula, isTimed) != nil }
	if t.Kind == system.Map || !slices.ContainsFunc(t.With(model.Variable), driven) {
		return
	}
	for _, s := range t.With(model.Time) {
		t.names[s], t.taken[system.Time] = system.Time, true
	}
}

// nameArguments names the arguments of a function so that they hide nothing that its body uses.
func (t *translation) nameArguments(f *model.Symbol) (names []string) {
	taken := map[string]bool{}
	expr.Find(f.Formula, func(n *expr.Node) bool {
		if s := t.Symbol(n); s == nil {
			taken[n.Name] = true
		} else if isGlobal(s) || s.Role == model.Time {
			taken[t.names[s]] = true
		}
		return false
	})
	for _, a := range f.Arguments {
		t.names[a] = claim(a.Name, taken)
		names = append(names, t.names[a])
	}
	return names
}

// addParameter adds a parameter that the file does not have.
func (t *translation) addParameter(name string, line int) *model.Symbol {
	name = claim(name, t.taken)
	s := t.Add(model.Parameter, name, line)
	t.names[s] = name
	return s
}

func isLegal(name string) bool {
	parsed, err := expr.ParseName(name)
	return err == nil && parsed == name
}

var unusual = regexp.MustCompile(`\W|^\d|^$`)

// claim takes a legal name like the wanted one: pi becomes pi_, or else pi_2.
func claim(wanted string, taken map[string]bool) string {
	if !isLegal(wanted + "_12345678") {
		wanted = unusual.ReplaceAllString(wanted, "_")
		wanted = wanted[:min(len(wanted), expr.MaxNameLength-len("_12345678"))]
	}
	name := wanted
	if taken[name] || !isLegal(name) {
		name += "_"
	}
	if taken[name] {
		name += "2"
	}
	for k := len(taken); taken[name]; k++ { // starting high, so that many twins take no longer than few
		name = wanted + "_" + strconv.Itoa(k)
	}
	taken[name] = true
	return name
}

// lookUp returns the symbol of one of the roles that a flag means by a name, or nil. That may be its name
// in the system or in the file, or an alias that no other has.
func (t *translation) lookUp(name string, roles ...model.Role) *model.Symbol {
	name = strings.TrimSpace(name)
	for _, matches := range []func(s *model.Symbol) bool{
		func(s *model.Symbol) bool { return t.names[s] == name },
		func(s *model.Symbol) bool { return s.Name == name || t.AnyCase && strings.EqualFold(s.Name, name) },
		func(s *model.Symbol) bool { return s.Alias == name && name != "" && slices.Contains(roles, s.Role) },
	} {
		var found []*model.Symbol
		for _, s := range t.Symbols {
			if isGlobal(s) && matches(s) {
				found = append(found, s)
			}
		}
		if len(found) == 1 {
			return found[0]
		}
	}
	return nil
}

var rangeName = regexp.MustCompile(`[^,=]*=`)

// readDomain notes the variables that --domain names, and returns its texts with the names of the system.
func (t *translation) readDomain(o system.Overrides) (domain []string, err error) {
	names, err := o.Variables()
	if err != nil {
		return nil, err
	}
	for _, name := range names {
		s := t.lookUp(name, model.Variable)
		if s == nil || s.Role != model.Variable {
			fix := "its variables are " + t.list(t.With(model.Variable))
			if s != nil && s.Role == model.Parameter {
				fix = "it is constant, and --set '" + t.names[s] + "=[LO,HI]' gives it a range"
			}
			return nil, t.Fault(0, "--domain names "+expr.Excerpt(name)+", which is not a variable of the model", fix)
		}
		t.named[s] = true
	}
	for _, text := range o.Domain {
		domain = append(domain, rangeName.ReplaceAllStringFunc(text, func(left string) string {
			if s := t.lookUp(strings.TrimSuffix(left, "="), model.Variable); s != nil {
				return t.names[s] + "="
			}
			return left
		}))
	}
	return domain, nil
}

// readAssignments returns Set and Vary with the names of the system, and the symbols that they assign. Whatever
// the file says of such a parameter does not matter.
func (t *translation) readAssignments(typed system.Overrides) (o system.Overrides, assigned []*model.Symbol) {
	assign := func(name string) string {
		s := t.lookUp(name, model.Parameter)
		if s == nil {
			return name
		}
		if s.Role == model.Parameter {
			s.Formula = model.Integer(1)
		}
		assigned = append(assigned, s)
		return t.names[s]
	}
	for _, text := range typed.Set {
		if name, value, ok := strings.Cut(text, "="); ok {
			text = assign(name) + "=" + value
		}
		o.Set = append(o.Set, text)
	}
	for _, v := range typed.Vary {
		v.Name = assign(v.Name)
		o.Vary = append(o.Vary, v)
	}
	return o, assigned
}

// list names symbols in a message.
func (t *translation) list(symbols []*model.Symbol) string {
	const most = 20
	var words []string
	for _, s := range symbols[:min(len(symbols), most)] {
		word := t.names[s]
		if s.Alias != "" && s.Alias != word {
			word += " (" + expr.Excerpt(s.Alias) + ")"
		}
		words = append(words, word)
	}
	if len(symbols) > most {
		words = append(words, "…")
	}
	return strings.Join(words, ", ")
}
