package oracle

import (
	"math"
	"os"
	"strconv"
	"testing"

	"github.com/morseflow/morseflow/pkg/internal/arith/expr"
	"github.com/morseflow/morseflow/pkg/internal/arith/kernel"
)

// Trials scales a number of random trials: down in a short run, and up by the factor in the environment
// variable MORSEFLOW_TRIALS.
func Trials(n int) int {
	if factor, err := strconv.Atoi(os.Getenv("MORSEFLOW_TRIALS")); err == nil && factor > 0 {
		return n * factor
	}
	if testing.Short() {
		return (n + 7) / 8
	}
	return n
}

// Parse reads a formula that is known to be right.
func Parse(text string) *expr.Node {
	n, err := expr.Parse(text)
	if err != nil {
		panic("oracle: " + text + ": " + err.Error())
	}
	return n
}

// Run gives each row of inputs to a lane of the program that write makes, and returns the rows of
// outputs. It fails the test unless all back ends agree bit for bit.
func Run(
	t testing.TB, inputs [][]float64, write func(b *kernel.Builder, in []kernel.Value) []kernel.Value,
) [][]float64 {
	t.Helper()
	b, in := kernel.NewBuilder(), make([]kernel.Value, len(inputs[0]))
	for c := range in {
		in[c] = b.Load(kernel.Column(c))
	}
	out := write(b, in)
	for c, v := range out {
		b.Store(kernel.Column(c), v)
	}
	rows := make([][]float64, len(inputs))
	for k, backend := range kernel.Available() {
		batch := kernel.NewBatch(max(len(in), len(out)), len(inputs))
		for i, row := range inputs {
			for c, x := range row {
				batch.Lane(i).Set(kernel.Column(c), x)
			}
		}
		b.Compile(backend).Run(batch, len(inputs))
		for i := range rows {
			for c := range out {
				got := batch.Lane(i).Get(kernel.Column(c))
				if k == 0 {
					rows[i] = append(rows[i], got)
				} else if !Same(got, rows[i][c]) {
					t.Fatalf("output %d of %v is %v on %s, but %v on the first back end", c, inputs[i], got, backend, rows[i][c])
				}
			}
		}
	}
	return rows
}

// Same reports whether x and y have the same bits, or are both NaN.
func Same(x, y float64) bool {
	return math.Float64bits(x) == math.Float64bits(y) || math.IsNaN(x) && math.IsNaN(y)
}
