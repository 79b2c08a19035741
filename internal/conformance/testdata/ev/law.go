package ev

import (
	"context"
	"testing"

	"example.com/m/check"
	"github.com/ptolemygo/ptolemygo/runtime/ptolemy"
)

type hooks struct{ calls *int }

//ptolemy:before Step || Inner || Show || Try || Calc || Load || Work
//ptolemy:after Step || Inner || Show || Try || Calc || Load || Work
func (h hooks) count() { *h.calls++ }

type wrapper struct{ calls *int }

//ptolemy:when Step || Inner || Show || Try || Calc || Load || Work
func (w wrapper) pass(next func()) { *w.calls++; next() }

type universal struct{ calls *int }

//ptolemy:when any
func (u universal) pass(jp ptolemy.JoinPoint, next func()) { *u.calls++; next() }

//ptolemy:after any && cflow(Work)
func (u universal) under(ctx context.Context) {}

// FirstLaw runs a test with no handlers, and with each kind that passes
// everything through. The test must announce an event of this package.
func FirstLaw(t *testing.T, test func(t *testing.T)) {
	t.Run("idle", test)
	var calls int
	advice := ptolemy.Bind(ptolemy.Any(), func(c ptolemy.Call) []any { calls++; return c.Next() })
	for _, mode := range []struct {
		name      string
		observers []any
	}{
		{"hooks", []any{hooks{&calls}}},
		{"when", []any{wrapper{&calls}}},
		{"mixed", []any{hooks{&calls}, wrapper{&calls}, hooks{&calls}, universal{&calls}, advice}},
	} {
		t.Run(mode.name, func(t *testing.T) {
			calls = 0
			for _, o := range mode.observers {
				check.Register(t, o)
			}
			if test(t); calls == 0 {
				t.Error("no handler ran")
			}
		})
	}
}
