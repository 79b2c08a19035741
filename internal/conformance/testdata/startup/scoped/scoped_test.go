package scoped

import (
	"testing"

	"example.com/m/check"
)

func TestInitialisationOrder(t *testing.T) {
	check.Noted(t, "idle false; active true; global 1; put; between; scope child; last")
}
