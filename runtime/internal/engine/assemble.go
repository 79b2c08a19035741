package engine

import "slices"

// assemble returns t's typed chain of some links, whose slice it reuses.
// Neighbours that are boxed, or typed for an ancestor, become one link, so that
// an announcement pays once for the way there and back.
func (t *Type) assemble(links []Step) any {
	inherited := func(s Step) bool { return s.ancestor != nil && s.ancestor != t }
	own := links[:0]
	for len(links) > 0 {
		s, n := links[0], 1
		switch {
		case s.Boxed != nil:
			n = leading(links, func(s Step) bool { return s.Boxed != nil })
			for _, inner := range links[1:n] {
				s.Boxed = nest(s.Boxed, inner.Boxed)
			}
		case !inherited(s):
		case s.Kind == When:
			n = leading(links, inherited)
			s.Typed = t.glue.Inherit[When](t.base.Load().assemble(links[:n]))
		default:
			s.Typed = t.inherited(s.ancestor, s.Kind, s.Typed)
		}
		own, links = append(own, s), links[n:]
	}
	return t.glue.Build(own)
}

// leading returns how many of the first items pass a test.
func leading[T any](items []T, test func(T) bool) int {
	if n := slices.IndexFunc(items, func(item T) bool { return !test(item) }); n >= 0 {
		return n
	}
	return len(items)
}

func nest(outer, inner Advice) Advice {
	return func(values []any, next Next) []any {
		return outer(values, func(values []any) []any { return inner(values, next) })
	}
}

// inherited returns a before or after handler that is typed for an ancestor as one for t.
func (t *Type) inherited(ancestor *Type, kind Kind, handler any) any {
	if t == ancestor {
		return handler
	}
	return t.glue.Inherit[kind](t.base.Load().inherited(ancestor, kind, handler))
}
