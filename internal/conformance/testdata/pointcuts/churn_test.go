//go:build ptolemy

package pointcuts

import (
	"context"
	"sync"
	"testing"

	"github.com/ptolemygo/ptolemygo/runtime/ptolemy"
)

type (
	//ptolemy:event
	Visit func(ctx context.Context, by *tally)

	//ptolemy:event
	Look[T any] func(ctx context.Context, by *tally, at T)

	//ptolemy:event extends(Look[int])
	Glance func(at int, by *tally, ctx context.Context)
)

// A tally belongs to one goroutine, so the race detector sees a stray call too.
type tally struct{ looks, visiting int }

//ptolemy:before Look
func (t *tally) look() { t.looks++ }

//ptolemy:when Look[int] && cflow(Visit{by: visitor})
func (t *tally) during(visitor *tally, next func()) { visitor.visiting++; next() }

//ptolemy:announce Visit
func visit(ctx context.Context, by *tally) {
	ptolemy.Announce[Look[string]](ctx, by, "")
	ptolemy.Announce[Glance](1, by, ctx)
}

func visitInScope(ctx context.Context, by *tally) {
	ptolemy.Scope(by)
	{
		ptolemy.Announce[Visit](ctx, by)
		{
			ptolemy.Announce[Look[string]](ctx, by, "")
			ptolemy.Announce[Glance](1, by, ctx)
		}
	}
}

// Each goroutine's observer sees its own announcements exactly once, while the
// others keep changing the plans that it uses.
func TestScopesAndSubjectsUnderChurn(t *testing.T) {
	pass := func(c ptolemy.Call) []any { return c.Next() }
	routes := []func(*tally){
		func(by *tally) {
			ctx, reg := ptolemy.With(background, by)
			visit(ctx, by)
			reg.Deregister()
			visit(ctx, by)
		},
		func(by *tally) {
			ptolemy.Register(by, ptolemy.For(by))
			visit(background, by)
			ptolemy.Deregister(by)
			visit(background, by)
		},
		func(by *tally) {
			defer ptolemy.Advise(ptolemy.Stack(ptolemy.On[Glance]()), pass).Deregister()
			ptolemy.Handlers[Glance]()
			visitInScope(background, by)
		},
	}
	var wg sync.WaitGroup
	for g := range 6 {
		wg.Go(func() {
			for i := range 200 {
				by := new(tally)
				routes[(g+i)%len(routes)](by)
				if want := (tally{looks: 2, visiting: 1}); *by != want {
					t.Errorf("route %d: got %+v, want %+v", (g+i)%len(routes), *by, want)
					return
				}
			}
		})
	}
	wg.Wait()
}
