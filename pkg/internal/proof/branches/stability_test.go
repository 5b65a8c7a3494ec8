package branches

import (
	"math"
	"math/rand/v2"
	"testing"

	"github.com/morseflow/morseflow/pkg/internal/claim"
	"github.com/morseflow/morseflow/pkg/internal/testkit/oracle"
)

// planted returns a polynomial of a degree whose roots are off the imaginary axis, and how many lie to its right.
func planted(random *rand.Rand, degree int) (p polynomial, right int) {
	signed := func() float64 { return math.Ldexp(float64(2*random.IntN(8)-7), random.IntN(9)-6) }
	p = polynomial{constant(signed())}
	for len(p) <= degree {
		re, im := signed(), signed()
		factor := polynomial{constant(-re), constant(1)}
		if len(p) < degree && random.IntN(2) == 0 {
			factor = polynomial{constant(re*re + im*im), constant(-2 * re), constant(1)}
		}
		if re > 0 {
			right += len(factor) - 1
		}
		p = polynomial{}.plusProduct(p, factor)
	}
	return p, right
}

func TestRootsToTheRightAreCounted(t *testing.T) {
	random := rand.New(rand.NewPCG(3, 20))
	for range oracle.Trials(2000) {
		p, want := planted(random, random.IntN(7))
		if got := rightRoots(p.values()); got != want {
			t.Fatalf("%v: got %d, want %d", p.values(), got, want)
		}
	}
}

func TestAnImaginaryPairIsToldFromARealOne(t *testing.T) {
	random, named := rand.New(rand.NewPCG(4, 20)), 0
	trials := oracle.Trials(1000)
	for range trials {
		rest, _ := planted(random, random.IntN(5))
		u := float64(2*random.IntN(8)-7) / 4
		p := polynomial{}.plusProduct(rest, polynomial{constant(u), {}, constant(1)})
		if nonzero(p.hurwitz(len(p) - 2).value) {
			t.Fatalf("%v: the test function misses the roots of s² + %v", p.values(), u)
		}
		if u > 0 && rightRoots(p.values()) != claim.NotHyperbolic {
			t.Fatalf("%v is called hyperbolic", p.values())
		}
		square, ok := p.imaginaryPair()
		if ok && (u < 0 || !holds(square, u)) {
			t.Fatalf("%v: got %v, want %v", p.values(), square, u)
		}
		if ok {
			named++
		}
	}
	if named < trials/3 {
		t.Errorf("only %d of %d pairs are proved imaginary, and about half are", named, trials)
	}
}
