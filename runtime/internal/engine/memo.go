package engine

import (
	"maps"
	"slices"
	"sync"
	"sync/atomic"
)

// A memo is the selection at one point for the announcements in a scope. The
// innermost of the scope's registrations keeps it.
//
// It may have others' handlers in it, which must not stay alive once they are
// deregistered. So it is forgotten when one of them is.
type memo struct {
	selection
	point  *Point          // a plan's, so a new plan finds no memo
	others []*Registration // the scope's other registrations
	older  *memo
	size   int
}

// maxMemos bounds the search for a memo, and what they hold of retired plans.
const maxMemos = 32

// memosHoldGlobals is set once a memo may have a handler that is in no scope.
var memosHoldGlobals atomic.Bool

// borrowers are the registrations whose memos have the handlers of one other.
type borrowers struct {
	sync.Mutex
	exist   atomic.Bool // set before lendTo sees whether the registration has ended
	sweepAt int32
	regs    map[*Registration]struct{}
}

// inScope returns the selection for the announcements in a scope, which may be
// nil. It returns nil if that depends on their subjects.
func (p *plan) inScope(d *DynamicScope) *selection {
	// The usual scope is With's, by itself.
	if d != nil && d.outer == nil && d.only != nil {
		if live := d.only.live.Load(); live != nil && len(live.Scopes) == 0 {
			if m := live.memo(p.point, nil); m != nil {
				return &m.selection
			}
		}
	}
	return p.inScopes(d)
}

func (p *plan) inScopes(d *DynamicScope) *selection {
	var owner *registered
	var room [8]*Registration
	others := room[:0]
	for live := range d.all {
		if owner == nil {
			owner = live
		} else {
			others = append(others, live.reg)
		}
	}
	if owner == nil {
		p.missed()
		return &p.selection
	}
	if m := owner.memo(p.point, others); m != nil {
		return &m.selection
	}
	return p.memoize(owner, others)
}

func (live *registered) memo(at *Point, others []*Registration) *memo {
	for m := live.memos.Load(); m != nil; m = m.older {
		if m.point == at && slices.Equal(m.others, others) {
			return m
		}
	}
	return nil
}

func (p *plan) memoize(owner *registered, others []*Registration) *selection {
	var room [8]step
	steps := p.appendSteps(room[:0], owner)
	for _, r := range others {
		if live := r.live.Load(); live != nil {
			steps = p.appendSteps(steps, live)
		}
	}
	if len(steps) == 0 {
		p.missed()
		return &p.selection
	}
	if slices.ContainsFunc(steps, func(s step) bool { return s.entry.subject != nil }) {
		return nil
	}
	m := owner.remember(p, append(steps, p.steps...), slices.Clone(others))

	// Whoever deregisters from now on will find the memo. Look for those who already have.
	if len(p.steps) > 0 && !memosHoldGlobals.Load() {
		memosHoldGlobals.Store(true)
	}
	stale := p.retired.Load()
	for _, r := range others {
		stale = !r.lendTo(owner.reg) || stale
	}
	if stale {
		owner.memos.Store(nil)
	}
	return &m.selection
}

func (p *plan) appendSteps(steps []step, live *registered) []step {
	for _, e := range live.entries {
		if m := p.matches[e.matcher]; m != nil {
			steps = append(steps, step{e, m})
		}
	}
	return steps
}

func (live *registered) remember(p *plan, steps []step, others []*Registration) *memo {
	m := &memo{point: p.point, others: others}
	// With a chain it needs no steps, which may then stay on the caller's stack.
	if m.chain = p.fixedChain(steps); m.chain == nil {
		m.selection = p.selectSteps(slices.Clone(steps))
	}
	for {
		older := live.memos.Load()
		m.older, m.size = nil, 1
		if older != nil && older.size < maxMemos {
			m.older, m.size = older, older.size+1
		}
		if live.memos.CompareAndSwap(older, m) {
			return m
		}
	}
}

// alone reports whether the steps are of one registration, and the same for
// every announcement in its scope.
func alone(steps []step) bool {
	return !slices.ContainsFunc(steps, func(s step) bool { return s.reg != steps[0].reg || s.entry.subject != nil })
}

// alone returns the selection of such steps, where nothing else applies.
func (live *registered) alone(p *plan, steps []step) *selection {
	m := live.memo(p.point, nil)
	if m == nil {
		m = live.remember(p, steps, nil)
	}
	return &m.selection
}

// lendTo notes that a memo of the borrower has r's handlers. It reports whether r is still live.
func (r *Registration) lendTo(borrower *Registration) bool {
	live := r.live.Load()
	if live == nil {
		return false
	}
	b := &live.borrowers
	b.Lock()
	defer b.Unlock()
	if !b.exist.Swap(true) {
		b.regs = map[*Registration]struct{}{}
	}
	if len(b.regs) >= int(b.sweepAt) {
		maps.DeleteFunc(b.regs, func(r *Registration, _ struct{}) bool { return r.ended() })
		b.sweepAt = int32(2*len(b.regs) + 8)
	}
	b.regs[borrower] = struct{}{}
	return !r.ended()
}

// recall takes an ended registration's handlers out of the memos of others.
func (live *registered) recall() {
	if !live.borrowers.exist.Load() {
		return
	}
	live.borrowers.Lock()
	defer live.borrowers.Unlock()
	for r := range live.borrowers.regs {
		if borrower := r.live.Load(); borrower != nil {
			borrower.memos.Store(nil)
		}
	}
}

// forgetMemos does the same for a registration that is in no scope. Noting its
// borrowers would be a lock that every request takes.
func forgetMemos() {
	if !memosHoldGlobals.Swap(false) {
		return
	}
	for live := range allScoped {
		live.memos.Store(nil)
	}
}
