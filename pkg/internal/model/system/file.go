package system

import (
	"fmt"
	"slices"
	"strings"

	"github.com/morseflow/morseflow/pkg/internal/arith/expr"
)

// Parse reads and checks a system file, which docs/reference/system-file.md describes. The file name is only
// for messages.
func Parse(filename string, data []byte) (*System, error) {
	return ParseWith(filename, data, Overrides{})
}

// ParseWith is like Parse, and applies overrides first.
func ParseWith(filename string, data []byte, o Overrides) (*System, error) {
	src, err := decode(filename, data)
	if err != nil {
		return nil, err
	}
	entries, err := src.entries()
	if err != nil {
		return nil, err
	}
	f := file{outline: outline{whole: labelled("", filename), draft: draft{kind: phrase{text: string(Flow)}}}}
	for _, e := range entries {
		if err := f.add(e); err != nil {
			return nil, err
		}
	}
	return f.build(o)
}

// A file collects the entries of a system file into an outline.
type file struct {
	outline
	seen []string // top-level keys
}

// periodKey is also a common name of a parameter, so it is never taken to have strayed into a table.
const periodKey = "period"

var topKeys = []string{"name", "kind", "equations", periodKey, "periodic", "logarithmic", "domain", "parameters"}

func (f *file) add(e entry) error {
	top := e.key[0]
	if !slices.Contains(topKeys, top.text) {
		return top.fault(fmt.Sprintf("unknown key %q", expr.Excerpt(top.text)), keyFix(top.text, topKeys))
	}
	isTable := top.text == "domain" || top.text == "parameters" ||
		top.text == "logarithmic" && (len(e.key) > 1 || e.value.kind == tableValue)
	switch {
	case isTable && len(e.key) == 2 && e.value.kind != tableValue:
		return f.addMember(top.text, e)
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
	case strings.HasPrefix(lower, "log"):
		key = "logarithmic"
	case strings.HasPrefix(lower, "eq"), strings.HasPrefix(lower, "def"), strings.HasPrefix(lower, "func"):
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
	case periodKey:
		if v.kind == listValue {
			return v.fault("period is that of the forcing, and cannot be a list", "did you mean periodic?")
		}
		var period phrase
		period, err = v.constant()
		f.draft.period = &period
	case "periodic":
		f.periodic, err = v.strings(`write periodic = ["theta"]`)
	case "logarithmic":
		if v.kind == tableValue {
			return nil
		}
		var names []phrase
		names, err = v.strings(`write logarithmic = ["u"]`)
		for _, name := range names {
			f.logarithmic = append(f.logarithmic, scaled{name: name})
		}
	}
	return err
}

// addMember adds a line of [domain], [parameters] or [logarithmic].
func (f *file) addMember(table string, e entry) error {
	name, v := e.key[1], e.value
	if !e.isQuoted && isStraySetting(name.text, v) {
		return name.fault(fmt.Sprintf("%s stands under [%s], so it is read as part of that table", name.text, table),
			"move it above the first [header]")
	}
	if table == "logarithmic" {
		scale, err := v.constant()
		f.logarithmic = append(f.logarithmic, scaled{name, &scale})
		return err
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
		f.domain = append(f.domain, side{name: name, lo: lo, hi: hi})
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
	case "logarithmic":
		if len(v.items) > 0 { // no range begins with a name
			_, err := v.items[0].name()
			return err == nil
		}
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
