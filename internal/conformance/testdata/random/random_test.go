// The conformance test adds a file with seed and observers: see reference.Directives.

package random

import (
	"slices"
	"testing"

	"example.com/m/reference"
	"github.com/ptolemygo/ptolemygo/runtime/ptolemy"
)

type recorder struct{ hits []reference.Hit }

func (r *recorder) add(id, outer int) { r.hits = append(r.hits, reference.Hit{ID: id, Outer: outer}) }

var events = map[string]ptolemy.Pointcut{
	"A": ptolemy.On[A](), "B": ptolemy.On[B](), "C": ptolemy.On[C](),
	"G": ptolemy.OnEvery[G[bool]](), "G[int]": ptolemy.On[G[int]](), "G[string]": ptolemy.On[G[string]](),
}

func value(p *reference.Pointcut) ptolemy.Pointcut {
	switch p.Op {
	case "any":
		return ptolemy.Any()
	case "within":
		return ptolemy.Within("random." + p.Name)
	case "&&":
		return value(p.X).And(value(p.Y))
	case "||":
		return value(p.X).Or(value(p.Y))
	case "!":
		return ptolemy.Not(value(p.X))
	case "cflow":
		return ptolemy.Cflow(value(p.X))
	case "cflowbelow":
		return ptolemy.CflowBelow(value(p.X))
	case "cflowtop":
		return ptolemy.CflowTop(value(p.X))
	}
	if p.Renamed {
		return events[p.Name].Rename("id", "outer")
	}
	return events[p.Name]
}

// compare registers the pointcuts alone, and then in batches, where the frames
// that one asks for must not confuse another.
func compare(t *testing.T, forest []*reference.Announcement, pointcuts []*reference.Pointcut, observer func(int, *recorder) any) {
	for _, size := range []int{1, 5} {
		for first := 0; first < len(pointcuts); first += size {
			batch := pointcuts[first:min(first+size, len(pointcuts))]
			recorders := make([]recorder, len(batch))
			var regs []*ptolemy.Registration
			for i := range batch {
				regs = append(regs, ptolemy.Register(observer(first+i, &recorders[i])))
			}
			announce(t.Context(), forest)
			for i, p := range batch {
				regs[i].Deregister()
				got, want := recorders[i].hits, p.Expected(forest)
				if !slices.Equal(got, want) {
					same := 0
					for same < min(len(got), len(want)) && got[same] == want[same] {
						same++
					}
					t.Errorf("%v, in a batch of %d: after %d runs got %v, want %v",
						p, size, same, got[same:min(same+1, len(got))], want[same:min(same+1, len(want))])
				}
			}
		}
	}
}

func TestDirectives(t *testing.T) {
	forest := reference.Forest(seed, 12)
	compare(t, forest, reference.Pointcuts(seed, len(observers), forest), func(i int, r *recorder) any { return observers[i](r) })
}

func TestValues(t *testing.T) {
	forest := reference.Forest(seed+1, 8)
	pointcuts := reference.Pointcuts(seed+1, 5*len(observers), forest)
	compare(t, forest, pointcuts, func(i int, r *recorder) any {
		takesOuter := pointcuts[i].TakesOuter()
		return ptolemy.Bind(value(pointcuts[i]), func(c ptolemy.Call) []any {
			outer := 0
			if takesOuter {
				outer = ptolemy.Get[int](c.JoinPoint, "outer")
			}
			r.add(current, outer)
			return c.Next()
		})
	})
}
