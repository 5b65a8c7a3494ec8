package boundary_test

import (
	"testing"

	"github.com/morseflow/morseflow/pkg/internal/flow/boundary"
	"github.com/morseflow/morseflow/pkg/internal/model/field"
	"github.com/morseflow/morseflow/pkg/internal/model/system"
)

func TestAFaceOfAForcedSystemMustHoldOutsideTheDomainToo(t *testing.T) {
	for _, c := range []struct {
		equations         string
		inward, invariant bool
	}{
		{`"x' = x*(cos(t) - y)", "y' = 10*cos(t)"`, true, true},
		{`"x' = y - x", "y' = y*cos(t)"`, true, false},
		{`"x' = y - x", "y' = -10*cos(t)"`, false, false},
		{`"x' = 1 - y^2", "y' = 10*cos(t)"`, false, false},
		{`"x' = cos(t) + 0.9", "y' = 0"`, false, false},
		{`"x' = sin(t)", "y' = 0"`, false, false},
	} {
		sys, err := system.Parse("file", []byte("equations = ["+c.equations+"]\n[domain]\nx = [0, 1]\ny = [0, 1]"))
		if err != nil {
			t.Fatal(err)
		}
		walls, face := boundary.Of(field.Of(sys)), boundary.Face{}
		if walls.Inward(face) != c.inward || walls.Invariant(face) != c.invariant {
			t.Errorf("%s: inward is %v, and invariant %v", c.equations, walls.Inward(face), walls.Invariant(face))
		}
	}
}
