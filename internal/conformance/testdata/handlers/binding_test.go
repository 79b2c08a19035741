//go:build ptolemy

package handlers

import (
	"context"
	"errors"
	"fmt"
	"path"
	"runtime"
	"testing"

	. "example.com/m/check"
	"example.com/m/ev"
	"github.com/ptolemygo/ptolemygo/runtime/ptolemy"
)

var (
	background = context.Background()
	errBlock   = errors.New("block")
	errHandler = errors.New("handler")
)

type db struct{ loads int }

//ptolemy:announce ev.Load
func (d *db) get(ctx context.Context, key string, size int) (string, error) {
	switch d.loads++; key {
	case "bad":
		return "partial", errBlock
	case "panic":
		panic("boom")
	}
	return fmt.Sprint(key, d.loads), nil
}

func get(key string) string { return All(new(db).get(background, key, 3)) }

//ptolemy:announce ev.Step
func step() {}

//ptolemy:announce ev.Calc
func calc(n int) int { return n }

//ptolemy:announce ev.Show
func show(v any) {}

type byName struct{}

//ptolemy:when ev.Load
func (byName) reordered(size any, next func(key string, ctx context.Context) (string, error), ctx interface{ Err() error }, key string) (string, error) {
	Note(size, ctx.Err(), key)
	return next(key+"!", background)
}

//ptolemy:after ev.Load
func (byName) results(err any, key, data string) { Note("after", key, data, err) }

func TestParametersMatchByName(t *testing.T) {
	Register(t, byName{})
	Equal(t, get("k"), "k!1 <nil>")
	Noted(t, "3 <nil> k; after k! k!1 <nil>")
}

type (
	onlyError    func(next func() error) error
	noResults    func(next func())
	anyOnlyError func(next func() error) error
	anyNoResults func(next func())
)

//ptolemy:when ev.Load
func (f onlyError) handle(next func() error) error { return f(next) }

//ptolemy:when ev.Load
func (f noResults) handle(next func()) { f(next) }

//ptolemy:when any
func (f anyOnlyError) handle(next func() error) error { return f(next) }

//ptolemy:when any
func (f anyNoResults) handle(next func()) { f(next) }

func TestResultsLeftOut(t *testing.T) {
	for _, c := range []struct {
		key, want string
		f         func(next func() error) error
	}{
		{"k", "k1 <nil>", func(next func() error) error { return next() }},
		{"k", "k2 <nil>", func(next func() error) error { next(); return next() }},
		{"k", "k1 handler", func(next func() error) error { next(); return errHandler }},
		{"k", " handler", func(func() error) error { return errHandler }},
		{"bad", "partial <nil>", func(next func() error) error { next(); return nil }},
	} {
		for _, o := range []any{onlyError(c.f), anyOnlyError(c.f)} {
			r := ptolemy.Register(o)
			Equal(t, get(c.key), c.want)
			r.Deregister()
		}
	}
	twice := func(next func()) { next(); next() }
	for _, o := range []any{noResults(twice), anyNoResults(twice)} {
		r := ptolemy.Register(o)
		Equal(t, get("k"), "k2 <nil>")
		Equal(t, get("bad"), "partial block")
		r.Deregister()
	}
}

func TestNoCompletedNext(t *testing.T) {
	skip, swallow := func(func() error) error { return nil }, func(next func()) { Recovered(next) }
	for name, o := range map[string]any{
		"onlyError": onlyError(skip), "anyOnlyError": anyOnlyError(skip),
		"noResults": noResults(swallow), "anyNoResults": anyNoResults(swallow),
	} {
		r := ptolemy.Register(o)
		Panics(t, func() { get("panic") }, name, "handle", "ev.Load")
		r.Deregister()
	}
}

func TestResultsLeftOutOfConcurrentRuns(t *testing.T) {
	both := func(next func()) {
		done := make(chan bool)
		go func() { next(); done <- true }()
		next()
		<-done
	}
	Register(t, anyNoResults(both))
	Register(t, noResults(both))
	got, _ := func(key string) (string, error) {
		ptolemy.Announce[ev.Load](background, key, 0)
		{
			return key, nil
		}
	}("k")
	Equal(t, got, "k")
}

type gate struct {
	name string
	err  error
}

//ptolemy:after ev.Load
func (g *gate) outside(data string, err error) { Note(g.name, "out", data, err) }

//ptolemy:before ev.Load
func (g *gate) admit() error { Note(g.name, "admit"); return g.err }

//ptolemy:after ev.Load
func (g *gate) inside() { Note(g.name, "in") }

func TestBeforeAndAfter(t *testing.T) {
	middle := &gate{name: "b"}
	Register(t, &gate{name: "c"})
	Register(t, middle)
	Register(t, &gate{name: "a"})
	for range 2 {
		middle.err = nil
		Equal(t, get("k"), "k1 <nil>")
		Noted(t, "a admit; b admit; c admit; c in; c out k1 <nil>; b in; b out k1 <nil>; a in; a out k1 <nil>")
		Panics(t, func() { get("panic") }, "boom")
		Noted(t, "a admit; b admit; c admit")
		middle.err = errHandler
		Equal(t, get("k"), " handler")
		Noted(t, "a admit; b admit; b out  handler; a in; a out  handler")
		Register(t, noResults(func(next func()) { next() }), ptolemy.Innermost())
	}
}

type quota struct{ err error }

//ptolemy:before ev.Try
func (q *quota) admit() error { return q.err }

func TestBeforeFailsANarrowerEvent(t *testing.T) {
	Register(t, &quota{errHandler})
	got := All(func() (n int, err error) {
		n = 4
		ptolemy.Announce[ev.Try]()
		{
			n++
		}
		return n + 1, nil
	}())
	Equal(t, got, "4 handler")
}

type several struct{}

//ptolemy:before ev.Step
//ptolemy:after ev.Step
//ptolemy:before ev.Calc
func (several) note(jp ptolemy.JoinPoint) { Note(jp.Event()) }

func TestSeveralDirectives(t *testing.T) {
	Register(t, several{})
	step()
	calc(1)
	Noted(t, "ev.Step; ev.Step; ev.Calc")
}

type inspector struct{}

//ptolemy:when ev.Load
func (inspector) around(jp ptolemy.JoinPoint, next func(key string)) {
	Note(jp.Event(), jp.Func(), jp.Names(), jp.Value("key"), jp.Results() == nil)
	next("new")
	Note(jp.Value("key"), jp.Value("data"), jp.Results())
}

//ptolemy:after any
func (inspector) after(point ptolemy.JoinPoint) {
	Note(ptolemy.Get[string](point, "key"), point.Value("size"), point.Value("data"), point.Value("err"))
}

func TestJoinPointValues(t *testing.T) {
	Register(t, inspector{})
	get("k")
	Noted(t, "ev.Load handlers.(*db).get [ctx key size] k true; new 3 new1 <nil>; k new1 [new1 <nil>]")
}

type locator struct{ last *ptolemy.JoinPoint }

//ptolemy:before ev.Show
func (l locator) where(jp ptolemy.JoinPoint) { *l.last = jp }

type generic[T any] struct{}

func (*generic[T]) pointer() { ptolemy.Announce[ev.Show](1) }

func (db) value() { func() { ptolemy.Announce[ev.Show](2) }() }

func genericFunc[T any]() { ptolemy.Announce[ev.Show](3) }

func TestJoinPointPlace(t *testing.T) {
	var jp ptolemy.JoinPoint
	Register(t, locator{&jp})
	_, _, line, _ := runtime.Caller(0)
	ptolemy.Announce[ev.Show](0)
	Equal(t, All(jp.Position()), All("binding_test.go", line+1))
	for _, f := range []func(){func() {}, new(generic[int]).pointer, db{}.value, genericFunc[int]} {
		f()
		Note(jp.Func(), jp.Value("v"))
	}
	Noted(t, "handlers.TestJoinPointPlace 0; handlers.(*generic).pointer 1; handlers.db.value 2; handlers.genericFunc 3")
}

// linesHere returns the lines of this file that are on the stack.
func linesHere() (lines []int) {
	pcs := make([]uintptr, 100)
	frames := runtime.CallersFrames(pcs[:runtime.Callers(2, pcs)])
	for f, more := frames.Next(); more; f, more = frames.Next() {
		if path.Base(f.File) == "binding_test.go" {
			lines = append(lines, f.Line)
		}
	}
	return lines
}

func TestStackTraces(t *testing.T) {
	ev.FirstLaw(t, func(t *testing.T) {
		base := linesHere()[0]
		at := func() { Note(linesHere()[1] - base) }
		ptolemy.Announce[ev.Step]()
		{
			at()
			ptolemy.Announce[ev.Show](func() int { at(); return 0 }())
			{
				// A comment, and a gap.

				at()
			}
			at()
		}
		type local int
		ptolemy.Announce[ev.Show](
			local(1),
		)
		{
			_ = local(0)
			at()
		}
		at()
		Noted(t, "4; 5; 9; 11; 19; 21")
	})
}

type plain struct{ name string }

func (p *plain) HandleLoad(ctx context.Context, key string, size int, next ev.LoadThunk) (string, error) {
	return next.Invoke(ctx, key+p.name)
}

// The generated API has exactly these types.
var (
	_ ev.LoadHandler                                                                                                  = (*plain)(nil)
	_ func(ev.LoadHandler, ...ptolemy.Option) *ptolemy.Registration                                                   = ev.RegisterLoad
	_ func(func(context.Context, string, int, ev.LoadThunk) (string, error), ...ptolemy.Option) *ptolemy.Registration = ev.OnLoad
	_ func(ev.LoadThunk, context.Context, string) (string, error)                                                     = ev.LoadThunk.Invoke
)

//ptolemy:event
type private func(n int)

type privateObserver struct{}

func (privateObserver) handlePrivate(n int, next privateThunk) { Note("private", n) }

func TestGeneratedAPI(t *testing.T) {
	a := &plain{"a"}
	Keep(t, ev.RegisterLoad(a, ptolemy.Priority(1)))
	Keep(t, ev.RegisterLoad(&plain{"b"}))
	Keep(t, ev.OnLoad((&plain{"c"}).HandleLoad, ptolemy.Once()))
	Equal(t, get("k"), "kacb1 <nil>")
	ptolemy.Deregister(a)
	Equal(t, get("k"), "kb1 <nil>")
	Panics(t, func() { ev.RegisterLoad(nil) }, "nil", "ev.Load")
	Panics(t, func() { ev.OnLoad(nil) }, "nil", "ev.Load")

	var h privateHandler = privateObserver{}
	Keep(t, registerPrivate(h))
	ptolemy.Announce[private](1)
	Noted(t, "private 1")
}
