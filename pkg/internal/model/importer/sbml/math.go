package sbml

import (
	"fmt"
	"strings"

	"github.com/morseflow/morseflow/pkg/internal/arith/expr"
	"github.com/morseflow/morseflow/pkg/internal/model/importer/model"
)

// A scope holds the local parameters or the arguments that hide ids.
type scope map[string]*model.Symbol

// top returns the one element inside the <math> of e, without any <semantics> around it, or nil.
func top(e *element) *element {
	e = e.child("math")
	if e == nil || len(e.children) != 1 {
		return nil
	}
	return bare(e.children[0])
}

func bare(e *element) *element {
	for e.name == "semantics" && len(e.children) > 0 {
		e = e.children[0]
	}
	return e
}

// math reads the formula of an element. What it cannot read becomes a refusal.
func (r *reader) math(e *element, local scope) *expr.Node {
	if formula := top(e); formula != nil {
		return r.formula(formula, local)
	}
	return r.Refuse(e.line, e.tag()+" does not hold one formula", "")
}

// readFunctions declares the arguments of all functions, and then reads their bodies, which may call later ones.
func (r *reader) readFunctions() error {
	scopes := map[*entity]scope{}
	for _, x := range r.entities {
		if x.name != "functionDefinition" {
			continue
		}
		arguments, err := r.declareFunction(x)
		if err != nil {
			return err
		}
		scopes[x] = arguments
	}
	r.inFunction = true
	for _, x := range r.entities {
		if scopes[x] != nil {
			parts := top(x.element).children
			x.symbol.Formula = r.formula(parts[len(parts)-1], scopes[x])
		}
	}
	r.inFunction = false
	return nil
}

// declareFunction returns the arguments of a function. If it cannot be read, it becomes a refusal and has none.
func (r *reader) declareFunction(x *entity) (scope, error) {
	s, lambda := x.symbol, top(x.element)
	if note := x.meaning; note != nil {
		cause := "the function " + x.id() + " is not supported, since its meaning is in the annotation " + note.tag()
		s.Role, s.Fault = model.Refusal, r.Fault(note.line, cause, "")
		return nil, nil
	}
	if lambda == nil || lambda.name != "lambda" || len(lambda.children) == 0 {
		s.Role, s.Fault = model.Refusal, r.Fault(x.line, "the function "+x.id()+" has no <lambda>", "")
		return nil, nil
	}
	s.Role = model.Quantity
	arguments := scope{}
	for _, bound := range lambda.children[:len(lambda.children)-1] {
		name := bound.child("ci")
		if bound.name != "bvar" || name == nil || len(bound.children) > 1 || arguments[name.content()] != nil {
			cause := "an argument of the function " + x.id() + " is not a <bvar> with a name of its own"
			return nil, r.Fault(bound.line, cause, "")
		}
		argument := r.Add(model.Argument, name.content(), name.line)
		arguments[name.content()] = argument
		s.Role, s.Arguments = model.Function, append(s.Arguments, argument)
	}
	return arguments, nil
}

func (r *reader) isMath(e *element) bool { return e.space == mathML || e.space == r.core }

func (r *reader) formula(e *element, local scope) *expr.Node {
	e = bare(e)
	if !r.isMath(e) {
		return r.unknown(e)
	}
	switch e.name {
	case "cn":
		return r.number(e)
	case "ci":
		return r.identifier(e, local)
	case "apply":
		return r.apply(e, local)
	case "piecewise":
		return r.piecewise(e, local)
	case "pi":
		return &expr.Node{Op: expr.Pi, Column: e.line}
	case "exponentiale":
		return model.Builtin("exp", e.line, model.Integer(1))
	case "true":
		return model.Integer(1)
	case "false":
		return model.Integer(0)
	}
	switch {
	case symbolName(e) == "time" && !r.inFunction:
		return r.time.At(e.line)
	case symbolName(e) == "avogadro":
		return r.Number("6.02214179e23", e.line) // as level 3 fixes it
	}
	return r.unknown(e)
}

// symbolName returns the name of a <csymbol> that SBML defines, or "".
func symbolName(e *element) string {
	name, ok := strings.CutPrefix(e.get("definitionURL"), "http://www.sbml.org/sbml/symbols/")
	if ok && e.name == "csymbol" {
		return name
	}
	return ""
}

func (r *reader) unknown(e *element) *expr.Node {
	switch name := symbolName(e); name {
	case "":
		return r.Refuse(e.line, e.tag()+" is not supported in a formula", "")
	case "delay":
		return r.Refuse(e.line, "delays are not supported", "")
	default:
		return r.Refuse(e.line, "the symbol "+expr.Excerpt(name)+" is not supported here", "")
	}
}

func (r *reader) number(e *element) *expr.Node {
	first, second, _ := strings.Cut(e.content(), "\x00")
	kind, parted := e.get("type"), len(e.children) == 1 && e.children[0].name == "sep"
	switch {
	case e.get("base") != "" && e.get("base") != "10":
	case len(e.children) == 0 && (kind == "" || among(kind, "real integer double")):
		return r.Number(first, e.line)
	case parted && kind == "e-notation":
		return r.Number(strings.TrimSpace(first)+"e"+strings.TrimSpace(second), e.line)
	case parted && kind == "rational":
		return model.Apply(expr.Div, r.Number(first, e.line), r.Number(second, e.line))
	}
	return r.Refuse(e.line, "the number in <cn> is not understood", "write a decimal")
}

// identifier reads a name. A function sees only its arguments.
func (r *reader) identifier(e *element, local scope) *expr.Node {
	if s := local[e.content()]; s != nil {
		return s.At(e.line)
	}
	if x := r.ids[e.content()]; x != nil && x.name != "functionDefinition" && !r.inFunction {
		x.used = true
		return x.symbol.At(e.line)
	}
	return r.Refuse(e.line, "unknown name "+expr.Excerpt(e.content()), "")
}

func (r *reader) apply(e *element, local scope) *expr.Node {
	if len(e.children) == 0 {
		return r.unknown(e)
	}
	head, operands := bare(e.children[0]), e.children[1:]
	var qualifier *expr.Node
	isQualified := len(operands) > 0 && among(head.name+"/"+operands[0].name, "root/degree log/logbase")
	if isQualified && len(operands[0].children) == 1 {
		qualifier, operands = r.formula(operands[0].children[0], local), operands[1:]
	}
	arguments := make([]*expr.Node, len(operands))
	for i, operand := range operands {
		arguments[i] = r.formula(operand, local)
	}
	if head.name == "ci" {
		return r.call(head, arguments)
	}
	if n := operate(head.name, head.line, qualifier, arguments); n != nil && r.isMath(head) {
		return n
	}
	if head.name == "csymbol" {
		return r.unknown(head)
	}
	cause := fmt.Sprintf("%s is not supported, or not with this number of arguments (%d)", head.tag(), len(arguments))
	return r.Refuse(head.line, cause, "")
}

func (r *reader) call(head *element, arguments []*expr.Node) *expr.Node {
	x := r.ids[head.content()]
	switch {
	case x == nil || x.name != "functionDefinition":
		return r.Refuse(head.line, "unknown function "+expr.Excerpt(head.content()), "")
	case x.symbol.Role == model.Refusal:
		return x.symbol.At(head.line)
	case len(arguments) != len(x.symbol.Arguments):
		return r.Refuse(head.line, model.WrongArity(x.id(), len(arguments), len(x.symbol.Arguments)), "")
	}
	return x.symbol.At(head.line, arguments...)
}
