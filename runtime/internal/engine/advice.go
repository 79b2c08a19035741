package engine

import "context"

// ValueAdvice is advice that a program builds at run time.
type ValueAdvice func(Invocation) []any

// A valueKey identifies the advice, or the starts, that have one pointcut.
type valueKey struct {
	pointcut *Node
	kind     Kind
}

// BindAdvice adds advice as a binding. Named is the function that listings show.
func BindAdvice(b *Binder, pointcut *Node, advice ValueAdvice, named any) {
	b.addValue(&Binding{Pointcut: pointcut, Handle: advice.adapter()}, named)
}

func (b *Binder) addValue(binding *Binding, named any) {
	b.add(binding, matcherFor(binding, valueKey{binding.Pointcut, binding.Kind}), named)
}

func (advice ValueAdvice) adapter() func(Turn) *Record {
	return func(t Turn) *Record {
		return t.record.withResults(t.link.point.typ, advice(Invocation{t.link, t.record}))
	}
}

// An Invocation is an announcement as advice sees it, with the rest of the chain.
type Invocation struct {
	link   *Link
	record *Record
}

// JoinPoint returns the announcement.
func (in Invocation) JoinPoint() JoinPoint { return JoinPoint{point: in.link.point, record: in.record} }

// Proceed runs the rest of the chain.
func (in Invocation) Proceed() []any {
	if in.link.next == nil {
		// The record stays free for the results that the advice gives.
		return in.record.storage.ProceedBoxed(in.record.ctx)
	}
	return in.link.next.Run(in.record, nil).results(in.link.point.typ)
}

// Replace returns the invocation with another value for a variable.
func (in Invocation) Replace(name string, value any) Invocation {
	t, o := in.link.point.typ, in.JoinPoint().locate(name)
	if o.frame != nil {
		panic("ptolemy: cannot replace " + name + ": it belongs to the enclosing " + o.frame.point.typ.event.Name)
	}
	if !t.replaceable(o.index) {
		panic("ptolemy: cannot replace " + name + ": " + t.event.Name + " does not list it in replace(...)")
	}
	in.record = in.record.with(t, o.index, t.conform(o.index, value))
	return in
}

// Through returns the invocation with advice put before the rest of its chain.
func (in Invocation) Through(advice ValueAdvice) Invocation {
	point := in.link.point
	inner := &Link{entry: &entry{Binding: &Binding{Handle: advice.adapter()}}, point: point, next: in.link.next}
	in.link = &Link{point: point, next: inner}
	return in
}

// BindStart adds a start as a binding. J is a join point as the start knows it,
// and named is the function that listings show.
func BindStart[J ~joinPoint](
	b *Binder, pointcut *Node, start func(context.Context, J) (context.Context, func(J)), named any,
) {
	b.addValue(&Binding{
		Kind: Before, Pointcut: pointcut,
		Start: func(t Turn) (context.Context, any) {
			given := t.record.ctx
			if given == nil {
				given = context.Background()
			}
			ctx, end := start(given, J(JoinPointAt(t)))
			if t.record.ctx == nil && ctx == context.Background() {
				ctx = nil // a context that was announced as nil stays so
			}
			if end == nil {
				return ctx, nil
			}
			return ctx, end
		},
		End: func(t Turn, end any) { end.(func(J))(J(JoinPointAt(t))) },
	}, named)
}
