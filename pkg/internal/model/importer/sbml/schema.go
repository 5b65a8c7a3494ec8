package sbml

// Whatever is not listed here is refused, so nothing that could change the dynamics goes unread. Units are
// skipped, since SBML never converts between them.

import (
	"encoding/xml"
	"slices"
	"strings"

	"github.com/morseflow/morseflow/pkg/internal/arith/expr"
)

// A form lists the attributes and the children that an element may have.
type form struct{ attributes, children string }

const (
	anywhere = "id name metaid sboTerm "
	booleans = "constant boundaryCondition hasOnlySubstanceUnits fast"
	// skipped lists what has no bearing on the equations. A constraint only says when results are to be doubted.
	skipped = "notes annotation listOfUnitDefinitions listOfCompartmentTypes listOfSpeciesTypes " +
		"listOfConstraints listOfModifiers"
	// harmless lists the packages that are skipped. Others are unknown, even if they claim not to be required.
	harmless = "layout render groups fbc"
)

var forms = map[string]form{
	"sbml": {"level version", "model"},
	"model": {"substanceUnits timeUnits volumeUnits areaUnits lengthUnits extentUnits conversionFactor",
		"listOfFunctionDefinitions listOfCompartments listOfSpecies listOfParameters listOfInitialAssignments " +
			"listOfRules listOfReactions listOfEvents"},
	"listOfFunctionDefinitions": {"", "functionDefinition"},
	"listOfCompartments":        {"", "compartment"},
	"listOfSpecies":             {"", "species"},
	"listOfParameters":          {"", "parameter"},
	"listOfLocalParameters":     {"", "localParameter"},
	"listOfInitialAssignments":  {"", "initialAssignment"},
	"listOfRules":               {"", "assignmentRule rateRule"},
	"listOfReactions":           {"", "reaction"},
	"listOfReactants":           {"", "speciesReference"},
	"listOfProducts":            {"", "speciesReference"},
	"listOfEvents":              {},
	"functionDefinition":        {"", "math"},
	"compartment":               {"size spatialDimensions units outside constant compartmentType", ""},
	"species": {"compartment initialAmount initialConcentration substanceUnits spatialSizeUnits " +
		"hasOnlySubstanceUnits boundaryCondition constant charge speciesType conversionFactor", ""},
	"parameter":         {"value units constant", ""},
	"localParameter":    {"value units", ""},
	"initialAssignment": {"symbol", "math"},
	"assignmentRule":    {"variable", "math"},
	"rateRule":          {"variable", "math"},
	"reaction":          {"reversible fast compartment", "listOfReactants listOfProducts kineticLaw"},
	"speciesReference":  {"species stoichiometry constant", "stoichiometryMath"},
	"stoichiometryMath": {"", "math"},
	"kineticLaw":        {"timeUnits substanceUnits", "math listOfParameters listOfLocalParameters"},
}

var unsupported = map[string]string{
	"event":         "events are not supported",
	"algebraicRule": "algebraic rules are not supported",
}

func among(word, words string) bool { return slices.Contains(strings.Fields(words), word) }

// readHead checks the level, and notes the packages that can be skipped.
func (r *reader) readHead(root *element) error {
	if root.name != "sbml" {
		cause := "this is XML, but its outermost element is " + root.tag() + " and not <sbml>"
		return r.Fault(root.line, cause, "convert the model to SBML")
	}
	r.level = root.get("level")
	if r.level != "2" && r.level != "3" {
		return r.Fault(root.line, `SBML level "`+expr.Excerpt(r.level)+`" is not supported`,
			"convert the model to level 2 or 3")
	}
	r.core = root.space
	for _, a := range root.attributes {
		if a.Name.Local != "required" || a.Name.Space == "" || a.Name.Space == "xmlns" {
			continue
		}
		if !among(a.Value, "false 0") {
			return r.Fault(root.line, "the required package "+packageName(a.Name.Space)+" is not supported",
				"convert the model to SBML core")
		}
		r.optional[a.Name.Space] = among(packageName(a.Name.Space), harmless)
	}
	return nil
}

// packageName takes comp from an address that ends in /comp/version1.
func packageName(space string) string {
	if parts := strings.Split(space, "/"); len(parts) > 2 && strings.HasPrefix(parts[len(parts)-1], "version") {
		space = parts[len(parts)-2]
	}
	return expr.Excerpt(space)
}

// prune checks the tree below e, but for its formulas, and removes what is skipped.
func (r *reader) prune(e *element) error {
	for _, a := range e.attributes {
		if err := r.checkAttribute(e, a); err != nil {
			return err
		}
	}
	if e.name == "functionDefinition" {
		e.meaning = annotatedMeaning(e)
	}
	e.children = slices.DeleteFunc(e.children, func(c *element) bool {
		return c.space == r.core && among(c.name, skipped) || c.space != r.core && r.optional[c.space]
	})
	for _, c := range e.children {
		switch {
		case unsupported[c.name] != "":
			return r.Fault(c.line, unsupported[c.name], "")
		case !among(c.name, forms[e.name].children) || c.space != r.core && (c.name != "math" || c.space != mathML):
			return r.Fault(c.line, "the element "+c.tag()+" is not understood inside "+e.tag(), "")
		case !strings.HasPrefix(e.name, "listOf") && e.child(c.name) != c:
			return r.Fault(c.line, e.tag()+" holds "+c.tag()+" twice", "keep one")
		case c.name != "math":
			if err := r.prune(c); err != nil {
				return err
			}
		}
	}
	return nil
}

// annotatedMeaning returns the annotation of a function whose formula is a stand-in, or nil. Some tools write a
// random number as its mean, and a derivative as NaN. The formulas of COPASI's MAX and MIN are exact.
func annotatedMeaning(function *element) *element {
	const annotations = "http://sbml.org/annotations/"
	for _, note := range function.list("annotation") {
		isExact := among(note.get("definition"), annotations+"function/max "+annotations+"function/min")
		if strings.HasPrefix(note.space, annotations) && !isExact {
			return note
		}
	}
	return nil
}

func (r *reader) checkAttribute(e *element, a xml.Attr) error {
	name, value := a.Name.Local, a.Value
	quoted := expr.Excerpt(name) + `="` + expr.Excerpt(value) + `"`
	switch {
	case isNamespace(a) || r.optional[a.Name.Space] || name == "schemaLocation",
		e.name == "sbml" && name == "required":
		return nil
	case a.Name.Space != "" || !among(name, anywhere+forms[e.name].attributes),
		among(name, booleans) && !among(value, "true false 1 0"),
		e.name == "kineticLaw" && strings.HasSuffix(name, "Units") && value+"Units" != name:
		return r.Fault(e.line, "the attribute "+quoted+" of "+e.tag()+" is not understood", "")
	case len(value) > maxValue && name != "name":
		return r.tooLong(e, a)
	case name == "fast" && e.is(name):
		return r.Fault(e.line, "fast reactions are not supported", "remove "+quoted+" to use its rate as it is written")
	}
	return nil
}
