//go:build ptolemy

package pointcuts

import (
	"context"
	"fmt"
	"testing"

	. "example.com/m/check"
	"github.com/ptolemygo/ptolemygo/runtime/ptolemy"
)

// guard has before and after handlers on a parent, whose variables the children
// have in other places.
type guard struct {
	name string
	err  error
}

//ptolemy:after Change
func (g *guard) leave(jp ptolemy.JoinPoint, n, out int, err error) {
	Note(g.name, jp.Event(), jp.Names(), jp.Value("n"), jp.Results(), n, out, err)
}

//ptolemy:before Change
func (g *guard) enter(fe fmt.Stringer, n int) error { Note(g.name, fe, n); return g.err }

func TestHooksOnAParent(t *testing.T) {
	inner := &guard{name: "in"}
	Register(t, inner)
	Register(t, onMoves{})
	Equal(t, All(f.jump(background, g, 3, true)), "4 <nil>")
	Noted(t, "in f 4; in pointcuts.Jump [n fe by high ctx] 4 [4 <nil>] 4 4 <nil>")
	inner.err = errHandler
	Equal(t, All(f.move(background, g, 1)), "0 handler")
	Noted(t, "in f 2; in pointcuts.Move [ctx by n fe] 2 [0 handler] 2 0 handler")
}

type (
	eitherName   struct{}
	childsName   struct{}
	renamedUnder struct{}
)

//ptolemy:before Jump{by: who} || Change{fe: who}
func (eitherName) h(who fmt.Stringer) { Note(who) }

//ptolemy:before (Move{by: who} && within((*figure).jump)) || Move{fe: who}
func (childsName) h(who *figure) { Note(who) }

//ptolemy:before (Move{by: who} && cflowbelow(Request)) || Move{fe: who}
func (renamedUnder) h(who *figure) { Note(who) }

func TestTheSideThatMatchesSuppliesTheVariable(t *testing.T) {
	for _, c := range []struct {
		observer any
		want     string
	}{
		{eitherName{}, "f; f; g; f"},
		{childsName{}, "f; g; f"},
		{renamedUnder{}, "f; f; g"},
	} {
		t.Run(fmt.Sprintf("%T", c.observer), func(t *testing.T) {
			Register(t, c.observer)
			changes()
			request(background, "u", func(ctx context.Context) { f.move(ctx, g, 1) })
			Noted(t, c.want)
		})
	}
}

type frames struct{}

//ptolemy:before Query && cflowbelow(Query{n: outer})
func (frames) below(n, outer int, jp ptolemy.JoinPoint) {
	enclosing, _ := jp.Enclosing()
	Note(n, outer, jp.Value("n"), enclosing.Value("n"))
}

// One site, announced under ever different frames, must never see a stale one.
func TestFramesDifferBetweenAnnouncements(t *testing.T) {
	Register(t, frames{})
	Register(t, under{})
	for _, user := range []string{"a", "b"} {
		request(background, user, func(ctx context.Context) { query(ctx, 2) })
		query(background, 3)
		Noted(t, user+" 2; "+user+" 1; 1 2 1 2; 2 3 2 3; 1 2 1 2")
	}
}

func TestOnceWaitsForAMatch(t *testing.T) {
	Register(t, under{}, ptolemy.Once())
	queryOne(background)
	request(background, "a", func(ctx context.Context) { query(ctx, 2) })
	request(background, "b", queryOne)
	Noted(t, "a 2")
}

func TestRetryLeavesOneFrame(t *testing.T) {
	Register(t, below{})
	Keep(t, OnQuery(func(n int, ctx context.Context, next QueryThunk) int {
		if n == 2 {
			next.Invoke(n, ctx)
		}
		return next.Invoke(n, ctx)
	}))
	query(background, 2)
	Noted(t, "1 2; 1 2")
}
