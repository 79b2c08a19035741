package engine

import "slices"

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
		room  [8]step // for extra, which then stays on the stack
	)
	for base == nil {
		p = site.planFor(event)
		base, extra = p.forSubjects(value, room[:0])
	}
	var context carrier
	if i := p.point.typ.carrier; i >= 0 && (p.scoped || base.chain == nil || scope != nil || len(extra) > 0) {
		context = carried(value(i))
	}
	if p.scoped {
		extra = context.scopes.appendSteps(extra, p, value)
	}
	if scope != nil {
		extra = append(extra, scope.steps(p.point)...)
	}

	steps := base.steps
	switch {
	case len(extra) > 0 && len(steps) == 0 && !p.framed && alone(extra):
		return extra[0].reg.chainAt(p.point, extra)
	case len(extra) > 0:
		steps = append(extra, steps...)
		sortSteps(steps)
	case base.chain != nil:
		return base.chain
	case base.branches != nil:
		if chain := base.branches.chain(p.point, steps, context.frame); chain != nil {
			return chain
		}
	}
	if !p.framed && !slices.ContainsFunc(steps, step.undecided) {
		return p.point.chain(steps, false)
	}
	at := &Point{typ: p.point.typ, site: site, parent: context.frame, live: true}
	at.values = make([]any, len(at.typ.context))
	for i := range at.values {
		at.values[i] = value(i)
	}
	return at.chain(steps, p.framed)
}

// forSubjects returns the selection for the announcement's subject, and appends
// the steps of any further subject. It returns nil if the plan is out of date.
func (p *plan) forSubjects(value func(int) any, extra []step) (*selection, []step) {
	base := &p.selection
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
