package startup

import (
	"testing"

	"example.com/m/check"
)

var (
	_ = announcing("t1")
	_ = note("t2")
)

func TestInitialisationOrder(t *testing.T) {
	const bound = "y; first; second; "
	check.Noted(t, "early; saw a1; a1; "+bound+"a2; a3; api; registered; "+bound+"a4; a5; a.h; m; z; "+
		bound+"t1; t2; init a; init a.h; "+bound+"init m; init z")
}
