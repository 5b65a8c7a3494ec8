package paramgrid

import (
	"math"
	"math/big"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/morseflow/morseflow/pkg/internal/arith/expr"
	"github.com/morseflow/morseflow/pkg/internal/model/system"
	"github.com/morseflow/morseflow/pkg/internal/testkit/oracle"
)

// vary returns a system with the parameters a, b, c and d, and a space with axes such as "a=[0,1]#4".
func vary(t *testing.T, texts ...string) (sys *system.System, s Space, err error) {
	t.Helper()
	const file = `equations = ["x' = a + b*x + c + d"]
		domain.x = [0, 1]
		parameters = {a = 1, b = 2, c = 3, d = 4}`
	sys, err = system.Parse("s.toml", []byte(file))
	if err != nil {
		t.Fatal(err)
	}
	for _, text := range texts {
		name, rest, _ := strings.Cut(text, "=")
		ends, count, _ := strings.Cut(rest, "#")
		cells, _ := strconv.Atoi(count)
		sys, err = sys.Set(name + "=" + ends)
		if err != nil {
			t.Fatal(err)
		}
		s, err = s.With(sys, name, cells)
		if err != nil {
			break
		}
	}
	return sys, s, err
}

func mustVary(t *testing.T, texts ...string) (*system.System, Space) {
	t.Helper()
	sys, s, err := vary(t, texts...)
	if err != nil {
		t.Fatal(err)
	}
	return sys, s
}

func TestCellsAreNumberedWithTheLastAxisFastest(t *testing.T) {
	_, s := mustVary(t, "b=[0,1]#2", "a=[0,1]#3", "c=[0,1]#4")
	cell := 0
	for i := range 2 {
		for j := range 3 {
			for k := range 4 {
				if p := (Position{i, j, k}); s.Position(cell) != p || s.Number(p) != cell {
					t.Errorf("cell %d is at %v, and %v is cell %d", cell, s.Position(cell), p, s.Number(p))
				}
				cell++
			}
		}
	}
	if s.Len() != cell || s.Number(Position{0, 3, 0}) != -1 || s.Number(Position{1, 0, -1}) != -1 {
		t.Errorf("there are %d cells, or some beyond the ends", s.Len())
	}
	if got, want := s.Describe(23), "b in [0.5, 1], a in [2/3, 1], c in [0.75, 1]"; got != want {
		t.Errorf("the last cell is %s, want %s", got, want)
	}
}

func TestRationalLinesAreExact(t *testing.T) {
	_, s := mustVary(t, "a=[-1/3,0.6]#7") // in steps of 2/15
	for i := range int64(8) {
		got, ok := expr.Rational(oracle.Parse(s[0].Line(int(i))))
		if want := big.NewRat(2*i-5, 15); !ok || got.Cmp(want) != 0 {
			t.Errorf("line %d is %s, want %s", i, s[0].Line(int(i)), want)
		}
	}
}

func TestCellsTileTheRangeAndMakeSystems(t *testing.T) {
	sys, s := mustVary(t, "b=[-pi,sqrt(2)]#5")
	lo, hi := oracle.Eval(oracle.Parse("-pi"), nil), oracle.Eval(oracle.Parse("sqrt(2)"), nil)
	end := "-pi"
	for cell := range s.Len() {
		part, err := system.FromSpec(Replace(sys.Spec(), s.Ranges(cell)))
		if err != nil {
			t.Fatal(err)
		}
		r := part.Ranges()[0]
		width := oracle.Eval(r.Hi, nil).Sub(oracle.Eval(r.Lo, nil))
		if r.Lo.String() != end || !width.Mul(oracle.Of(5)).Sub(hi.Sub(lo)).In(-1e-30, 1e-30) {
			t.Errorf("cell %d is %s, after one that ends at %s", cell, s.Describe(cell), end)
		}
		end = r.Hi.String()
	}
	if end != "sqrt(2)" || sys.Ranges()[0].Lo.String() != "-pi" {
		t.Errorf("the last cell ends at %s, or the system has changed", end)
	}
}

func TestNeighboursShareTheMiddleOfTheirSideOrTheirCorner(t *testing.T) {
	_, s := mustVary(t, "a=[0,4]#4", "b=[-1,1]#2")
	for other, want := range map[Position][2]string{{1, 1}: {"1.5", "0"}, {0, 0}: {"1", "-0.5"}, {2, 1}: {"2", "0"}} {
		values := []system.ParameterSpec{{Name: "a", Value: want[0]}, {Name: "b", Value: want[1]}}
		if got := s.Shared(s.Number(Position{1, 0}), s.Number(other)); !slices.Equal(got, values) {
			t.Errorf("with %v it shares %v, want %v", other, got, values)
		}
	}
}

func TestBadAxesAreRefused(t *testing.T) {
	for texts, want := range map[string]string{
		"a=[0,1]#0":                 "at least 1 cell",
		"a=[1,1]#4":                 "use --set",
		"a=[0,1]#2 a=[0,2]#2":       "varied twice",
		"a=[0,1]#1024 b=[0,1]#1025": "limit of 1048576 cells",
		"a=[0,1]#2 b=[0,1]#2 c=[0,1]#2 d=[0,1]#2": "at most 3",
	} {
		if _, _, err := vary(t, strings.Fields(texts)...); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%s: the error is %v, want one with %q", texts, err, want)
		}
	}
}

func TestTilesMeetAndHoldTheRange(t *testing.T) {
	for _, hi := range []string{"0.7", "pi"} {
		axis := system.Axis{Lo: expr.Rat(big.NewRat(1, 10))}
		axis.Hi, _ = expr.Parse(hi)
		s := Space{{Axis: axis, Cells: 24}}
		for cell := 1; cell < 24; cell++ {
			if s.Tile(cell - 1)[0].Hi != s.Tile(cell)[0].Lo || s.Tile(cell)[0].Width() <= 0 {
				t.Errorf("%v does not follow %v", s.Tile(cell), s.Tile(cell-1))
			}
		}
		// The nearest floats lie inside the range.
		if all := s.Tile(0).Join(s.Tile(23))[0]; all.Lo >= 0.1 || all.Hi <= map[string]float64{"0.7": 0.7, "pi": math.Pi}[hi] {
			t.Errorf("%v does not hold [0.1, %s]", all, hi)
		}
	}
}
