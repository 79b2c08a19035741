package engine

import (
	"context"
	"slices"
	"sync/atomic"
)

// A DynamicScope holds the registrations that a context carries.
type DynamicScope struct {
	carrier
	outer *DynamicScope
	// With makes a scope for only one registration. Any number may join one from Scoped.
	only *Registration
	regs atomic.Pointer[[]*Registration] // newest first
}

func newDynamicScope(ctx context.Context, function string) *DynamicScope {
	if ctx == nil {
		panic("ptolemy: " + function + " needs a context, not nil")
	}
	above := carried(ctx)
	d := &DynamicScope{outer: above.scope}
	d.Context, d.frame, d.scope = ctx, above.frame, d
	return d
}

// Scoped returns a context with a new scope, and the option that registers in it.
func Scoped(ctx context.Context) (context.Context, Option) {
	d := newDynamicScope(ctx, "Scoped")
	return &d.carrier, func(o *Options) { o.Scopes = append(o.Scopes, d) }
}

// With registers an observer for the announcements under the returned context.
// It is told its caller, because walking the stack from here would cost as much as all the rest.
func With[O ~func(*Options)](
	ctx context.Context, observer any, opts []O, caller uintptr,
) (context.Context, *Registration) {
	d := newDynamicScope(ctx, "With")
	live := new(registered)
	live.bindObserver(observer)
	r := newRegistration(live, observer, opts)
	r.caller = caller
	r.startScoped(live)
	d.only = r
	return &d.carrier, r
}

// add adds a registration, and drops those that have ended.
func (d *DynamicScope) add(r *Registration) {
	for {
		old, regs := d.regs.Load(), []*Registration{r}
		if old != nil {
			regs = slices.DeleteFunc(append(regs, *old...), (*Registration).ended)
		}
		if d.regs.CompareAndSwap(old, &regs) {
			return
		}
	}
}

// all yields the live registrations that see the announcements in d, the innermost first.
func (d *DynamicScope) all(yield func(*registered) bool) {
	for at := d; at != nil; at = at.outer {
		var regs []*Registration
		if at.only != nil {
			regs = []*Registration{at.only}
		} else if joined := at.regs.Load(); joined != nil {
			regs = *joined
		}
		for _, r := range regs {
			if live := r.live.Load(); live != nil && d.inside(live.Scopes) && !yield(live) {
				return
			}
		}
	}
}

// inside reports whether d is, or lies inside, each of the scopes.
func (d *DynamicScope) inside(scopes []*DynamicScope) bool {
	for _, want := range scopes {
		at := d
		for at != nil && at != want {
			at = at.outer
		}
		if at == nil {
			return false
		}
	}
	return true
}

// appendScoped appends the steps that an announcement's scopes add to a plan.
func (p *plan) appendScoped(steps []step, ctx context.Context, vars variables) []step {
	t, before := p.point.typ, len(steps)
	for live := range vars.carrier(t, ctx).scope.all {
		for _, e := range live.entries {
			m := p.matches[e.matcher]
			if m != nil && (e.subject == nil || m.subject >= 0 && vars.at(t, ctx, m.subject) == e.subject) {
				steps = append(steps, step{e, m})
			}
		}
	}
	if len(steps) == before {
		p.missed()
	}
	return steps
}
