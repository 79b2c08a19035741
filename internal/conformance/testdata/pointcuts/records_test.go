//go:build ptolemy

package pointcuts

import (
	"context"
	"errors"
	"runtime"
	"sync"
	"testing"
	"weak"

	"example.com/m/check"
	"github.com/ptolemygo/ptolemygo/runtime/ptolemy"
)

// Descend has names that no other event has, so that any reaches only it.
//
//ptolemy:event
type Descend func(ctx context.Context, levels int, cargo *[64]byte) (reached int, err error)

//ptolemy:announce Descend
func descendBy(ctx context.Context, levels int, cargo *[64]byte) (int, error) {
	if levels == 0 {
		return 0, nil
	}
	below, err := descendBy(ctx, levels-1, cargo)
	return below + 1, err
}

// A surveyor takes no join point, so its records are used again.
type surveyor struct{ t *testing.T }

//ptolemy:after any
func (s *surveyor) compare(levels, reached int) {
	if levels != reached {
		s.t.Errorf("an announcement of %d levels has the result %d", levels, reached)
	}
}

func TestReusedRecordsAreNotShared(t *testing.T) {
	check.Register(t, &surveyor{t})
	var wg sync.WaitGroup
	for levels := range 8 {
		wg.Go(func() {
			for range 50 {
				reached, _ := descendBy(t.Context(), levels, nil)
				check.Equal(t, reached, levels)
			}
		})
	}
	wg.Wait()
}

func TestAReusedRecordKeepsNothingAlive(t *testing.T) {
	check.Register(t, &surveyor{t})
	cargo := new([64]byte)
	gone := weak.Make(cargo)
	descendBy(t.Context(), 1, cargo)
	runtime.GC() // a pool holds its items through one collection
	check.Equal(t, gone.Value() == nil, true)
}

type collector struct{ kept []ptolemy.JoinPoint }

//ptolemy:after any
func (c *collector) keep(levels int, jp ptolemy.JoinPoint) { c.kept = append(c.kept, jp) }

func TestAKeptJoinPointOutlastsItsNeighbours(t *testing.T) {
	c := new(collector)
	check.Register(t, &surveyor{t})
	check.Register(t, c)
	check.Register(t, &surveyor{t})
	descendBy(t.Context(), 2, nil)
	descendBy(t.Context(), 0, nil)
	for _, jp := range c.kept {
		check.Note(jp.Value("levels"), jp.Results())
	}
	check.Noted(t, "0 [0 <nil>]; 1 [1 <nil>]; 2 [2 <nil>]; 0 [0 <nil>]")
}

func TestAdviceOwnsTheResultsThatNextGives(t *testing.T) {
	c := new(collector)
	var late ptolemy.Call
	var given []any
	check.Keep(t, ptolemy.Advise(ptolemy.On[Descend](), func(call ptolemy.Call) []any {
		first, second := call.Next(), call.Next()
		first[0], second[1] = 7, errors.New("of the second")
		late, given = call, first
		return first
	}))
	check.Register(t, c)
	check.Equal(t, check.All(descendBy(t.Context(), 0, nil)), "7 <nil>")

	given[0] = 8
	check.Equal(t, late.Next(), []any{0, nil})
	check.Equal(t, c.kept[0].Results(), []any{7, nil})
}
