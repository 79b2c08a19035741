package cgo

import (
	"testing"

	"example.com/m/check"
	"example.com/m/ev"
)

func TestPreamble(t *testing.T) {
	ev.FirstLaw(t, func(t *testing.T) { check.Equal(t, quadruple(3), 12) })
}
