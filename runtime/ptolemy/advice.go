package ptolemy

import (
	"slices"

	"github.com/ptolemygo/ptolemygo/runtime/internal/engine"
)

// Advice is a wrapping handler as a value. It returns the event's results, one
// value for each; a wrong number or type panics.
type Advice func(Call) []any

func (a Advice) untyped() engine.ValueAdvice {
	if a == nil {
		panic("ptolemy: nil Advice")
	}
	return func(in engine.Invocation) []any { return a(callOf(in)) }
}

// A Call is an announcement as advice sees it.
type Call struct {
	JoinPoint
	in engine.Invocation
}

func callOf(in engine.Invocation) Call { return Call{JoinPoint(in.JoinPoint()), in} }

// Next runs the rest of the chain and the block, and returns their results.
// Advice may call it any number of times, or not at all.
func (c Call) Next() []any {
	c.require("Call.Next")
	return c.in.Proceed()
}

// Replace returns a call whose Next passes on another value for a replaceable
// variable; c is unchanged. It panics if the name or the value's type is wrong.
func (c Call) Replace(name string, value any) Call {
	c.require("Call.Replace")
	return callOf(c.in.Replace(name, value))
}

// Fail returns results that hold err last and zero values before it. It panics
// if the event's last result is not an error.
func (c Call) Fail(err error) []any {
	c.require("Call.Fail")
	results, ok := engine.ZeroResults(engine.JoinPoint(c.JoinPoint))
	if !ok {
		panic("ptolemy: " + c.Event() + " cannot fail: its last result is not an error")
	}
	results[len(results)-1] = err
	return results
}

// Compose returns advice that runs the given advice, the first outermost.
func Compose(advice ...Advice) Advice {
	var inner []engine.ValueAdvice
	for _, a := range slices.Backward(advice) {
		inner = append(inner, a.untyped())
	}
	return func(c Call) []any {
		c.require("composed advice")
		in := c.in
		for _, a := range inner {
			in = in.Through(a)
		}
		return in.Proceed()
	}
}

// Advise registers advice for the announcements that a pointcut matches. It takes
// its place in the chain as a when handler would, but boxes values and allocates.
//
// It panics if the pointcut selects an observed event by name, and passes over
// those that it would reach in other ways. [Watch] sees them.
func Advise(pointcut Pointcut, advice Advice, opts ...Option) *Registration {
	return (*Registration)(engine.Register(Bind(pointcut, advice), opts))
}

// Bind returns an observer with one binding, for [With] or [Scope].
// [Advise] is Bind followed by [Register].
func Bind(pointcut Pointcut, advice Advice) any {
	engine.RequireOrdinary(pointcut.node(), "advice")
	return &bound{pointcut.node(), advice.untyped(), advice}
}

type bound struct {
	pointcut *engine.Node
	untyped  engine.ValueAdvice
	advice   Advice
}

// PtolemyBindings makes it an observer.
func (b *bound) PtolemyBindings(binder *engine.Binder) {
	engine.BindAdvice(binder, b.pointcut, b.untyped, b.advice)
}
