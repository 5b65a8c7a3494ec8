package field

import (
	"fmt"
	"math"
	"math/rand/v2"
	"runtime"
	"slices"
	"testing"
	"weak"

	"github.com/morseflow/morseflow/pkg/internal/arith/expr"
	"github.com/morseflow/morseflow/pkg/internal/arith/interval"
	"github.com/morseflow/morseflow/pkg/internal/model/system"
	"github.com/morseflow/morseflow/pkg/internal/testkit/oracle"
)

// randomSystem returns a system in x on [0, 1] and y on [0, π/4], with the range a in [0.1, 0.7]. Its map keeps
// to that domain, and each side needs a continuation or has a 0/0.
func randomSystem(t *testing.T, rng *rand.Rand, kind system.Kind) *system.System {
	t.Helper()
	side := func(edge string) string {
		return fmt.Sprintf("(sin(%s)^2 + %s)/3", oracle.Term(rng, []string{"x", "y", "a"}, 2, true), edge)
	}
	sys, err := system.FromSpec(system.Spec{
		Kind: string(kind),
		Axes: []system.AxisSpec{
			{Name: "x", Equation: side("x*sqrt(x)*y^1.3"), Lo: "0", Hi: "1"},
			{Name: "y", Equation: side("(1 - x)^1.5*sin(y + x - 2)/(y + x - 2)"), Lo: "0", Hi: "pi/4"},
		},
		Parameters: []system.ParameterSpec{{Name: "a", Lo: "0.1", Hi: "0.7"}},
	})
	if err != nil {
		t.Fatal(err)
	}
	return sys
}

type point = map[string]oracle.Real

func randomPoint(rng *rand.Rand) (point, []float64) {
	x := []float64{0.01 + 0.9*rng.Float64(), 0.01 + 0.7*rng.Float64(), 0.2 + 0.4*rng.Float64()}
	return point{"x": oracle.Of(x[0]), "y": oracle.Of(x[1]), "a": oracle.Of(x[2])}, x
}

// typed returns the values of the equations as they were typed.
func typed(sys *system.System, at point) []oracle.Real {
	return []oracle.Real{
		oracle.Eval(sys.Resolve(sys.Axes[0].Equation), at),
		oracle.Eval(sys.Resolve(sys.Axes[1].Equation), at),
	}
}

// checkValues checks the formulas and the tape of f at a point.
func checkValues(t *testing.T, f *Field, inputs []float64, want []oracle.Real) {
	t.Helper()
	at := point{}
	for i, name := range f.Names() {
		at[name] = oracle.Of(inputs[i])
	}
	enclosed := f.Tape().Enclose(interval.At(inputs))
	if len(enclosed) != len(want) || f.Dim() != len(want) {
		t.Fatalf("there are %d sides in %d variables, want %d", len(enclosed), f.Dim(), len(want))
	}
	for i, x := range enclosed {
		if !want[i].In(x.Lo, x.Hi) || x.Width() > 1e-6 {
			t.Errorf("%s at %v is in %v, want %v", f.Sides()[i].Brief(), inputs, x, want[i].Float())
		}
		if got := oracle.Eval(f.Regular()[i], at); !got.Sub(want[i]).In(-1e-25, 1e-25) {
			t.Errorf("%s at %v is %v, want %v", f.Regular()[i].Brief(), inputs, got.Float(), want[i].Float())
		}
	}
}

func TestReversedIsTheNegative(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 1))
	for range oracle.Trials(20) {
		sys := randomSystem(t, rng, system.Flow)
		at, inputs := randomPoint(rng)
		v, zero := typed(sys, at), oracle.Of(0)
		checkValues(t, Of(sys).Reversed(), inputs, []oracle.Real{zero.Sub(v[0]), zero.Sub(v[1])})
		checkValues(t, Of(sys).Reversed().Reversed(), inputs, v)
	}
}

func TestIterateFollowsTheOrbit(t *testing.T) {
	rng := rand.New(rand.NewPCG(2, 1))
	for range oracle.Trials(10) {
		sys := randomSystem(t, rng, system.Map)
		at, inputs := randomPoint(rng)
		for k := 1; k <= 3; k++ {
			next := typed(sys, at)
			checkValues(t, Of(sys).Iterate(k), inputs, next)
			at["x"], at["y"] = next[0], next[1]
		}
	}
}

// From x = 1 the orbit leaves for -1, where x·∛x is 1 and its continuation is 0.
func TestAnIterateIsOneMapOffTheDomain(t *testing.T) {
	twice := Of(systemOf(t, system.Map, "x*cbrt(x) - 2*x", "1")).Iterate(2)
	at := [4]float64{1, 0.5, 0.5, 2}
	side, regular := valueAt(twice.Sides()[0], at, 0), valueAt(twice.Regular()[0], at, 0)
	if side.Float() != regular.Float() {
		t.Errorf("the side is %v, but the regular one %v", side.Float(), regular.Float())
	}
}

func TestOnFacePutsTheEndIn(t *testing.T) {
	rng := rand.New(rand.NewPCG(3, 1))
	for trial := range oracle.Trials(40) {
		sys, axis, upper := randomSystem(t, rng, system.Flow), trial%2, trial%4 >= 2
		at, inputs := randomPoint(rng)
		end := sys.Axes[axis].Lo
		if upper {
			end = sys.Axes[axis].Hi
		}
		at[sys.Axes[axis].Name] = oracle.Eval(end, nil)
		want := slices.Delete(typed(sys, at), axis, axis+1)
		checkValues(t, Of(sys).OnFace(axis, upper), slices.Delete(inputs, axis, axis+1), want)
	}
}

// Whatever the box, the ranges must hold each value that is in both it and the old range, and none outside that.
func TestOverLosesNoValueAndGainsNone(t *testing.T) {
	f := Of(randomSystem(t, rand.New(rand.NewPCG(4, 1)), system.Flow))
	oldLo, oldHi := oracle.Eval(oracle.Parse("0.1"), nil), oracle.Eval(oracle.Parse("0.7"), nil)
	ends := []float64{math.NaN(), math.Inf(-1), math.Inf(1), 0, 0.25, 0.5, 1}
	for _, x := range []float64{0.1, 0.7} {
		ends = append(ends, interval.Down(x), x, interval.Up(x))
	}
	for _, from := range ends {
		for _, to := range ends {
			narrow := f.Over(interval.Box{{Lo: from, Hi: to}})
			r := narrow.Inputs()[2]
			lo, hi := oracle.Eval(r.Lo, nil), oracle.Eval(r.Hi, nil)
			if !oldLo.AtMost(lo) || !lo.AtMost(hi) || !hi.AtMost(oldHi) {
				t.Errorf("over [%v, %v] the range is [%s, %s]", from, to, r.Lo, r.Hi)
			}
			if p := narrow.Parameters()[0]; !lo.In(p.Lo, p.Hi) || !hi.In(p.Lo, p.Hi) {
				t.Errorf("[%s, %s] is enclosed in %v", r.Lo, r.Hi, p)
			}
			for _, x := range ends[3:] {
				v := oracle.Of(x)
				wanted := from <= x && x <= to && oldLo.AtMost(v) && v.AtMost(oldHi)
				if kept := lo.AtMost(v) && v.AtMost(hi); wanted && !kept {
					t.Errorf("over [%v, %v] the value %v is lost", from, to, x)
				}
			}
		}
	}
	want := interval.Box{{Lo: 0.25, Hi: 0.5}}
	if got := f.Over(want).Parameters(); !slices.Equal(got, want) || f.Parameters()[0].Lo > 0.1 {
		t.Errorf("the range is %v, and that of the whole field %v", got, f.Parameters())
	}
}

func TestStepCostCountsEachOperationOnce(t *testing.T) {
	// One difference, one product, one function and one multiple; the constant is free.
	f := Of(systemOf(t, system.Flow, "x*sin(y) - exp(2)*x", "1"))
	if got := f.StepCost(); got != 8*2*2+(1+3+12+1)*(2+2)/2 {
		t.Errorf("a step costs %d", got)
	}
	square := expr.Named("x")
	for range 100 {
		square = expr.Binary(expr.Mul, square, square)
	}
	sides := []*expr.Node{square, square}
	if got := newField(f.sys, sides, sides).StepCost(); got != 8*2*2+300*(2+2)/2 {
		t.Errorf("a step of shared squares costs %d", got)
	}
}

func TestWhatIsDerivedLivesAsLongAsItsSystem(t *testing.T) {
	made := 0
	held := Derived(func(f *Field) *[]*Field {
		made++
		return &[]*Field{f}
	})
	sys := systemOf(t, system.Flow, "x", "1")
	first := weak.Make(held(Of(sys)))
	runtime.GC()
	if held(Of(sys)) != first.Value() || held(Of(sys).Reversed()) == first.Value() || made != 2 {
		t.Errorf("%d results were made for two fields", made)
	}
	for round := 0; first.Value() != nil; round++ { // a cleanup runs some time after a collection
		if round == 10_000 {
			t.Fatal("the result outlives its system")
		}
		runtime.GC()
		runtime.Gosched()
	}
}
