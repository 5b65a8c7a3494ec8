package budget

import "testing"

func TestAPartChargesTheWhole(t *testing.T) {
	whole := New(100)
	part := whole.Share(4)
	if !part.Spend(25) || !part.Exhausted() || whole.Left() != 75 {
		t.Fatalf("after a quarter, the part has %d left and the whole %d", part.Left(), whole.Left())
	}
	if part.Spend(1) || part.Left() != 0 || whole.Spent() != 26 {
		t.Fatalf("overspending left %d, and charged the whole %d", part.Left(), whole.Spent())
	}
	if got := whole.AtMost(1000).Limit(); got != 74 {
		t.Fatalf("a part has %d of the 74 that are left", got)
	}
}

func TestAPartDoesNotSeeWhatItsSiblingsSpend(t *testing.T) {
	whole := New(100)
	first, second := whole.Share(2), whole.Share(2)
	first.Spend(90)
	if second.Left() != 50 {
		t.Fatalf("the second half has %d left", second.Left())
	}
}
