package engine

import (
	"reflect"
	"slices"
)

// A step is an entry that can apply at a site.
type step struct {
	*entry
	*match
}

// undecided reports whether each announcement must ask if the step applies.
func (s step) undecided() bool { return s.residue.op != opKnown }

// A selection is a list of steps, outermost first.
type selection struct {
	steps []step
	// chain is the event's typed chain for the steps, or nil if each
	// announcement must make its own.
	chain any
	// branches, if set, has the chains that the frames above choose between.
	branches *branches
}

// A plan is what the registry means for one event type at one site. It is
// immutable but for the bookkeeping in cached, and is retired by any change.
type plan struct {
	selection // the registrations with no subject and no scope
	point     *Point
	framed    bool              // announcements leave a frame
	matches   map[*shape]*match // for the shapes with subjects or scopes
	subjects  []int             // the variables to look up as subjects
	scoped    bool              // the context may bring more steps

	retired bool
	cached  map[*subject]struct{} // those that hold a selection made from this plan
}

// planFor returns the site's current plan for an event type.
func (s *Site) planFor(event Instance) *plan {
	goType := reflect.TypeOf(event)
	if p := s.current(goType); p != nil {
		return p
	}
	t := TypeOf(event)
	mu.Lock()
	defer mu.Unlock()
	if p := s.current(goType); p != nil {
		return p
	}
	p := newPlan(&Point{typ: t, site: s})
	t.event.plans = append(t.event.plans, p)
	plans := []*plan{p}
	if old := s.plans.Load(); old != nil {
		plans = append(plans, *old...)
	}
	s.plans.Store(&plans)
	if p.chain != nil && len(p.subjects) == 0 && !p.scoped {
		s.fixed.CompareAndSwap(nil, p)
	}
	return p
}

func (s *Site) current(goType reflect.Type) *plan {
	if plans := s.plans.Load(); plans != nil {
		for _, p := range *plans {
			if p.point.typ.goType == goType {
				return p
			}
		}
	}
	return nil
}

func newPlan(at *Point) *plan {
	p := &plan{point: at}
	for s := range at.typ.event.shapes {
		p.framed = p.framed || s.wantsFrame(at)
		m := s.at(at)
		if m == nil {
			continue
		}
		for e := range s.global.all() {
			p.steps = append(p.steps, step{e, m})
		}
		scoped := s.scoped > 0 && at.typ.carrier >= 0
		about := s.subjects > 0 && m.subject >= 0 && mayBePointer(at.typ.typeAt(m.subject))
		if !scoped && !about {
			continue
		}
		if p.matches == nil {
			p.matches = map[*shape]*match{}
		}
		p.matches[s] = m
		p.scoped = p.scoped || scoped
		if about && !slices.Contains(p.subjects, m.subject) {
			p.subjects = append(p.subjects, m.subject)
		}
	}
	p.selection = p.selectSteps(p.steps)
	return p
}

func mayBePointer(t reflect.Type) bool {
	return t.Kind() == reflect.Pointer || t.Kind() == reflect.Interface
}

// selectSteps sorts steps, and builds their chain if it is the same for every
// announcement.
func (p *plan) selectSteps(steps []step) selection {
	sortSteps(steps)
	needsFrame := func(s step) bool { return s.undecided() || s.seesJoinPoint() }
	switch {
	case p.framed && slices.ContainsFunc(steps, needsFrame), slices.ContainsFunc(steps, func(s step) bool { return s.reg.once }):
		return selection{steps: steps}
	case slices.ContainsFunc(steps, step.undecided):
		return selection{steps: steps, branches: newBranches(steps)}
	}
	return selection{steps: steps, chain: p.point.chain(steps, p.framed)}
}

// retire withdraws the plan. All of a site's plans belong to one event, so
// they go together.
func (p *plan) retire() {
	p.retired = true
	p.point.site.fixed.Store(nil)
	p.point.site.plans.Store(nil)
	for s := range p.cached {
		s.forget()
	}
}

// active reports whether an announcement could run a handler or leave a frame.
func (p *plan) active() bool {
	return len(p.steps) > 0 || p.framed || len(p.matches) > 0
}

// Active reports whether announcing an event at a site could run a handler or
// leave a frame. A nil site stands for any.
func Active(site *Site, event Instance) bool {
	if site == nil {
		t := TypeOf(event)
		if !t.event.Active() {
			return false
		}
		site = &t.anywhere
	}
	if site.scope == nil {
		return site.planFor(event).active()
	}
	p := site.static.planFor(event)
	return p.active() || len(site.scope.steps(p.point)) > 0
}
