package allocs

import (
	"testing"

	"example.com/m/check"
)

type (
	original  struct{}
	overrider struct {
		original
		weight int
	}
)

//ptolemy:before Change
//ptolemy:after Change
func (original) count() {}

func (o overrider) count() { calls += o.weight }

func TestOverridesDoNotAllocate(t *testing.T) {
	p, o := new(Point), new(overrider)
	check.Register(t, o)
	p.SetX(big)
	calls, o.weight = 0, 5 // a value receiver is copied at each call, not once
	check.Equal(t, testing.AllocsPerRun(1, func() { p.SetX(big) }), 0)
	check.Equal(t, calls, 20)
}
