package engine

import (
	"context"
	"slices"
)

// A variables boxes one variable of an announcement that is being resolved, and is
// called only for those that matter. In format 2 it counts them as a tuple does,
// and the context that a tuple leaves out travels beside it.
type variables func(int) any

func (vars variables) at(t *Type, ctx context.Context, i int) any {
	switch left := t.glue.Context; {
	case !t.glue.Records || left < 0 || i < left:
		return vars(i)
	case i == left:
		return ctx
	}
	return vars(i - 1)
}

// carrier returns what the announcement's context carries.
func (vars variables) carrier(t *Type, ctx context.Context) *carrier {
	if t.carrier >= 0 && !t.glue.Packs {
		ctx, _ = vars.at(t, ctx, t.carrier).(context.Context)
	}
	return carried(ctx)
}

// Resolve returns the typed chain for one announcement.
func Resolve(site *Site, event Instance, ctx context.Context, vars variables) any {
	if site.scope != nil {
		return resolveAfresh(site, event, ctx, vars)
	}
	// What most announcements need is ready: in the plan, a scope or a subject.
	p := site.planFor(event)
	var s *selection
	switch t := p.point.typ; {
	case len(p.subjects) == 0 && len(p.scoped) == 0:
		s = &p.selection
	case len(p.subjects) == 0:
		s = p.inScope(vars.carrier(t, ctx).scope)
	case len(p.subjects) == 1 && len(p.scoped) == 0:
		s = p.about(vars.at(t, ctx, p.subjects[0]))
	}
	switch {
	case s == nil:
		return resolveAfresh(site, event, ctx, vars)
	case s.chain != nil:
		return s.chain
	}
	return p.choose(s, ctx, vars)
}

// about returns the selection for a value of the plan's one subject variable, or
// nil if the plan is out of date.
func (p *plan) about(value any) *selection {
	s := lookUpSubject(value)
	if s == nil {
		return &p.selection
	}
	if v := s.variant(p, p.subjects[0]); v != nil {
		return &v.selection
	}
	return nil
}

// resolveAfresh is Resolve where steps come from several places, or from a lexical scope.
func resolveAfresh(site *Site, event Instance, ctx context.Context, vars variables) any {
	lexical := site.scope
	if lexical != nil {
		site = site.static
	}
	var (
		p     *plan
		base  *selection
		extra []step
		room  [8]step // for extra, which then stays on the stack
	)
	for base == nil {
		p = site.planFor(event)
		base, extra = p.forSubjects(ctx, vars, room[:0])
	}
	if len(p.scoped) > 0 {
		extra = p.appendScoped(extra, ctx, vars)
	}
	if lexical != nil {
		extra = append(extra, lexical.steps(p.point)...)
	}
	switch {
	case len(extra) == 0:
		return p.choose(base, ctx, vars)
	case len(base.steps) == 0 && alone(extra):
		if live := extra[0].reg.live.Load(); live != nil {
			return p.choose(live.alone(p, extra), ctx, vars)
		}
	}
	steps := append(extra, base.steps...)
	sortSteps(steps)
	return p.chainFor(steps, ctx, vars)
}

// choose returns a selection's chain for an announcement.
func (p *plan) choose(s *selection, ctx context.Context, vars variables) any {
	switch {
	case s.chain != nil:
		return s.chain
	case s.branches != nil:
		return s.branches.chain(p.point, s.steps, vars.carrier(p.point.typ, ctx).frame)
	}
	return p.chainFor(s.steps, ctx, vars)
}

// chainFor builds a chain for one announcement, of those steps that match it.
func (p *plan) chainFor(steps []step, ctx context.Context, vars variables) any {
	if !slices.ContainsFunc(steps, step.undecided) {
		return p.point.chain(steps)
	}
	t := p.point.typ
	values := make([]any, len(t.context))
	for i := range values {
		values[i] = vars.at(t, ctx, i)
	}
	announcement := p.point.newFrame(t.boxedRecord(values, nil))
	announcement.ended.Store(true) // a predicate cannot Return from it
	applying := make([]step, 0, len(steps))
	for _, s := range steps {
		if s.undecided() {
			offers, ok := s.residue.match(announcement, nil)
			if !ok {
				continue
			}
			s.match = &match{known(offers), s.match.subject}
		}
		applying = append(applying, s)
	}
	return p.point.chain(applying)
}

// forSubjects returns the selection for the announcement's subject, and appends
// the steps of any further subject. It returns nil if the plan is out of date.
func (p *plan) forSubjects(ctx context.Context, vars variables, extra []step) (*selection, []step) {
	base := &p.selection
	for _, variable := range p.subjects {
		s := lookUpSubject(vars.at(p.point.typ, ctx, variable))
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
