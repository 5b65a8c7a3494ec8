package sbml

import (
	"math/big"
	"slices"

	"github.com/morseflow/morseflow/pkg/internal/arith/expr"
	"github.com/morseflow/morseflow/pkg/internal/model/conserve"
	"github.com/morseflow/morseflow/pkg/internal/model/importer/model"
)

func participants(reaction *element) []*element {
	return slices.Concat(reaction.list("listOfReactants"), reaction.list("listOfProducts"))
}

// readReactions makes each reaction a quantity, its rate, and adds it to the flux of its species.
func (r *reader) readReactions() error {
	uses := map[string]int{} // of each id among the local parameters
	for _, reaction := range r.body.list("listOfReactions") {
		for _, local := range localParameters(reaction) {
			uses[local.get("id")]++
		}
	}
	for _, reaction := range r.body.list("listOfReactions") {
		if err := r.readRate(r.ids[reaction.get("id")], uses); err != nil {
			return err
		}
	}
	for _, reaction := range r.body.list("listOfReactions") {
		if err := r.addFluxes(r.ids[reaction.get("id")]); err != nil {
			return err
		}
	}
	return nil
}

func localParameters(reaction *element) []*element {
	law := reaction.child("kineticLaw")
	if law == nil {
		return nil
	}
	return slices.Concat(law.list("listOfParameters"), law.list("listOfLocalParameters"))
}

// readRate reads a kinetic law. A local parameter keeps its id, unless something else has the same.
func (r *reader) readRate(x *entity, uses map[string]int) error {
	x.symbol.Role = model.Quantity
	law := x.child("kineticLaw")
	if law == nil {
		x.symbol.Formula = r.Refuse(x.line, "the reaction "+x.id()+" has no kinetic law", "")
		return nil
	}
	locals := scope{}
	for _, e := range localParameters(x.element) {
		id := e.get("id")
		if id == "" || locals[id] != nil {
			return r.Fault(e.line, "a local parameter of "+x.id()+" has no id of its own", "")
		}
		name := id
		if uses[id] > 1 || r.ids[id] != nil {
			name = x.id() + "_" + id
		}
		locals[id] = r.Add(model.Parameter, name, e.line)
		locals[id].Alias, locals[id].Formula = x.id()+"."+id, r.value(e, "value")
	}
	x.symbol.Line, x.symbol.Formula = law.line, r.math(law, locals)
	return nil
}

// maxNetBits ends the adding up of stoichiometries, whose common denominator could grow with every term.
const maxNetBits = 1000

// addFluxes adds a reaction to its species. Stoichiometries that are numbers are added up first, so that
// a catalyst gets no term.
func (r *reader) addFluxes(reaction *entity) error {
	rate, reactants := reaction.symbol.At(reaction.line), len(reaction.list("listOfReactants"))
	var order []*entity
	net := map[*entity]*big.Rat{}
	for i, reference := range participants(reaction.element) {
		species, err := r.named(reference, "species", "species")
		switch {
		case err != nil:
			return err
		case species.is("boundaryCondition"):
			continue
		case species.rule != nil || species.is("constant"):
			return r.Fault(reference.line, "a reaction changes "+species.id()+", which is constant or has a rule",
				`give it boundaryCondition="true"`)
		case net[species] == nil:
			order, net[species] = append(order, species), new(big.Rat)
		}
		sign := big.NewRat(1, 1)
		if i < reactants {
			sign.Neg(sign)
		}
		count := r.stoichiometry(reference)
		if number, ok := expr.Rational(count); ok && expr.BitLength(net[species]) < maxNetBits {
			net[species].Add(net[species], number.Mul(number, sign))
		} else {
			species.flux = conserve.AddMultiple(species.flux, sign, model.Times(count, rate))
		}
	}
	for _, species := range order {
		species.flux = conserve.AddMultiple(species.flux, net[species], rate)
		if species.flux != nil {
			species.symbol.Role = model.Variable
		}
	}
	return nil
}

// stoichiometry returns a number where it can, so that conserved sums are found.
func (r *reader) stoichiometry(reference *element) *expr.Node {
	if formula := reference.child("stoichiometryMath"); formula != nil {
		return r.math(formula, nil)
	}
	if x := r.ids[reference.get("id")]; x != nil && x.element == reference {
		if x.rule != nil || x.assigned != nil || x.used {
			return x.symbol.At(reference.line)
		}
		x.symbol.Role = model.Refusal // nothing has referred to it, so it is no parameter
		x.symbol.Fault = r.Fault(x.line, "the stoichiometry "+x.id()+" cannot be used in <stoichiometryMath>", "")
	}
	if _, ok := reference.attribute("stoichiometry"); !ok && r.level == "2" {
		return model.Integer(1)
	}
	return r.value(reference, "stoichiometry")
}
