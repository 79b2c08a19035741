package handlers

import (
	"testing"

	"example.com/m/base"
	. "example.com/m/check"
	_ "example.com/m/ev"
)

// Only the type of next needs base, which generated code then must not import in vain.
type foreignNext struct{}

//ptolemy:when ev.Calc
func (foreignNext) handle(next base.Proceed) int { return next() + 1 }

func TestNextOfAnotherPackagesType(t *testing.T) {
	Register(t, foreignNext{})
	Equal(t, calc(1), 2)
}
