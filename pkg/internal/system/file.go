package system

import (
	"fmt"
	"slices"
	"strings"

	"github.com/morseflow/morseflow/pkg/internal/expr"
	"github.com/morseflow/morseflow/pkg/internal/grid"
)

// Parse reads and checks a system file, which docs/system-file.md describes. The file name is only
// for messages.
func Parse(filename string, data []byte) (*System, error) {
	src, err := decode(filename, data)
	if err != nil {
		return nil, err
	}
	entries, err := src.entries()
	if err != nil {
		return nil, err
	}
	f := file{source: src, draft: draft{kind: phrase{text: string(Flow)}}}
	for _, e := range entries {
		if err := f.add(e); err != nil {
			return nil, err
		}
	}
	if err := f.joinAxes(); err != nil {
		return nil, err
	}
	return f.draft.check()
}

// A file collects the entries of a system file into a draft.
type file struct {
	*source
	draft     draft
	seen      []string // top-level keys
	equations []phrase
	periodic  []phrase
	domain    []side
}

// A side is an entry of the domain.
type side struct{ name, lo, hi phrase }

func (f *file) add(e entry) error {
	top := e.key[0]
	if keys := []string{"name", "kind", "equations", "periodic", "domain", "parameters"}; !slices.Contains(keys, top.text) {
		return top.fault(fmt.Sprintf("unknown key %q", expr.Excerpt(top.text)), keyFix(top.text, keys))
	}
	isTable := top.text == "domain" || top.text == "parameters"
	switch {
	case isTable && len(e.key) == 2 && e.value.kind != tableValue:
		return f.addMember(top.text, e.key[1], e.value)
	case isTable && len(e.key) > 1:
		return e.key[1].fault(top.text+" cannot hold tables", "write one line for each name, as in x = [-1, 1]")
	case isTable && e.value.kind != tableValue:
		return top.fault(top.text+" must be a table", "write ["+top.text+"], and below it one line for each name")
	case !isTable && (len(e.key) > 1 || e.value.kind == tableValue):
		if top.text == "equations" {
			return top.fault("equations must be a list, not a table", equationList)
		}
		return top.fault(top.text+" cannot be a table", "write "+top.text+" = … above the first [header]")
	case slices.Contains(f.seen, top.text):
		return top.fault(top.text+" is given twice", "keep one")
	}
	f.seen = append(f.seen, top.text)
	return f.addSetting(top.text, e.value)
}

func keyFix(key string, keys []string) string {
	lower := strings.ToLower(key)
	switch {
	case lower == "title":
		key = "name"
	case lower == "type":
		key = "kind"
	case strings.HasPrefix(lower, "eq"):
		key = "equations"
	case strings.HasPrefix(lower, "param"), strings.HasPrefix(lower, "const"):
		key = "parameters"
	}
	if near, ok := expr.Closest(key, keys); ok {
		return "did you mean " + near + "?"
	}
	return "the keys are " + strings.Join(keys, ", ") + ", and a parameter goes under [parameters]"
}

func (f *file) addSetting(key string, v value) (err error) {
	switch key {
	case "name", "kind":
		if v.kind != stringValue {
			return v.fault(key+" must be a string", "put it in quotes")
		}
		if key == "name" {
			f.draft.name = v.phrase
		} else {
			f.draft.kind = phrase{strings.ToLower(v.trimmed().text), v.locate}
		}
	case "equations":
		f.equations, err = v.strings(equationList)
	case "periodic":
		f.periodic, err = v.strings(`write periodic = ["theta"]`)
	}
	return err
}

// addMember adds a line of [domain] or [parameters].
func (f *file) addMember(table string, name phrase, v value) error {
	if isStraySetting(name.text, v) {
		return name.fault(fmt.Sprintf("%s stands under [%s], so it is read as part of that table", name.text, table),
			"move it above the first [header]")
	}
	if table == "parameters" && len(f.draft.parameters) == MaxParameters {
		return tooManyParameters(name)
	}
	if table == "parameters" && v.kind != listValue {
		constant, err := v.constant()
		f.draft.parameters = append(f.draft.parameters, draftParameter{name: name, value: constant})
		return err
	}
	if v.kind != listValue || len(v.items) != 2 {
		fix := "write " + expr.Excerpt(name.text) + " = [lo, hi]"
		if len(v.items) > 2 {
			fix += ", with a point and not a comma in decimals"
		}
		return name.fault("a range needs exactly two ends", fix)
	}
	lo, err := v.items[0].constant()
	if err != nil {
		return err
	}
	hi, err := v.items[1].constant()
	if table == "domain" {
		f.domain = append(f.domain, side{name, lo, hi})
	} else {
		f.draft.parameters = append(f.draft.parameters, draftParameter{name: name, isRange: true, lo: lo, hi: hi})
	}
	return err
}

// isStraySetting reports whether a line inside a table was meant for the top of the file.
func isStraySetting(key string, v value) bool {
	switch key {
	case "name", "kind":
		return v.kind == stringValue
	case "equations", "periodic":
		return v.kind == stringValue || v.kind == listValue && (len(v.items) == 0 || v.items[0].kind == stringValue)
	}
	return false
}

// strings returns the items of a list of strings. A lone string counts as a list of one.
func (v value) strings(fix string) ([]phrase, error) {
	items := v.items
	if v.kind != listValue {
		items = []value{v}
	}
	var phrases []phrase
	for _, item := range items {
		if item.kind != stringValue {
			return nil, item.fault("a string is needed here", fix)
		}
		if err := item.refuseLaTeX(); err != nil {
			return nil, err
		}
		phrases = append(phrases, item.phrase)
	}
	return phrases, nil
}

// constant returns the text of a number or of a formula in a string.
func (v value) constant() (phrase, error) {
	switch {
	case v.kind == stringValue:
		return v.phrase, v.refuseLaTeX()
	case v.kind != numberValue:
		return phrase{}, v.fault("a number is needed here", `write a number, or a formula in quotes such as "8/3"`)
	case strings.HasSuffix(v.text, "inf"), strings.HasSuffix(v.text, "nan"):
		return phrase{}, v.fault(v.text+" is not a real number", "write a finite number")
	}
	return v.phrase, nil
}

// refuseLaTeX catches the commands that are valid TOML escapes: "\nu" would be a new line and u.
func (v value) refuseLaTeX() error {
	for _, command := range []string{"nu", "rho", "tau", "theta", "times", "tan", "beta", "frac", "eta", "eps"} {
		escaped := string("\n\r\t\b\f\x1b"[strings.IndexByte("nrtbfe", command[0])]) + command[1:]
		if i := strings.Index(v.text, escaped); i >= 0 && strings.Contains(v.raw, `\`+command) {
			return v.slice(i, i).fault("a backslash starts an escape in a string", noLaTeX)
		}
	}
	return nil
}

// joinAxes matches the equations with the domain and the periodic list, by name.
func (f *file) joinAxes() error {
	if len(f.equations) == 0 {
		return f.fault("there are no equations", equationList)
	}
	if len(f.equations) > grid.MaxDim {
		return tooManyAxes(f.equations[grid.MaxDim], len(f.equations))
	}
	var names []string
	for _, equation := range f.equations {
		variable, right, err := splitEquation(equation, Kind(f.draft.kind.text))
		if err != nil {
			return err
		}
		name, err := variable.name()
		if err != nil {
			return err
		}
		if slices.Contains(names, name) {
			return variable.fault(name+" has two equations", "keep one, or rename a variable")
		}
		names = append(names, name)
		f.draft.axes = append(f.draft.axes, draftAxis{name: variable, equation: right})
	}
	hasSide := make([]bool, len(names))
	for _, s := range f.domain {
		i, err := axisNamed(s.name, names)
		if err != nil {
			return err
		}
		if hasSide[i] {
			return s.name.fault(names[i]+" has two ranges in the domain", "keep one")
		}
		hasSide[i], f.draft.axes[i].lo, f.draft.axes[i].hi = true, s.lo, s.hi
	}
	if i := slices.Index(hasSide, false); i >= 0 {
		return f.draft.axes[i].name.fault(names[i]+" has no range in the domain", "add "+names[i]+" = [lo, hi] under [domain]")
	}
	for _, p := range f.periodic {
		i, err := axisNamed(p, names)
		if err != nil {
			return err
		}
		if f.draft.axes[i].periodic {
			return p.fault(names[i]+" is listed twice", "keep one")
		}
		f.draft.axes[i].periodic = true
	}
	return nil
}

// axisNamed returns the index of the variable that p names.
func axisNamed(p phrase, variables []string) (int, error) {
	name, err := p.name()
	if err != nil {
		return 0, err
	}
	if i := slices.Index(variables, name); i >= 0 {
		return i, nil
	}
	fix := "add one, or remove it here; the variables are " + strings.Join(variables, ", ")
	if near, ok := closestName(name, variables); ok {
		fix = "did you mean " + near + "?"
	}
	return 0, p.fault(name+" has no equation", fix)
}
