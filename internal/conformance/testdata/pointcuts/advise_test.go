package pointcuts

import (
	"context"
	"testing"

	. "example.com/m/check"
	"github.com/ptolemygo/ptolemygo/runtime/ptolemy"
)

var onQuery, onRequest = ptolemy.On[Query](), ptolemy.On[Request]()

func noting(names ...string) ptolemy.Advice {
	return func(c ptolemy.Call) []any {
		var values []any
		for _, name := range names {
			values = append(values, c.Value(name))
		}
		Note(values...)
		return c.Next()
	}
}

func TestAdviceReplacesAndComposes(t *testing.T) {
	add := func(k int) ptolemy.Advice {
		return func(c ptolemy.Call) []any {
			results := c.Replace("m", ptolemy.Get[int](c.JoinPoint, "m")*10+k).Next()
			return []any{results[0].(int)*10 + k, nil}
		}
	}
	Keep(t, ptolemy.Advise(ptolemy.On[Move]().Rename("n", "m"), ptolemy.Compose(add(4), ptolemy.Compose(), add(5))))
	Equal(t, changes(), "1 24554 34554")
	Keep(t, ptolemy.Advise(ptolemy.Within("pointcuts.change"), func(c ptolemy.Call) []any { return c.Fail(errHandler) }))
	Equal(t, All(change(f, 1)), "0 handler")
}

func TestPredicates(t *testing.T) {
	admin := ptolemy.If(func(jp ptolemy.JoinPoint) bool { return jp.Value("user") == "admin" })
	direct := ptolemy.If(func(jp ptolemy.JoinPoint) bool {
		outer, ok := jp.Enclosing()
		return ok && outer.Event() == "pointcuts.Request"
	})
	Keep(t, ptolemy.Track[Query]())
	Keep(t, ptolemy.Advise(onQuery.And(ptolemy.Cflow(onRequest.And(admin))).And(direct), noting("user", "n")))
	request(background, "guest", queryOne)
	request(background, "admin", func(ctx context.Context) {
		query(ctx, 2)
		request(ctx, "guest", queryOne)
	})
	Noted(t, "admin 2; admin 1")
}

func TestEveryInstantiationAsAValue(t *testing.T) {
	Keep(t, ptolemy.Advise(ptolemy.OnEvery[Put[bool]]().And(ptolemy.Not(ptolemy.On[Put[int]]())), noting("v")))
	put("", 1)
	put("", "s")
	putInt("", 2)
	putAll("", []int{3})
	Noted(t, "s; [3]")
}

func TestStackPatterns(t *testing.T) {
	for _, c := range []struct {
		pointcut ptolemy.Pointcut
		want     string
	}{
		{ptolemy.Stack(onQuery, onRequest), "3"},
		{ptolemy.Stack(onQuery, onQuery), "2; 1; 1"},
		{ptolemy.Stack(onQuery, ptolemy.Repeat(onQuery), onRequest), "3; 2; 1"},
		{ptolemy.Stack(onQuery, ptolemy.Repeat(ptolemy.Seq(onQuery, onQuery)), onRequest), "3; 1"},
		{ptolemy.Stack(onQuery, ptolemy.Alt(onRequest, ptolemy.Seq(onQuery, onRequest))), "3; 2"},
		{ptolemy.Stack(ptolemy.Repeat(ptolemy.Repeat(ptolemy.Seq())), onQuery, onQuery, onQuery), "1"},
		{ptolemy.Stack(ptolemy.Alt()), ""},
	} {
		r := ptolemy.Advise(onQuery.And(c.pointcut), noting("n"))
		request(background, "u", func(ctx context.Context) { query(ctx, 3) })
		query(background, 2)
		Noted(t, c.want)
		r.Deregister()
	}
}

// enclosing returns the outermost frame.
func enclosing(jp ptolemy.JoinPoint) ptolemy.JoinPoint {
	for outer, ok := jp.Enclosing(); ok; outer, ok = outer.Enclosing() {
		jp = outer
	}
	return jp
}

func TestReturnFromEnclosing(t *testing.T) {
	Keep(t, ptolemy.Advise(onQuery.And(ptolemy.Cflow(onRequest)), func(c ptolemy.Call) []any {
		enclosing(c.JoinPoint).Return("early", errHandler)
		return nil
	}))
	got := All(request(background, "outer", func(ctx context.Context) {
		defer Note("deferred")
		request(ctx, "inner", queryOne)
		Note("not reached")
	}))
	Equal(t, got, "early handler")
	Noted(t, "deferred")

	var kept context.Context
	got = All(request(background, "u", func(ctx context.Context) {
		kept = ctx
		done := make(chan bool)
		go func() {
			defer close(done)
			Panics(t, func() { queryOne(ctx) }, "pointcuts.Request", "goroutine")
		}()
		<-done
	}))
	Equal(t, got, "served u <nil>")
	Panics(t, func() { queryOne(kept) }, "pointcuts.Request", "ended")
}

// These hide a wrong type from the compiler, which would report it.
func on[E any]()    { ptolemy.On[E]() }
func track[E any]() { ptolemy.Track[E]() }

func TestAdviceMistakes(t *testing.T) {
	for _, c := range []struct {
		advice ptolemy.Advice
		want   string
	}{
		{noting("nn"), "nn"},
		{noting("rows"), "rows"},
		{func(c ptolemy.Call) []any { ptolemy.Get[string](c.JoinPoint, "n"); return nil }, "variable n"},
		{func(c ptolemy.Call) []any { return c.Replace("nn", 1).Next() }, "nn"},
		{func(c ptolemy.Call) []any { return c.Replace("n", "one").Next() }, "variable n"},
		{func(c ptolemy.Call) []any { return c.Replace("n", nil).Next() }, "variable n"},
		{func(c ptolemy.Call) []any { return c.Replace("rows", 1).Next() }, "rows"},
		{func(c ptolemy.Call) []any { return []any{"one"} }, "rows"},
		{func(c ptolemy.Call) []any { return nil }, "result"},
		{func(c ptolemy.Call) []any { return c.Fail(errHandler) }, "error"},
	} {
		r := ptolemy.Advise(onQuery, c.advice)
		Panics(t, func() { queryOne(background) }, "pointcuts.Query", c.want)
		r.Deregister()
	}
	Panics(t, func() { onQuery.Rename("nn", "m") }, "pointcuts.Query", "nn")
	Panics(t, func() { ptolemy.Cflow(ptolemy.On[Count]()) }, "pointcuts.Count", "context.Context")
	Panics(t, on[func()], "func()", "event")
	Panics(t, func() { ptolemy.Advise(ptolemy.Pointcut{}, ptolemy.Call.Next) }, "Pointcut")
	Panics(t, track[Count], "pointcuts.Count", "context.Context")
	Panics(t, func() { ptolemy.Advise(onQuery, nil) }, "nil")

	Keep(t, ptolemy.Advise(onRequest, func(c ptolemy.Call) []any { return c.Replace("user", "x").Next() }))
	Panics(t, func() { request(background, "u", queryOne) }, "pointcuts.Request", "user")
}

func TestGetRefusesNilAsANumber(t *testing.T) {
	Keep(t, ptolemy.Advise(ptolemy.On[Change](), func(c ptolemy.Call) []any {
		ptolemy.Get[int](c.JoinPoint, "fe")
		return c.Next()
	}))
	Panics(t, func() { change(nil, 1) }, "pointcuts.Change", "fe")
}
