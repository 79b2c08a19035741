//go:build ptolemy

package allocs

import (
	"context"
	"testing"

	"example.com/m/check"
	"github.com/ptolemygo/ptolemygo/runtime/ptolemy"
)

//ptolemy:event extends(Load) replace(key)
type Reload func(size int, key string, ctx context.Context) (string, error)

//ptolemy:event
type Undo func(ctx context.Context)

//ptolemy:announce Reload
func (p *Point) reload(ctx context.Context, key string, size int) (string, error) { return key, nil }

//ptolemy:announce Undo
func (p *Point) undo(ctx context.Context) {}

type (
	anywhere     struct{}
	everyPut     struct{}
	unlessUndone struct{}
)

//ptolemy:before within(Point)
//ptolemy:after any && within(Point)
func (anywhere) count() { calls++ }

//ptolemy:before any
func (anywhere) admit() error { return nil }

//ptolemy:before Put
func (everyPut) count() { calls++ }

//ptolemy:after Load && !cflow(Undo)
func (unlessUndone) count(key string) { calls++ }

func TestPointcutAllocations(t *testing.T) {
	p, c, ctx := new(Point), new(cell[int]), context.Background()
	reload := func() { p.reload(ctx, "key", big) }
	for _, tt := range []struct {
		name     string
		observer any
		run      func()
		most     float64
	}{
		{"within", anywhere{}, func() { p.SetX(big); reload() }, 0},
		{"every instantiation", everyPut{}, func() { c.set(big) }, 0},
		{"control flow around a child", unlessUndone{}, reload, 0},
		{"when on a parent", &wrapper{}, reload, 1},
	} {
		t.Run(tt.name, func(t *testing.T) {
			for range 3 {
				check.Register(t, tt.observer)
				calls = 0
				if got := testing.AllocsPerRun(20, tt.run); got > tt.most || calls == 0 {
					t.Errorf("%v allocations and %d calls, want at most %v allocations", got, calls, tt.most)
				}
			}
		})
	}
}

func TestScopesDoNotAllocate(t *testing.T) {
	p := new(Point)
	ctx, reg := ptolemy.With(context.Background(), &hooks{})
	check.Keep(t, reg)
	calls = 0
	check.Equal(t, testing.AllocsPerRun(20, func() { p.reload(ctx, "key", big) }), 0)
	ptolemy.Scope(&hooks{})
	{
		check.Equal(t, testing.AllocsPerRun(20, func() { ptolemy.Announce[Change](p) }), 0)
	}
	check.Equal(t, calls, 4*21)
}

func TestAFrameIsCheap(t *testing.T) {
	p, ctx := new(Point), context.Background()
	check.Keep(t, ptolemy.Track[Undo]())
	if got := testing.AllocsPerRun(20, func() { p.undo(ctx) }); got > 5 {
		t.Errorf("%v allocations", got)
	}
}
