//go:build ptolemy

package blocks

import (
	"bytes"
	"errors"
	"fmt"
	"testing"

	"example.com/m/check"
	"example.com/m/ev"
	"github.com/ptolemygo/ptolemygo/runtime/ptolemy"
)

// boxedInBody returns a value of its own type, and whether it was given one.
//
//ptolemy:announce ev.Step
//ptolemy:announce ev.Show{v: old}
func boxedInBody(old any) (box any, mine bool) {
	type entry struct{ n int }
	e, mine := old.(entry)
	ptolemy.Announce[ev.Inner]()
	{
		e.n++
	}
	return e, mine
}

func boxedInBlock(old any) (box any, mine bool) {
	ptolemy.Announce[ev.Step]()
	{
		ptolemy.Announce[ev.Inner]()
		{
			type key struct{}
			box, mine = key{}, old == key{}
		}
	}
	return box, mine
}

func TestTypeDeclaredInBlockIsOneType(t *testing.T) {
	for _, boxed := range []func(any) (any, bool){boxedInBody, boxedInBlock} {
		idle, _ := boxed(nil)
		ev.FirstLaw(t, func(t *testing.T) {
			_, mine := boxed(idle)
			check.Equal(t, mine, true)
		})
	}
}

func TestGotoInsideBlockThatDeclaresAType(t *testing.T) {
	ev.FirstLaw(t, func(t *testing.T) {
		n := 0
		func() {
			for {
				ptolemy.Announce[ev.Step]()
				{
					type step int
					if n > 0 {
						break
					}
					ptolemy.Announce[ev.Step]()
					{
					again:
						ptolemy.Announce[ev.Inner]()
						{
							if n += int(step(1)); n == 3 {
								return
							}
							goto again
						}
					}
				}
			}
			n = -1
		}()
		check.Equal(t, n, 3)
	})
}

func TestOnlyAssignedVariableOfLocalType(t *testing.T) {
	ev.FirstLaw(t, func(t *testing.T) {
		type state int
		s := state(1)
		check.Equal(t, s, 1)
		ptolemy.Announce[ev.Step]()
		{
			s = 2
		}
	})
}

func TestEmbeddedLocalAlias(t *testing.T) {
	ev.FirstLaw(t, func(t *testing.T) {
		type text = bytes.Buffer
		var s struct{ *text }
		ptolemy.Announce[ev.Step]()
		{
			s.text = bytes.NewBufferString("set")
		}
		check.Equal(t, s.String(), "set")
	})
}

type settings struct{ n int }

func TestLocalTypeKeepsItsName(t *testing.T) {
	ev.FirstLaw(t, func(t *testing.T) {
		outer := settings{1}
		type settings struct{ s string }
		ptolemy.Announce[ev.Step]()
		{
			outer.n++
		}
		check.Equal(t, fmt.Sprintf("%d %T %+v", outer.n, settings{}, struct{ settings }{}), "2 blocks.settings {settings:{s:}}")
	})
}

func TestParentheses(t *testing.T) {
	failure := errors.New("refused")
	check.Keep(t, ev.OnTry(func(ev.TryThunk) error { return failure }))
	s, err := func() (settings, error) {
		(ptolemy.Announce[ev.Try]())
		return settings{1}, nil
	}()
	check.Equal(t, check.All(s, err), "{0} refused")
}

//ptolemy:event
type sorted[S ~[]E, E any] func(list S)

//ptolemy:event
type listed[E any] func(list []E)

//ptolemy:announce sorted
//ptolemy:announce listed
func sortAll[L ~[]T, T any](list L) {}

func TestInferenceThroughConstraints(t *testing.T) {
	check.Keep(t, onSorted(func(list []int, next sortedThunk[[]int, int]) { check.Note("sorted", list); next.Invoke() }))
	check.Keep(t, onListed(func(list []int, _ listedThunk[int]) { check.Note("listed", list) }))
	sortAll([]int{1})
	check.Noted(t, "sorted [1]; listed [1]")
}

//ptolemy:event
type compute[T any] func() T

//ptolemy:announce compute[error]
func computeError() error { return errors.New("block") }

func TestResultParameterThatIsError(t *testing.T) {
	check.Keep(t, onCompute(func(next computeThunk[error]) error { return fmt.Errorf("%w, wrapped", next.Invoke()) }))
	check.Equal(t, computeError().Error(), "block, wrapped")
}
