package engine

import (
	"reflect"
	"slices"
	"sync/atomic"
)

// Resolve returns the typed chain for one announcement. Value returns a
// context variable by its index, and is called only for those that matter.
func Resolve(site *Site, event Instance, value func(int) any) any {
	scope := site.scope
	if scope != nil {
		site = site.static
	}
	var (
		p     *plan
		base  *selection
		extra []step
	)
	for base == nil {
		p = site.planFor(event)
		base, extra = p.forSubjects(value)
	}
	var context carrier
	if i := p.point.typ.carrier; i >= 0 && (p.scoped || base.chain == nil || scope != nil || extra != nil) {
		context = carried(value(i))
	}
	if p.scoped {
		extra = context.scopes.appendSteps(extra, p, value)
	}
	if scope != nil {
		extra = append(extra, scope.steps(p.point)...)
	}
	if len(extra) == 0 && base.chain != nil {
		return base.chain
	}

	steps := base.steps
	if len(extra) > 0 {
		steps = append(extra, steps...)
		sortSteps(steps)
	}
	at := &Point{typ: p.point.typ, site: site, parent: context.frame, live: true}
	at.values = make([]any, len(at.typ.context))
	for i := range at.values {
		at.values[i] = value(i)
	}
	return at.chain(steps, p.framed)
}

// forSubjects returns the selection for the announcement's subject, and the
// steps of any further subject. It returns nil if the plan is out of date.
func (p *plan) forSubjects(value func(int) any) (base *selection, extra []step) {
	base = &p.selection
	for _, variable := range p.subjects {
		s := lookUpSubject(value(variable))
		if s == nil {
			continue
		}
		switch v := s.variant(p, variable); {
		case v == nil:
			return nil, nil
		case base == &p.selection:
			base = &v.selection
		default:
			extra = append(extra, v.own...)
		}
	}
	return base, extra
}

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
		s := steps[0]
		adapter := s.adapterFor(p.typ)
		if n := groupSize(steps, adapter); n > 1 {
			links = append(links, group(steps[:n], adapter))
			steps = steps[n:]
			continue
		}
		steps = steps[1:]
		offers, ok := s.residue.match(p, nil)
		switch {
		case !ok:
		case s.reg.once:
			if token == nil {
				token = new(claim)
			}
			links = append(links, Step{Boxed: s.reg.onlyOnce(token, s.boxed(p, offers))})
		case adapter == nil:
			links = append(links, Step{Boxed: s.boxed(p, offers)})
		case adapter.At != nil:
			links = append(links, Step{Kind: s.Kind, Typed: adapter.At(p)})
		default:
			links = append(links, Step{Kind: s.Kind, Typed: adapter.Func})
		}
	}
	return p.typ.build(links)
}

func (e *entry) adapterFor(t *Type) *Adapter {
	for i := range e.Typed {
		if reflect.TypeOf(e.Typed[i].Event) == t.goType {
			return &e.Typed[i]
		}
	}
	return nil
}

// groupSize returns how many of the first steps one loop can serve.
func groupSize(steps []step, adapter *Adapter) int {
	if adapter == nil || adapter.Group == nil || steps[0].residue.op != opKnown {
		return 0
	}
	n := slices.IndexFunc(steps, func(s step) bool { return s.key != steps[0].key || s.override != nil || s.reg.once })
	if n < 0 {
		return len(steps)
	}
	return n
}

func group(steps []step, adapter *Adapter) Step {
	observers := make([]any, len(steps))
	for i, s := range steps {
		observers[i] = s.receiver
	}
	kind := steps[0].Kind
	if kind == After {
		slices.Reverse(observers)
	}
	return Step{Kind: kind, Typed: adapter.Group(observers)}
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
