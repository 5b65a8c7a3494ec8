package model

import (
	"math/big"
	"slices"
	"testing"

	"github.com/morseflow/morseflow/pkg/internal/arith/expr"
)

func TestNumbersAreExactOrRefused(t *testing.T) {
	m := &Model{File: "m"}
	for text, want := range map[string]string{"0.1": "1/10", "-1.5e-3": "-3/2000", "+.5": "1/2", "2.E+2": "200"} {
		exact, _ := new(big.Rat).SetString(want)
		if got, ok := expr.Rational(m.Number(text, 1)); !ok || got.Cmp(exact) != 0 {
			t.Errorf("%q gives %v, not %s", text, got, want)
		}
	}
	for _, text := range []string{"", "1/3", "NaN", "INF", "1,5", "0x10", "1e", "1e9999", "pi"} {
		if s := m.Symbol(m.Number(text, 7)); s == nil || s.Role != Refusal || s.Fault.Error()[:4] != "m:7:" {
			t.Errorf("%q is not refused at its line", text)
		}
	}
}

func TestSymbolsOfOneNameStayApart(t *testing.T) {
	m := &Model{}
	global, local, f := m.Add(Parameter, "k", 1), m.Add(Parameter, "k", 2), m.Add(Function, "sin", 3)
	formula := Times(local.At(4), f.At(4, Builtin("sin", 4, global.At(4)), Builtin("erf", 4, Integer(1))))
	if got := m.Uses(formula); !slices.Equal(got, []*Symbol{local, f, global}) {
		t.Errorf("the formula uses %v", got)
	}
	if got := m.With(Parameter); !slices.Equal(got, []*Symbol{global, local}) {
		t.Errorf("the parameters are %v", got)
	}
}

func TestDependence(t *testing.T) {
	m := &Model{}
	define := func(role Role, name string, used *Symbol) *Symbol {
		s := m.Add(role, name, 1)
		s.Formula = used.At(1)
		return s
	}
	x, time, a := m.Add(Variable, "x", 1), m.Add(Time, "t", 0), m.Add(Parameter, "a", 1)
	f := define(Function, "f", x)
	circle := m.Add(Quantity, "circle", 1)
	circle.Formula = circle.At(1)
	depends := m.Dependence((*Symbol).IsState)
	for s, want := range map[*Symbol]bool{
		x: true, a: false, f: true, circle: true,
		define(Quantity, "through f", f): true,
		define(Quantity, "forced", time): true,
		define(Quantity, "constant", a):  false,
		define(Parameter, "x at 0", x):   false,
	} {
		if depends(s) != want {
			t.Errorf("%s gives %t", s.Name, !want)
		}
	}
}

func TestBuiltinFoldsMaxima(t *testing.T) {
	if got, ok := expr.Rational(Builtin("max", 1, Integer(1), Integer(2), Integer(7))); !ok || got.RatString() != "7" {
		t.Errorf("got %v", got)
	}
}

func TestEachLineKeepsItsFirstWarning(t *testing.T) {
	m := &Model{File: "m"}
	m.Warn(10, "later", "")
	m.Warn(9, "first", "mend it")
	m.Warn(9, "second", "")
	if got := m.Warnings(); !slices.Equal(got, []string{"m:9: first; mend it", "m:10: later"}) {
		t.Errorf("got %q", got)
	}
}
