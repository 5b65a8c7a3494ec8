package sbml

import (
	"cmp"
	"encoding/xml"
	"errors"
	"fmt"
	"io"
	"slices"
	"strings"

	"github.com/morseflow/morseflow/pkg/internal/arith/expr"
	"github.com/morseflow/morseflow/pkg/internal/model/system"
)

const mathML = "http://www.w3.org/1998/Math/MathML"

// An attribute is looked up and read each time that something refers to its element, so these bound the time.
const (
	maxAttributes = 200  // of an element
	maxValue      = 1000 // bytes in a namespace, or in an attribute of the model other than a name
)

// An element is a node of the XML tree.
type element struct {
	name, space string
	line        int
	attributes  []xml.Attr
	children    []*element
	text        []byte   // with a NUL at the place of each child
	meaning     *element // of a function: the annotation that says what its formula only stands in for, or nil
}

// attribute returns an attribute without a prefix.
func (e *element) attribute(name string) (value string, ok bool) {
	for _, a := range e.attributes {
		if a.Name.Space == "" && a.Name.Local == name {
			return a.Value, true
		}
	}
	return "", false
}

// get returns an attribute, or "" if there is none.
func (e *element) get(name string) string {
	value, _ := e.attribute(name)
	return value
}

// is reports whether a Boolean attribute is there and true.
func (e *element) is(name string) bool { return e.get(name) == "true" || e.get(name) == "1" }

// child returns the first child of a name, or nil.
func (e *element) child(name string) *element {
	if i := slices.IndexFunc(e.children, func(c *element) bool { return c.name == name }); i >= 0 {
		return e.children[i]
	}
	return nil
}

// list returns the members of a child such as listOfSpecies.
func (e *element) list(name string) []*element {
	if list := e.child(name); list != nil {
		return list.children
	}
	return nil
}

func (e *element) content() string { return strings.TrimSpace(string(e.text)) }

func (e *element) tag() string { return "<" + expr.Excerpt(e.name) + ">" }

// equals reports whether two formulas are written in the same way.
func (e *element) equals(f *element) bool {
	words := func(e *element) []string { return strings.Fields(strings.ReplaceAll(string(e.text), "\x00", " \x00 ")) }
	return e.name == f.name && e.space == f.space && slices.Equal(e.attributes, f.attributes) &&
		len(e.children) == len(f.children) && slices.Equal(words(e), words(f)) &&
		slices.EqualFunc(e.children, f.children, (*element).equals)
}

// readTree reads XML that is already decoded, whatever encoding it declares.
func (r *reader) readTree(text string) (*element, error) {
	decoder := xml.NewDecoder(strings.NewReader(text))
	decoder.CharsetReader = func(_ string, input io.Reader) (io.Reader, error) { return input, nil }
	document := &element{}
	open := []*element{document}
	for {
		line, _ := decoder.InputPos()
		start := decoder.InputOffset()
		token, err := decoder.Token()
		if errors.Is(err, io.EOF) && len(document.children) == 1 {
			return document.children[0], nil
		}
		if err != nil { // the decoder looks at the encoding of all but comments
			miscoded := system.CheckUTF8(r.Place(line), text[start:decoder.InputOffset()])
			return nil, cmp.Or(miscoded, r.malformed(err, line))
		}
		switch parent := open[len(open)-1]; t := token.(type) {
		case xml.StartElement:
			e := &element{name: t.Name.Local, space: t.Name.Space, line: line, attributes: t.Attr}
			if err := r.checkStart(e, len(open)); err != nil {
				return nil, err
			}
			parent.children = append(parent.children, e)
			parent.text = append(parent.text, 0)
			open = append(open, e)
		case xml.EndElement:
			open = open[:len(open)-1]
		case xml.CharData:
			parent.text = append(parent.text, t...)
		case xml.Directive: // it could define entities and default attributes
			return nil, r.Fault(line, "a document type declaration is not supported", "remove it")
		}
	}
}

// checkStart checks the depth and the attributes of an element, and trims their values.
func (r *reader) checkStart(e *element, depth int) error {
	if depth > expr.MaxDepth {
		return r.Fault(e.line, fmt.Sprintf("elements are nested more than %d deep", expr.MaxDepth), "")
	}
	if len(e.attributes) > maxAttributes {
		return r.Fault(e.line, fmt.Sprintf("%s has more than %d attributes", e.tag(), maxAttributes), "")
	}
	seen := map[xml.Name]bool{}
	for i, a := range e.attributes {
		e.attributes[i].Value = strings.TrimSpace(a.Value)
		if isNamespace(a) && len(a.Value) > maxValue {
			return r.tooLong(e, a)
		}
		if seen[a.Name] {
			return r.Fault(e.line, e.tag()+" has the attribute "+expr.Excerpt(a.Name.Local)+" twice", "keep one")
		}
		seen[a.Name] = true
	}
	return nil
}

func isNamespace(a xml.Attr) bool { return a.Name.Space == "xmlns" || a.Name.Local == "xmlns" }

func (r *reader) tooLong(e *element, a xml.Attr) error {
	name := expr.Excerpt(a.Name.Local)
	return r.Fault(e.line, fmt.Sprintf("the attribute %s of %s is longer than %d bytes", name, e.tag(), maxValue), "")
}

func (r *reader) malformed(err error, line int) error {
	cause := err.Error()
	if syntax, ok := errors.AsType[*xml.SyntaxError](err); ok {
		cause, line = syntax.Msg, syntax.Line
	} else if errors.Is(err, io.EOF) {
		cause = "it needs exactly one outermost element"
	}
	return r.Fault(line, "the XML is malformed: "+expr.Excerpt(cause), "")
}
