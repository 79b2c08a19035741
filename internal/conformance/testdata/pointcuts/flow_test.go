//go:build ptolemy

package pointcuts

import (
	"context"
	"fmt"
	"sync"
	"testing"

	. "example.com/m/check"
	"github.com/ptolemygo/ptolemygo/runtime/ptolemy"
)

type (
	//ptolemy:event
	Request func(ctx context.Context, user string) (string, error)

	//ptolemy:event replace(n)
	Query func(n int, ctx context.Context) (rows int)
)

//ptolemy:announce Request
func request(ctx context.Context, user string, body func(context.Context)) (string, error) {
	body(ctx)
	return "served " + user, nil
}

// query announces n, n-1 and so on down to 1, each under the last.
//
//ptolemy:announce Query
func query(ctx context.Context, n int) int {
	if n > 1 {
		return n + query(ctx, n-1)
	}
	return n
}

func queryOne(ctx context.Context) { query(ctx, 1) }

type (
	under    struct{}
	notUnder struct{}
	nearest  struct{}
	below    struct{}
	top      struct{}
	topLevel struct{}
	queries  struct{ name string }
)

//ptolemy:before Query && cflow(Request)
func (under) h(user string, n int) { Note(user, n) }

//ptolemy:before Query && !cflow(Request)
func (notUnder) h(n int) { Note(n) }

//ptolemy:before Query && cflow(Query{n: outer})
func (nearest) h(n, outer int) { Note(n, outer) }

//ptolemy:before Query && cflowbelow(Query{n: outer})
func (below) h(n, outer int) { Note(n, outer) }

//ptolemy:before cflowtop(Query{n: outer}) && Query
func (top) h(n, outer int) { Note(n, outer) }

//ptolemy:after Query && !cflowbelow(Query)
func (topLevel) h(rows int) { Note(rows) }

//ptolemy:before Query || Count
func (q *queries) h(n any) { Note(q.name, n) }

func TestControlFlow(t *testing.T) {
	for _, c := range []struct {
		observer any
		want     string
	}{
		{under{}, "inner 3; inner 2; inner 1; outer 1"},
		{notUnder{}, "1"},
		{nearest{}, "3 3; 2 2; 1 1; 1 1; 1 1"},
		{below{}, "2 3; 1 2"},
		{top{}, "3 3; 2 3; 1 3; 1 1; 1 1"},
		{topLevel{}, "6; 1; 1"},
	} {
		t.Run(fmt.Sprintf("%T", c.observer), func(t *testing.T) {
			Register(t, c.observer)
			request(background, "outer", func(ctx context.Context) {
				request(ctx, "inner", func(ctx context.Context) { query(ctx, 3) })
				queryOne(ctx)
			})
			queryOne(background)
			Noted(t, c.want)
		})
	}
}

func TestFrameTravelsInTheContext(t *testing.T) {
	Register(t, under{})
	var kept context.Context
	parent, cancel := context.WithCancel(context.WithValue(background, f, g))
	request(parent, "u", func(ctx context.Context) {
		kept = ctx
		var wg sync.WaitGroup
		wg.Go(func() { queryOne(context.WithoutCancel(ctx)) })
		wg.Wait()
		queryOne(background)
	})
	query(kept, 2)
	Noted(t, "u 1; u 2; u 1")
	cancel()
	<-kept.Done()
	Equal(t, kept.Value(f), any(g))
}

func TestNilContext(t *testing.T) {
	Register(t, notUnder{})
	var none context.Context
	request(none, "u", func(ctx context.Context) { Note(ctx); queryOne(ctx) })
	Noted(t, "<nil>; 1")
}

func TestFramesOnlyOnRequest(t *testing.T) {
	late := func(ctx context.Context) {
		defer ptolemy.Register(under{}).Deregister()
		queryOne(ctx)
	}
	request(background, "unseen", late)
	Noted(t, "")
	track := ptolemy.Track[Request]()
	request(background, "tracked", late)
	Noted(t, "tracked 1")
	track.Deregister()
	Keep(t, OnRequest(func(ctx context.Context, _ string, next RequestThunk) (string, error) { return next.Invoke(ctx) }))
	request(background, "handled", func(ctx context.Context) { Equal(t, ctx == background, true); late(ctx) })
	Noted(t, "")
}

func TestHandlersAreUnderTheirAnnouncement(t *testing.T) {
	Register(t, under{})
	Keep(t, OnRequest(func(ctx context.Context, _ string, next RequestThunk) (string, error) {
		queryOne(ctx)
		return next.Invoke(context.WithValue(ctx, f, g))
	}))
	request(background, "u", queryOne)
	Noted(t, "u 1; u 1")
}

func TestWith(t *testing.T) {
	Register(t, &queries{"first"})
	a, endA := ptolemy.With(background, &queries{"a"})
	low := &queries{"low"}
	b, _ := ptolemy.With(context.WithValue(a, f, g), low, ptolemy.Priority(-1))
	sibling, endSibling := ptolemy.With(background, &queries{"once"}, ptolemy.Once())
	defer endSibling.Deregister()
	Register(t, &queries{"last"})

	queryOne(background)
	count("s")
	Noted(t, "last 1; first 1; last s; first s")
	queryOne(a)
	Noted(t, "last 1; a 1; first 1")
	request(b, "u", queryOne)
	Noted(t, "last 1; a 1; first 1; low 1")
	query(sibling, 2)
	Noted(t, "last 2; once 2; first 2; last 1; first 1")
	endA.Deregister()
	queryOne(b)
	Noted(t, "last 1; first 1; low 1")
	ptolemy.Deregister(low)
	queryOne(b)
	Noted(t, "last 1; first 1")
}

func TestWithAndControlFlow(t *testing.T) {
	ctx, r := ptolemy.With(background, under{})
	Keep(t, r)
	request(ctx, "in", queryOne)
	request(background, "out", queryOne)
	request(background, "above", func(ctx context.Context) {
		ctx, r := ptolemy.With(ctx, under{})
		defer r.Deregister()
		queryOne(ctx)
	})
	Noted(t, "in 1; above 1")
}

func TestWithAndFor(t *testing.T) {
	ctx, r := ptolemy.With(background, onMoves{}, ptolemy.For(g))
	Keep(t, r)
	Note(f.move(ctx, g, 1))
	Note(f.move(ctx, f, 1))
	Note(f.move(background, g, 1))
	Noted(t, "2 <nil>; 1 <nil>; 1 <nil>")
}

func TestScope(t *testing.T) {
	Register(t, &queries{"global"}, ptolemy.Priority(-1))
	var later []func()
	for _, name := range []string{"x", "y"} {
		ptolemy.Scope(&queries{name})
		{
			later = append(later, func() { ptolemy.Announce[Count]("later") })
			if name == "y" {
				break
			}
			count("callee")
			ptolemy.Announce[Count]("outer")
			{
				ptolemy.Scope(&queries{"nested"})
				{
					ptolemy.Announce[Count]("inner")
				}
			}
		}
		ptolemy.Announce[Count]("after")
	}
	Noted(t, "global callee; x outer; global outer; nested inner; x inner; global inner; global after")
	for _, f := range later {
		f()
	}
	Noted(t, "x later; global later; y later; global later")
}

func TestScopeAlone(t *testing.T) {
	observer := func() *queries { Note("made"); return &queries{"s"} }
	ptolemy.Scope(observer())
	{
		defer Noted(t, "at the function's end")
		for range 2 {
			ptolemy.Announce[Count]("c")
		}
	}
	Noted(t, "made; s c; s c")
	Note("at the function's end")
}

func TestScopeReachesMovedBlocks(t *testing.T) {
	Keep(t, OnCount(func(_ string, next CountThunk) { next.Invoke() }))
	got := func(n int) int {
		ptolemy.Announce[Count]("outside")
		{
			ptolemy.Scope(&queries{"a"})
			{
				ptolemy.Announce[Count]("1")
				{
					ptolemy.Scope(ints{})
					{
						ptolemy.Announce[Count]("2")
						{
							ptolemy.Announce[Put[int]]("key", n)
							{
								return n
							}
						}
					}
				}
			}
		}
	}
	Equal(t, got(1), 20)
	Noted(t, "a 1; a 2")
}

type (
	anyUnder   struct{}
	underAny   struct{}
	replacing  struct{}
	twoFlows   struct{}
	placedFlow struct{}
)

//ptolemy:before any && cflowbelow(Request)
func (anyUnder) h(user string, n int) { Note(user, n) }

//ptolemy:before Query && cflow(any)
func (underAny) h(user string) { Note(user) }

//ptolemy:when Query{n: m} && cflowbelow(Query)
func (replacing) h(n int, next func(m int) int) int { Note(n); return next(1) }

//ptolemy:before Query && cflowtop(Request{user: first}) && cflow(Request{user: last})
func (twoFlows) h(first, last string) { Note(first, last) }

//ptolemy:after Query && cflow(within(request))
func (placedFlow) h(n, rows int) { Note(n, rows) }

func TestVariablesFromSeveralFrames(t *testing.T) {
	for _, c := range []struct {
		observer any
		want     string
	}{
		{anyUnder{}, "inner 3; inner 2; inner 1"},
		{underAny{}, "inner; inner; inner"},
		{replacing{}, "3"},
		{twoFlows{}, "outer inner; outer inner; outer inner"},
		{placedFlow{}, "1 1; 2 3; 3 6"},
	} {
		t.Run(fmt.Sprintf("%T", c.observer), func(t *testing.T) {
			Register(t, c.observer)
			request(background, "outer", func(ctx context.Context) {
				request(ctx, "inner", func(ctx context.Context) { query(ctx, 3) })
			})
			queryOne(background)
			Noted(t, c.want)
		})
	}
}
