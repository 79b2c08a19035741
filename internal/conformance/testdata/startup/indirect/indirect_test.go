package indirect

import (
	"testing"

	"example.com/m/check"
)

func TestFunctionsAreBoundFirst(t *testing.T) {
	check.Noted(t, "early; saw method; method; saw value; value")
}
