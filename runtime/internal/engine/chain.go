package engine

import (
	"reflect"
	"slices"
	"sync/atomic"
)

// A claim identifies an announcement to a Once registration. It is not the
// Point, which the registration would then keep alive with all its values.
type claim struct{ _ byte }

// chain builds the typed chain of those steps that match at p.
func (p *Point) chain(steps []step, framed bool) any {
	links := make([]Step, 0, len(steps)+1)
	if framed {
		links = append(links, Step{Boxed: p.leaveFrame})
	}
	var token *claim
	for len(steps) > 0 {
		s, n := steps[0], groupSize(steps)
		var group []step
		group, steps = steps[:n], steps[n:]
		offers, ok := s.residue.match(p, nil)
		switch {
		case !ok:
		case s.reg.once:
			if token == nil {
				token = new(claim)
			}
			links = append(links, Step{Boxed: s.reg.onlyOnce(token, s.boxed(p, offers))})
		default:
			links = p.appendGroup(links, group, offers)
		}
	}
	return p.typ.assemble(links)
}

// groupSize returns how many of the first steps are the same binding on
// observers of one type, and are sure to apply together.
func groupSize(steps []step) int {
	return max(1, leading(steps, func(s step) bool {
		return s.shape == steps[0].shape && s.override == nil && !s.reg.once && !s.undecided()
	}))
}

// appendGroup appends the links for a group of steps that match: one loop if
// it can.
func (p *Point) appendGroup(links []Step, group []step, offers []offer) []Step {
	kind := group[0].Kind
	if len(group) > 1 {
		if adapter, from := group[0].adapter(p, offers); adapter != nil && adapter.Group != nil {
			observers := make([]any, len(group))
			for i, s := range group {
				observers[i] = s.receiver
			}
			if kind == After {
				slices.Reverse(observers)
			}
			return append(links, Step{Kind: kind, Typed: adapter.Group(observers), ancestor: from})
		}
	}
	for _, s := range group {
		switch adapter, from := s.adapter(p, offers); {
		case adapter == nil:
			links = append(links, s.untyped(p, offers))
		case adapter.At != nil:
			links = append(links, Step{Kind: kind, Typed: adapter.At(p)})
		default:
			links = append(links, Step{Kind: kind, Typed: adapter.Func, ancestor: from})
		}
	}
	return links
}

// untyped returns the link for a handler that has no adapter for p.
func (e *entry) untyped(p *Point, offers []offer) Step {
	if e.Bare != nil && p.typ.glue.Bare != nil {
		before, after := p.typ.glue.Bare(e.Bare)
		if e.Kind == After {
			return Step{Kind: After, Typed: after}
		}
		// A chain takes no error from before handlers where its last result is a type parameter.
		if reflect.TypeOf(before).NumOut() >= len(e.shape.results) {
			return Step{Kind: Before, Typed: before}
		}
	}
	return Step{Boxed: e.boxed(p, offers)}
}

// adapter returns the typed way to the entry's handler at p, or nil, and the
// ancestor that it is typed for, unless that is the announced event itself.
func (e *entry) adapter(p *Point, offers []offer) (*Adapter, *Type) {
	if adapter := e.adapterFor(p.typ); adapter != nil {
		return adapter, nil
	}
	for t := p.typ; t.glue.Inherit[e.Kind] != nil; {
		t = t.base.Load()
		// An ancestor's join point would lack the announced event's variables.
		if adapter := e.adapterFor(t); adapter != nil && adapter.At == nil && e.shape.readsAs(t, p, offers) {
			return adapter, t
		}
	}
	return nil, nil
}

func (e *entry) adapterFor(t *Type) *Adapter {
	for i := range e.Typed {
		if reflect.TypeOf(e.Typed[i].Event) == t.goType {
			return &e.Typed[i]
		}
	}
	return nil
}

// readsAs reports whether the offers at p give the handler the very variables
// that an announcement of the ancestor would.
func (s *shape) readsAs(ancestor *Type, p *Point, offers []offer) bool {
	if s.renames {
		return false
	}
	differs := func(v param) bool {
		i, o := ancestor.index(v.name), v.source(offers, p)
		if i < len(ancestor.context) {
			return i < 0 || o.frame != nil || o.index != p.typ.index(v.name)
		}
		return o.frame != nil || o.index-len(p.typ.context) != i-len(ancestor.context)
	}
	return !slices.ContainsFunc(s.params, differs) && !slices.ContainsFunc(s.replaces, differs)
}

// onlyOnce lets advice run once, if the announcement with the given token is
// the first to reach the registration.
func (r *Registration) onlyOnce(token *claim, advice Advice) Advice {
	var ran atomic.Bool
	return func(values []any, next Next) []any {
		if r.winner.CompareAndSwap(nil, token) {
			Deregister(r)
		}
		if r.winner.Load() != token || ran.Swap(true) {
			return next(values)
		}
		return advice(values, next)
	}
}
