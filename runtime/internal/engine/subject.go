package engine

import (
	"reflect"
	"slices"
	"sync"
	"sync/atomic"
)

// subjects maps each pointer given to For to its *subject. Announcements read
// it without the lock.
var subjects sync.Map

// A subject holds the entries registered for one pointer.
type subject struct {
	entries  roster[*entry]
	variants atomic.Pointer[[]*variant]
}

// A variant is a plan with the steps of one subject merged in.
type variant struct {
	selection
	plan     *plan
	variable int
	own      []step
}

// updateSubject adds an entry to its subject, or removes it.
func updateSubject(e *entry, add bool) {
	found, ok := subjects.Load(e.subject)
	if !ok {
		found = new(subject)
		subjects.Store(e.subject, found)
	}
	s := found.(*subject)
	s.forget()
	if add {
		s.entries.add(&e.seats.inSubject, e)
		return
	}
	if s.entries.remove(&e.seats.inSubject); s.entries.empty() {
		subjects.Delete(e.subject)
	}
}

// forget drops the subject's variants.
func (s *subject) forget() {
	if variants := s.variants.Swap(nil); variants != nil {
		for _, v := range *variants {
			delete(v.plan.cached, s)
		}
	}
}

// lookUpSubject returns the subject that v is, or nil.
func lookUpSubject(v any) *subject {
	// Anything but a pointer could be unhashable.
	if v == nil || reflect.TypeOf(v).Kind() != reflect.Pointer {
		return nil
	}
	if s, ok := subjects.Load(v); ok {
		return s.(*subject)
	}
	return nil
}

// variant returns the plan as it is for the subject in the given variable, or
// nil if the plan has been retired meanwhile.
func (s *subject) variant(p *plan, variable int) *variant {
	if v := s.current(p, variable); v != nil {
		return v
	}
	mu.Lock()
	defer mu.Unlock()
	if p.retired.Load() {
		return nil
	}
	if v := s.current(p, variable); v != nil {
		return v
	}
	v := &variant{plan: p, variable: variable}
	for e := range s.entries.all() {
		if m := p.matches[e.matcher]; m != nil && m.subject == variable {
			v.own = append(v.own, step{e, m})
		}
	}
	v.selection = p.selectSteps(slices.Concat(p.steps, v.own))
	if s.entries.empty() {
		return v // it left the table meanwhile, and must not be kept
	}
	variants := []*variant{v}
	if old := s.variants.Load(); old != nil {
		variants = append(variants, *old...)
	}
	s.variants.Store(&variants)
	if p.cached == nil {
		p.cached = map[*subject]struct{}{}
	}
	p.cached[s] = struct{}{}
	return v
}

func (s *subject) current(p *plan, variable int) *variant {
	if variants := s.variants.Load(); variants != nil {
		for _, v := range *variants {
			if v.plan == p && v.variable == variable {
				return v
			}
		}
	}
	return nil
}
