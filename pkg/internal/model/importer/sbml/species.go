package sbml

// In formulas the id of a species stands for its concentration, unless it has only substance units or its
// compartment has no dimensions; then it stands for its amount. Rates of reactions are always in amounts.
// So with a flux F, a conversion factor c and a compartment of size V,
//
//	an amount has                         S' = c·F,
//	a concentration in a constant V has   S' = c·F/V,
//	and one in a V that changes has       S = S_amount/V and S_amount' = c·F.
//
// The last holds for F = 0 too: a species that no reaction changes is still diluted. A rule speaks of the
// id as it stands, and leaves no room for a flux.

import (
	"cmp"

	"github.com/morseflow/morseflow/pkg/internal/arith/expr"
	"github.com/morseflow/morseflow/pkg/internal/model/importer/model"
)

func (r *reader) settleSpecies(x *entity) error {
	compartment, err := r.named(x.element, "compartment", "compartment")
	if err != nil {
		return err
	}
	factor, err := r.conversionFactor(x)
	if err != nil {
		return err
	}
	s, size := x.symbol, compartment.symbol.At(x.line)
	dimensions, ok := expr.Rational(r.value(compartment.element, "spatialDimensions"))
	isAmount := x.is("hasOnlySubstanceUnits") || ok && dimensions.Sign() == 0
	amount, concentration := r.declaredStart(x, size)
	switch {
	case isAmount:
		x.start(amount)
	case !r.changes(compartment.symbol):
		x.start(concentration)
		s.Weight = size
	case x.rule != nil:
		x.start(concentration)
	default:
		if x.assigned != nil {
			amount = model.Times(x.assigned, size)
		}
		held := &entity{symbol: r.Add(s.Role, s.Name+"_amount", s.Line)}
		held.start(amount)
		s.Role, s.Formula = model.Quantity, model.Apply(expr.Div, held.symbol.At(x.line), size)
		s = held.symbol
	}
	if x.flux == nil {
		return nil
	}
	s.Formula = model.Times(factor, x.flux)
	if s.Weight != nil {
		s.Formula = model.Apply(expr.Div, s.Formula, size)
	}
	if factor != nil {
		s.Weight = model.Apply(expr.Div, cmp.Or(s.Weight, model.Integer(1)), factor)
	}
	return nil
}

// declaredStart returns the initial value that a species declares, in both forms.
func (r *reader) declaredStart(x *entity, size *expr.Node) (amount, concentration *expr.Node) {
	_, hasAmount := x.attribute("initialAmount")
	_, hasConcentration := x.attribute("initialConcentration")
	switch {
	case hasAmount && hasConcentration:
		amount = r.Refuse(x.line, x.id()+" has both an initial amount and an initial concentration", "keep one")
		return amount, amount
	case hasAmount:
		amount = r.value(x.element, "initialAmount")
		return amount, model.Apply(expr.Div, amount, size)
	}
	concentration = r.value(x.element, "initialConcentration")
	return model.Times(concentration, size), concentration
}

// conversionFactor returns the factor of a species, or else of the model, or nil.
func (r *reader) conversionFactor(x *entity) (*expr.Node, error) {
	for _, e := range []*element{x.element, r.body} {
		if _, ok := e.attribute("conversionFactor"); !ok {
			continue
		}
		factor, err := r.named(e, "conversionFactor", "parameter")
		if err != nil {
			return nil, err
		}
		if factor.rule != nil {
			return nil, r.Fault(e.line, "the conversion factor "+factor.id()+" has a rule, but must be constant", "")
		}
		return factor.symbol.At(x.line), nil
	}
	return nil, nil
}

// isChanging reports whether a symbol may change with time on its own. Any species may, if only by dilution.
func (r *reader) isChanging(s *model.Symbol) bool {
	x := r.ids[s.Name]
	return s.IsState() || x != nil && x.symbol == s && x.name == "species"
}
