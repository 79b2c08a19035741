package clash

import (
	"testing"

	"example.com/m/check"
)

func TestPackageLevelNames(t *testing.T) {
	check.Equal(t, check.All(total(t.Context(), 0)), "66 <nil>")
	check.Noted(t, "clash.sum; clash.try")
}
