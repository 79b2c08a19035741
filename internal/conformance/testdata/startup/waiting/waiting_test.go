package waiting

import (
	"testing"

	"example.com/m/check"
)

func TestBindingKeepsTheOrderOfVariables(t *testing.T) {
	check.Noted(t, "early; one; two; three; saw three four; four")
}
