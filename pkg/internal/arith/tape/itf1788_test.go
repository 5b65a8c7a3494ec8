package tape

import (
	"errors"
	"io/fs"
	"math"
	"math/big"
	"os"
	"regexp"
	"strconv"
	"strings"
	"testing"

	"github.com/morseflow/morseflow/pkg/internal/arith/expr"
	"github.com/morseflow/morseflow/pkg/internal/arith/interval"
	"github.com/morseflow/morseflow/pkg/internal/arith/kernel"
	"github.com/morseflow/morseflow/pkg/internal/testkit/oracle"
)

// vectorFile holds the test vectors for IEEE 1788 from ITF1788. It lies beside the repository, not in it.
const vectorFile = "../../../../../shared/itf1788/libieeep1788_elem.itl"

// A vector gives the tightest enclosure of an operation on some intervals. NaN bounds mean the empty set.
type vector struct {
	line      string
	arguments []bounds
	want      bounds
}

var (
	vectorLine = regexp.MustCompile(`(?m)^\s*(\w+) ((?:\[[^\]]*\]\s*|-?\d+\s*)+)= (\[[^\]]*\]);`)
	operand    = regexp.MustCompile(`\[[^\]]*\]|-?\d+`)
)

func readInterval(t *testing.T, text string) bounds {
	text = strings.NewReplacer("entire", "-inf,inf", "empty", "nan", "[", "", "]", "", " ", "").Replace(text)
	var ends []float64
	for end := range strings.SplitSeq(text, ",") {
		x, err := strconv.ParseFloat(end, 64)
		if err != nil {
			t.Fatal(err)
		}
		ends = append(ends, x)
	}
	return bounds{ends[0], ends[len(ends)-1]}
}

// readVectors returns the vectors for bare intervals, by operation.
func readVectors(t *testing.T) map[string][]vector {
	data, err := os.ReadFile(vectorFile)
	if errors.Is(err, fs.ErrNotExist) {
		t.Skip("the ITF1788 vectors are not at " + vectorFile)
	} else if err != nil {
		t.Fatal(err)
	}
	vectors := map[string][]vector{}
	for _, match := range vectorLine.FindAllStringSubmatch(string(data), -1) {
		if strings.Contains(match[0], "nai") {
			continue
		}
		v := vector{line: strings.TrimSpace(match[0]), want: readInterval(t, match[3])}
		for _, text := range operand.FindAllString(match[2], -1) {
			v.arguments = append(v.arguments, readInterval(t, text))
		}
		vectors[match[1]] = append(vectors[match[1]], v)
	}
	return vectors
}

// enclosures evaluates a formula on the arguments as balls, as symbols, and as balls with spans.
func (v vector) enclosures(t *testing.T, formula *expr.Node) (all [3]bounds) {
	var row []float64
	for _, x := range v.arguments {
		row = append(row, x.lo, x.hi)
	}
	got := oracle.Run(t, [][]float64{row}, func(b *kernel.Builder, in []kernel.Value) (out []kernel.Value) {
		a, tape := interval.Arith{B: b}, Compile([]string{"x", "y", "z"}, formula)
		var ways [len(all)][]form
		for i, ends := range v.arguments {
			ball := a.Between(in[2*i], in[2*i+1])
			for way, x := range []form{ball, a.Symbol(i, ball.Centre, ball.Radius), ball.Within(ends.lo, ends.hi)} {
				ways[way] = append(ways[way], x)
			}
		}
		for _, x := range ways {
			out = append(out, boundsOf(a, tape.Eval(a, x)[0])...)
		}
		return out
	})[0]
	for way := range all {
		all[way] = bounds{got[2*way], got[2*way+1]}
	}
	return all
}

// An interval that is empty, infinite or partly outside a domain gets no bound. So each operation states
// how many of its vectors must get one.
func TestITF1788(t *testing.T) {
	vectors := readVectors(t)
	for _, c := range []struct {
		name, formula string // n stands for the second argument as a number
		least         int
	}{
		{"pos", "x", 7}, {"neg", "-x", 7}, {"add", "x + y", 5}, {"sub", "x - y", 5}, {"mul", "x*y", 31},
		{"div", "x/y", 19}, {"recip", "1/x", 2}, {"sqr", "x^2", 9}, {"sqrt", "sqrt(x)", 6}, {"fma", "x*y + z", 31},
		{"pown", "x^n", 62}, {"pow", "x^y", 217}, {"pow", "x^n", 60},
		{"exp", "exp(x)", 7}, {"exp2", "2^x", 7}, {"exp10", "10^x", 7},
		{"log", "log(x)", 6}, {"log2", "log(x)/log(2)", 4}, {"log10", "log(x)/log(10)", 5},
		{"sin", "sin(x)", 46}, {"cos", "cos(x)", 46}, {"tan", "tan(x)", 7}, {"atan", "atan(x)", 4},
		{"sinh", "sinh(x)", 4}, {"cosh", "cosh(x)", 4}, {"tanh", "tanh(x)", 5},
		{"asin", "asin(x)", 4}, {"acos", "acos(x)", 4}, {"atan2", "atan2(x, y)", 10},
		{"asinh", "asinh(x)", 4}, {"acosh", "acosh(x)", 3}, {"atanh", "atanh(x)", 3},
		{"abs", "abs(x)", 8}, {"min", "min(x, y)", 7}, {"max", "max(x, y)", 7},
	} {
		tried, bounded := 0, 0
		for _, v := range vectors[c.name] {
			formula := oracle.Parse(c.formula)
			if expr.Uses(formula, "n") {
				n := v.arguments[1]
				if n.lo != n.hi || c.name == "pow" && n.lo == math.Floor(n.lo) && !(v.arguments[0].lo > 0) {
					continue // an integer power takes bases that pow does not
				}
				formula = &expr.Node{Op: expr.Pow, X: formula.X,
					Y: &expr.Node{Op: expr.Number, Value: new(big.Rat).SetFloat64(n.lo)}}
			}
			some := false
			for way, got := range v.enclosures(t, formula) {
				some = some || got.bounded()
				if got.bounded() && !(got.lo <= v.want.lo && v.want.hi <= got.hi) {
					t.Errorf("%s: %s in way %d gives %v", v.line, c.formula, way, got)
				}
			}
			tried++
			if some {
				bounded++
			}
		}
		t.Logf("%s as %s: %d of %d vectors bounded", c.name, c.formula, bounded, tried)
		if bounded < c.least {
			t.Errorf("%s as %s: only %d vectors are bounded, want %d", c.name, c.formula, bounded, c.least)
		}
	}
}
