package pointcuts

import (
	"context"
	"fmt"
	"runtime"
	"testing"
	"weak"

	. "example.com/m/check"
	"github.com/ptolemygo/ptolemygo/runtime/ptolemy"
)

func TestAFrameDoesNotShowInTheContextsName(t *testing.T) {
	Keep(t, ptolemy.Track[Request]())
	request(t.Context(), "ann", func(ctx context.Context) { Equal(t, fmt.Sprint(ctx), fmt.Sprint(t.Context())) })
}

func TestAContextDoesNotKeepAPredicateAlive(t *testing.T) {
	held := new([32]int)
	gone := weak.Make(held)
	predicate := func(held *[32]int) ptolemy.Pointcut {
		return ptolemy.If(func(ptolemy.JoinPoint) bool { return held[0] == 0 })
	}(held)
	pointcut := ptolemy.On[Query]().And(ptolemy.Cflow(ptolemy.On[Request]().And(predicate)))
	reg := ptolemy.Advise(pointcut, func(c ptolemy.Call) []any { Note("ran"); return c.Next() })
	request(background, "ann", func(ctx context.Context) {
		queryOne(ctx)
		Noted(t, "ran")
		reg.Deregister()
		t.Cleanup(func() {
			runtime.GC()
			Equal(t, gone.Value(), nil)
			runtime.KeepAlive(ctx)
		})
	})
}
