// Package sbml reads the core of SBML, levels 2 and 3, as differential equations.
package sbml

import (
	"cmp"
	"fmt"

	"github.com/morseflow/morseflow/pkg/internal/arith/expr"
	"github.com/morseflow/morseflow/pkg/internal/model/importer/model"
	"github.com/morseflow/morseflow/pkg/internal/model/system"
)

// A reader first declares every id, then reads the formulas, and last decides what each id is: a
// parameter, a variable or a quantity.
type reader struct {
	*model.Model
	level    string
	core     string          // the namespace of SBML
	optional map[string]bool // the namespaces of packages that do not change the mathematics
	body     *element        // the model
	time     *model.Symbol
	entities []*entity
	ids      map[string]*entity
	changes  func(*model.Symbol) bool // whether a symbol may change with time

	inFunction bool // the body of one is being read
}

// An entity is an element that has an id, with what other elements say about it.
type entity struct {
	*element
	symbol   *model.Symbol
	rule     *element
	used     bool       // by a formula
	assigned *expr.Node // by an initial assignment
	flux     *expr.Node // of a species: the amount that reactions add in unit time, before conversion
}

// Read reads a file as system.Decode returns it. With an error, the model is incomplete.
func Read(file, text string) (*model.Model, error) {
	r := &reader{
		Model:    &model.Model{File: file, Kind: system.Flow, Positive: true},
		optional: map[string]bool{},
		ids:      map[string]*entity{},
	}
	r.time = r.Add(model.Time, "time", 0)
	if err := r.readBody(text); err != nil {
		return r.Model, err
	}
	r.Title = cmp.Or(r.body.get("name"), r.body.get("id"))
	for _, step := range []func() error{r.declareAll, r.readFunctions, r.readRules, r.readReactions, r.settle} {
		if err := step(); err != nil {
			return r.Model, err
		}
	}
	return r.Model, nil
}

// readBody finds the model, and checks all in it but its formulas.
func (r *reader) readBody(text string) error {
	root, err := r.readTree(text)
	if err != nil {
		return err
	}
	if err := r.readHead(root); err != nil {
		return err
	}
	if err := r.prune(root); err != nil {
		return err
	}
	r.body = root.child("model")
	if r.body == nil {
		return r.Fault(root.line, "there is no <model>", "")
	}
	return nil
}

func (r *reader) declareAll() error {
	var elements []*element
	for _, kind := range []string{"FunctionDefinitions", "Compartments", "Species", "Parameters", "Reactions"} {
		elements = append(elements, r.body.list("listOf"+kind)...)
	}
	for _, reaction := range r.body.list("listOfReactions") {
		for _, reference := range participants(reaction) {
			if r.level == "3" && reference.get("id") != "" { // it then stands for the stoichiometry
				elements = append(elements, reference)
			}
		}
	}
	for _, e := range elements {
		id := e.get("id")
		if id == "" {
			return r.Fault(e.line, e.tag()+" has no id", "")
		}
		if old := r.ids[id]; old != nil {
			return r.Fault(e.line, fmt.Sprintf("%s is already defined on line %d", expr.Excerpt(id), old.line), "")
		}
		x := &entity{element: e, symbol: r.Add(model.Parameter, id, e.line)}
		x.symbol.Alias = e.get("name")
		r.ids[id] = x
		r.entities = append(r.entities, x)
	}
	return nil
}

// named returns the entity that an attribute of e names, which must be of one of the given kinds.
func (r *reader) named(e *element, attribute, kinds string) (*entity, error) {
	if x := r.ids[e.get(attribute)]; x != nil && among(x.name, kinds) {
		return x, nil
	}
	cause := fmt.Sprintf("%s=%q names nothing that %s can use", attribute, expr.Excerpt(e.get(attribute)), e.tag())
	return nil, r.Fault(e.line, cause, "")
}

// readRules reads the rules and the initial assignments.
func (r *reader) readRules() error {
	const kinds = "compartment species parameter speciesReference"
	for _, rule := range r.body.list("listOfRules") {
		x, err := r.named(rule, "variable", kinds)
		switch {
		case err != nil:
			return err
		case x.rule != nil:
			return r.Fault(rule.line, x.id()+" has two rules", "keep one")
		case x.is("constant"):
			return r.Fault(rule.line, x.id()+" is declared constant, and yet has a rule", "")
		}
		x.rule = rule
		x.symbol.Role, x.symbol.Line = model.Quantity, rule.line
		x.symbol.Formula = r.math(rule, nil)
		if rule.name == "rateRule" {
			x.symbol.Role = model.Variable
		}
	}
	for _, assignment := range r.body.list("listOfInitialAssignments") {
		x, err := r.named(assignment, "symbol", kinds)
		switch {
		case err != nil:
			return err
		case x.assigned != nil || x.symbol.Role == model.Quantity:
			return r.Fault(assignment.line, "the initial value of "+x.id()+" is assigned twice", "keep one")
		}
		x.assigned = r.math(assignment, nil)
	}
	return nil
}

func (x *entity) id() string { return expr.Excerpt(x.symbol.Name) }

// settle gives each symbol its initial value, and each species its equation.
func (r *reader) settle() error {
	r.changes = r.Dependence(r.isChanging)
	for _, x := range r.entities {
		switch x.name {
		case "compartment":
			x.start(r.value(x.element, "size"))
		case "parameter":
			x.start(r.value(x.element, "value"))
		case "speciesReference":
			x.start(r.value(x.element, "stoichiometry"))
		}
	}
	for _, x := range r.entities {
		if x.name == "species" {
			if err := r.settleSpecies(x); err != nil {
				return err
			}
		}
	}
	return nil
}

// start gives a variable its initial value and a parameter its value. An initial assignment goes before the
// value that is declared.
func (x *entity) start(declared *expr.Node) {
	switch value := cmp.Or(x.assigned, declared); x.symbol.Role {
	case model.Variable:
		x.symbol.Initial = value
	case model.Parameter:
		x.symbol.Formula = model.Initially(value)
	}
}

// value reads an attribute that holds a number.
func (r *reader) value(e *element, attribute string) *expr.Node {
	if text, ok := e.attribute(attribute); ok {
		return r.Number(text, e.line)
	}
	cause := expr.Excerpt(cmp.Or(e.get("id"), e.tag())) + " has no " + attribute
	return r.Refuse(e.line, cause, "give it one in the file, or to a constant with --set")
}
