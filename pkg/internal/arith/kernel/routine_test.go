//go:build (amd64 && unix) || (arm64 && (linux || darwin))

package kernel

import "testing"

func TestProgramsShareCodeOnlyIfTheyDifferInConstantsAlone(t *testing.T) {
	type variant struct {
		from, to Column
		p, q     float64
		divide   bool
	}
	first := variant{from: 0, to: 2, p: 2, q: 3}
	for _, backend := range Available() {
		if backend == Portable {
			continue
		}
		compile := func(v variant) *native {
			b := NewBuilder()
			combine := b.Mul
			if v.divide {
				combine = b.Div
			}
			b.Store(v.to, b.Add(combine(b.Load(v.from), b.Const(v.p)), b.Const(v.q)))
			b.Store(3, Zero)
			return b.Compile(backend).(*native)
		}
		original := compile(first)
		for _, c := range []struct {
			variant
			shares bool
			want   float64
		}{
			{variant{0, 2, 5, 7, false}, true, 57},
			{variant{0, 2, 5, 5, false}, false, 55},
			{variant{1, 2, 2, 3, false}, false, 203},
			{variant{0, 1, 2, 3, false}, false, 23},
			{variant{0, 2, 2, 3, true}, false, 8},
			{first, true, 23},
		} {
			p, batch := compile(c.variant), NewBatch(4, 1)
			batch.Lane(0).Set(0, 10)
			batch.Lane(0).Set(1, 100)
			p.Run(batch, 1)
			got, shares := batch.Lane(0).Get(c.to), p.routine == original.routine
			if got != c.want || shares != c.shares {
				t.Errorf("%s, %+v: got %v, and shared code is %v", backend, c, got, shares)
			}
		}
	}
}

func TestAFullCacheBeginsAfresh(t *testing.T) {
	var cache routineCache
	made := 0
	assemble := func() (*routine, error) {
		made++
		return &routine{code: make([]byte, mostCachedBytes/3)}, nil
	}
	for _, outline := range []string{"a", "b", "a", "c", "c", "a"} {
		if _, err := cache.get([]byte(outline), assemble); err != nil {
			t.Fatal(err)
		}
	}
	if made != 4 || cache.bytes > mostCachedBytes {
		t.Errorf("assembled %d routines, and kept %d bytes", made, cache.bytes)
	}
}
