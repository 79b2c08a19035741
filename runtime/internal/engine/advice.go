package engine

import "slices"

// ValueAdvice is advice that a program builds at run time.
type ValueAdvice func(Invocation) []any

// BindAdvice adds advice as a binding. Named is the function that listings show.
func BindAdvice(b *Binder, pointcut *Node, advice ValueAdvice, named any) {
	*b.entries = append(*b.entries, &entry{key: pointcut, advice: advice, receiver: named, Binding: Binding{Pointcut: pointcut}})
}

// An Invocation is an announcement as advice sees it: the join point, and the
// rest of the chain.
type Invocation struct {
	JoinPoint JoinPoint
	next      Next
}

// run calls advice, and checks what it returns.
func (in Invocation) run(advice ValueAdvice) []any {
	return in.JoinPoint.point.typ.conformResults(advice(in))
}

// Proceed runs the rest of the chain.
func (in Invocation) Proceed() []any { return in.next(in.JoinPoint.context()) }

// Replace returns the invocation with another value for a variable.
func (in Invocation) Replace(name string, value any) Invocation {
	jp := in.JoinPoint
	t, o := jp.point.typ, jp.locate(name)
	if o.frame != nil && o.frame != jp.point {
		panic("ptolemy: cannot replace " + name + ": it belongs to the enclosing " + o.frame.typ.event.Name)
	}
	if !t.replaceable(o.index) {
		panic("ptolemy: cannot replace " + name + ": " + t.event.Name + " does not list it in replace(...)")
	}
	values := slices.Clone(jp.context())
	values[o.index] = t.conform(o.index, value)
	in.JoinPoint = jp.point.joinPoint(values, jp.offers)
	return in
}

// Through returns the invocation with advice put before the rest of its chain.
func (in Invocation) Through(advice ValueAdvice) Invocation {
	jp, next := in.JoinPoint, in.next
	in.next = func(values []any) []any {
		return Invocation{jp.point.joinPoint(values, jp.offers), next}.run(advice)
	}
	return in
}
