package engine

import (
	"context"
	"reflect"
	"slices"
)

// This file has the slow ways from a turn to a handler, which box every value.

// A Call is the turn of a handler whose adapter is of format 1.
type Call struct {
	wrap  Wrap
	given []any // what the handler returned
}

// handleBoxed runs an adapter of format 1.
func handleBoxed(t Turn) *Record {
	c := &Call{wrap: Wrap{Turn: t}}
	t.link.Binding.Boxed(c)
	return c.outcome()
}

// outcome returns what a general adapter would.
func (c *Call) outcome() *Record {
	w := &c.wrap
	onlyError := w.link.matcher.givesOnlyError()
	var err error
	if onlyError {
		err, _ = c.given[0].(error)
	}
	switch {
	case w.link.Kind != When:
		return w.Refuse(err)
	case onlyError:
		return w.Fail(err)
	case len(c.given) == 0:
		return w.Pass()
	}
	return w.Return(c.given...)
}

// Arg returns the handler's i'th variable, not counting next and the join point.
func (c *Call) Arg(i int) any { return ArgValue(c.wrap.Turn, i) }

// Next runs the rest of the chain with the handler's replacements, and returns
// as many of the last results as the handler has.
func (c *Call) Next(replacements ...any) []any {
	t, m := c.wrap.Turn, c.wrap.link.matcher
	first := len(m.params) - len(replacements)
	if len(replacements) == 1 && first == t.link.replacedContextArg {
		ctx, _ := replacements[0].(context.Context)
		t = c.wrap.NextWith(first, ctx)
	} else {
		for i, v := range replacements {
			t = t.With(first+i, v)
		}
		t = c.wrap.Next(t)
	}
	typ := t.link.point.typ
	return t.outcome.values(typ, len(typ.context)+len(typ.results)-len(m.results), len(m.results))
}

// Return records the handler's results.
func (c *Call) Return(results ...any) { c.given = results }

// JoinPointOf returns the call's join point.
func JoinPointOf(c *Call) JoinPoint {
	if c.wrap.link.Kind == When {
		return JoinPointIn(&c.wrap)
	}
	return JoinPointAt(c.wrap.Turn)
}

// Method returns the method that overrides the handler, or else the handler.
func Method[F any](c *Call, handler F) F {
	if o := c.wrap.link.override; o != nil {
		return o.Func().(F)
	}
	return handler
}

// handleOverride and startOverride run the method that overrides a handler.
// Its general adapter cannot: if that might call another method, the closure
// for next would always be on the heap.
func handleOverride(t Turn) *Record {
	c := &Call{wrap: Wrap{Turn: t}}
	c.given = c.callOverride()
	return c.outcome()
}

func startOverride(t Turn) (ctx context.Context, end any) {
	results := (&Call{wrap: Wrap{Turn: t}}).callOverride()
	if len(results) == 2 {
		ctx, _ = results[0].(context.Context)
	}
	return ctx, results[len(results)-1]
}

func (c *Call) callOverride() []any {
	l := c.wrap.link
	method := reflect.ValueOf(l.override.Func())
	var args []reflect.Value
	variables := 0
	for i, name := range l.Params {
		switch typ := method.Type().In(i); name {
		case "":
			args = append(args, reflect.ValueOf(JoinPointOf(c)).Convert(typ))
		case "next":
			args = append(args, reflect.MakeFunc(typ, func(replacements []reflect.Value) []reflect.Value {
				return reflected(slices.Collect(typ.Outs()), c.Next(unreflected(replacements)...))
			}))
		default:
			arg, _ := assign(typ, c.Arg(variables))
			args = append(args, arg)
			variables++
		}
	}
	return unreflected(method.Call(args))
}

func reflected(types []reflect.Type, values []any) []reflect.Value {
	out := make([]reflect.Value, len(values))
	for i, v := range values {
		out[i], _ = assign(types[i], v)
	}
	return out
}

func unreflected(values []reflect.Value) []any {
	out := make([]any, len(values))
	for i, v := range values {
		out[i] = v.Interface()
	}
	return out
}

// A plain handler is written against the API of one event, t. These methods run
// it where it has no typed way: under Once, and for a proxy or some children of t.
// The pointcut's offers begin with t's variables, in t's order.

func (t *Type) plainVariables(turn Turn) (offers []offer, values []any) {
	offers = turn.link.offered.offers[:len(t.context)]
	values = make([]any, len(offers))
	for i, o := range offers {
		values[i] = o.convert(turn.record.value(turn.link.point.typ, o.index))
	}
	return offers, values
}

func (t *Type) handlePlain(turn Turn) *Record {
	l, announced := turn.link, turn.link.point.typ
	offers, values := t.plainVariables(turn)
	return turn.record.withResults(announced, t.glue.Call(l.plain, values, func(replaced []any) []any {
		r := turn.record
		for i, o := range offers {
			if t.replaceable(i) && !same(replaced[i], values[i]) {
				r = r.with(announced, o.index, announced.conform(o.index, replaced[i]))
			}
		}
		return l.pass(r, nil, nil).results(announced)
	}))
}

func (t *Type) startPlain(turn Turn) (context.Context, any) {
	_, values := t.plainVariables(turn)
	return t.glue.Start(turn.link.plain, values)
}

func (t *Type) endPlain(turn Turn, end any) {
	t.glue.End(end, turn.outcome.results(turn.link.point.typ))
}
