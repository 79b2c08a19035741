//go:build ptolemy

package handlers

import (
	"errors"
	"testing"

	"example.com/m/check"
)

// The runtime has the before and after loops of an event with up to ten values. A wider one has its own.
//
//ptolemy:event
type AtTheLimit func(a, b, c, d, e, f, g, h int) (sum int, err error)

//ptolemy:event
type OverTheLimit func(a, b, c, d, e, f, g, h, i int) (sum int, err error)

//ptolemy:announce AtTheLimit
func sumOfEight(a, b, c, d, e, f, g, h int) (int, error) { return a + h, nil }

//ptolemy:announce OverTheLimit
func sumOfNine(a, b, c, d, e, f, g, h, i int) (int, error) { return a + h, nil }

type (
	doorman struct{ refuses int }
	clerk   struct{ name string }
	runner  struct{ name string }
	usher   struct{}
)

//ptolemy:before AtTheLimit || OverTheLimit
func (d *doorman) admit(a int) error {
	check.Note("door", d.refuses)
	if a == d.refuses {
		return errors.New("refused")
	}
	return nil
}

//ptolemy:after AtTheLimit || OverTheLimit
func (c *clerk) note(h, sum int, err error) { check.Note(c.name, h, sum, err) }

//ptolemy:after AtTheLimit || OverTheLimit
func (p *runner) note() { check.Note(p.name) }

//ptolemy:when AtTheLimit || OverTheLimit
func (usher) wrap(next func()) { next() }

func TestOnlyTheAftersOutsideARefusalRun(t *testing.T) {
	innermostFirst := []any{
		&clerk{"inner"}, &doorman{2}, &clerk{"middle"}, &doorman{1}, &runner{"runner"}, &clerk{"outer"},
	}
	for _, o := range innermostFirst {
		check.Register(t, o)
	}
	for range 2 {
		for _, sum := range []func(a int) (int, error){
			func(a int) (int, error) { return sumOfEight(a, 0, 0, 0, 0, 0, 0, 8) },
			func(a int) (int, error) { return sumOfNine(a, 0, 0, 0, 0, 0, 0, 8, 0) },
		} {
			check.Equal(t, check.All(sum(1)), "0 refused")
			check.Noted(t, "door 1; runner; outer 8 0 refused")
			check.Equal(t, check.All(sum(2)), "0 refused")
			check.Noted(t, "door 1; door 2; middle 8 0 refused; runner; outer 8 0 refused")
			check.Equal(t, check.All(sum(3)), "11 <nil>")
			check.Noted(t, "door 1; door 2; inner 8 11 <nil>; middle 8 11 <nil>; runner; outer 8 11 <nil>")
		}
		check.Register(t, usher{}) // the same again, inside a chain that wraps
	}
}

//ptolemy:event
type Small func(n *int) error

func TestZeroThunksOfEitherSize(t *testing.T) {
	check.Equal(t, SmallThunk{}.Invoke(), nil)
	check.Equal(t, check.All(AtTheLimitThunk{}.Invoke()), "0 <nil>")
}
