package engine

import (
	"reflect"
	"slices"
	"sync/atomic"
)

// A step is an entry that can apply at a site.
type step struct {
	*entry
	*match
}

// undecided reports whether each announcement must ask if the step applies.
func (s step) undecided() bool { return s.residue.op != opKnown }

func (s step) once() bool { return s.reg.once }

// A selection is a list of steps, outermost first.
type selection struct {
	steps []step
	// chain is the event's typed chain for the steps, or nil if it depends on the announcement.
	chain any
	// branches, if set, has the chains that the frames above choose between.
	branches *branches
}

// A plan is what the registry means for one event type at one site. It is
// immutable but for the bookkeeping in cached, and is retired by any change.
type plan struct {
	selection // the registrations with no subject and no scope
	point     *Point
	generic   bool                // the site may have plans for other instantiations
	matches   map[*matcher]*match // for the bindings with subjects or scopes
	subjects  []int               // the variables to look up as subjects
	scoped    []*matcher          // those for which the context may bring more steps

	retired atomic.Bool
	cached  map[*subject]struct{} // those that hold a selection made from this plan
}

// planFor returns the site's current plan for an event type.
func (s *Site) planFor(event Instance) *plan {
	if plans := s.plans.Load(); plans != nil && !(*plans)[0].generic {
		return (*plans)[0]
	}
	if p := s.current(reflect.TypeOf(event)); p != nil {
		return p
	}
	return s.makePlan(TypeOf(event))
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

func (s *Site) makePlan(t *Type) *plan {
	mu.Lock()
	defer mu.Unlock()
	if p := s.current(t.goType); p != nil {
		return p
	}
	p := newPlan(newPoint(t, s))
	t.event.plans = append(t.event.plans, p)
	plans := []*plan{p}
	if old := s.plans.Load(); old != nil {
		plans = append(plans, *old...)
	}
	s.plans.Store(&plans)
	if p.chain != nil && len(p.subjects) == 0 && len(p.scoped) == 0 {
		s.fixed.CompareAndSwap(nil, p)
	}
	return p
}

func newPlan(at *Point) *plan {
	p := &plan{point: at, generic: at.typ.event.Generic}
	for m := range at.typ.event.matchers {
		at.framed = at.framed || m.wantsFrame(at)
		found := m.at(at)
		if found == nil {
			continue
		}
		for e := range m.global.all() {
			p.steps = append(p.steps, step{e, found})
		}
		scoped := m.scoped.open.Load() && at.typ.carrier >= 0
		about := !m.subjects.empty() && found.subject >= 0 && mayBePointer(at.typ.typeAt(found.subject))
		if !scoped && !about {
			continue
		}
		if p.matches == nil {
			p.matches = map[*matcher]*match{}
		}
		p.matches[m] = found
		if scoped {
			p.scoped = append(p.scoped, m)
		}
		if about && !slices.Contains(p.subjects, found.subject) {
			p.subjects = append(p.subjects, found.subject)
		}
	}
	p.selection = p.selectSteps(p.steps)
	return p
}

func mayBePointer(t reflect.Type) bool {
	return t.Kind() == reflect.Pointer || t.Kind() == reflect.Interface
}

// selectSteps sorts steps, and returns them with their chain or their branches, if they have either.
func (p *plan) selectSteps(steps []step) selection {
	if chain := p.fixedChain(steps); chain != nil {
		return selection{steps: steps, chain: chain}
	}
	if p.point.framed || slices.ContainsFunc(steps, step.once) {
		return selection{steps: steps}
	}
	return selection{steps: steps, branches: newBranches(steps)}
}

// fixedChain sorts steps, and builds their chain if it is the same for every announcement.
func (p *plan) fixedChain(steps []step) any {
	sortSteps(steps)
	if slices.ContainsFunc(steps, func(s step) bool { return s.undecided() || s.once() }) {
		return nil
	}
	return p.point.chain(steps)
}

// retire withdraws the plan. All of a site's plans belong to one event, so
// they go together.
func (p *plan) retire() {
	p.retired.Store(true)
	p.point.site.fixed.Store(nil)
	p.point.site.plans.Store(nil)
	for s := range p.cached {
		s.forget()
	}
}

// active reports whether an announcement could run a handler or leave a frame.
func (p *plan) active() bool {
	inScopes := func(m *matcher) bool { return !m.scoped.empty() }
	return len(p.steps) > 0 || p.point.framed || len(p.subjects) > 0 || slices.ContainsFunc(p.scoped, inScopes)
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
