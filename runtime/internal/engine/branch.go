package engine

import (
	"slices"
	"sync/atomic"
)

// maxTests bounds the table of a branches, which doubles with each test.
const maxTests = 6

// A branches memoizes the chains of steps that only control flow decides, at a
// site that leaves no frame. No pointcut asks about such an announcement, so
// the tests read only the frames above it, and need none of its values.
type branches struct {
	tests  []*match
	chains []atomic.Pointer[any] // by the outcomes of the tests, as bits
}

// newBranches returns nil if the steps need too many tests, or other kinds.
func newBranches(steps []step) *branches {
	var tests []*match
	for _, s := range steps {
		if !s.undecided() || slices.Contains(tests, s.match) {
			continue
		}
		if len(tests) == maxTests || !s.residue.onlyFlow() {
			return nil
		}
		tests = append(tests, s.match)
	}
	return &branches{tests, make([]atomic.Pointer[any], 1<<len(tests))}
}

// chain returns the chain for an announcement at p under a frame.
func (b *branches) chain(p *Point, steps []step, above *frame) any {
	outcomes := 0
	for i, test := range b.tests {
		if test.residue.holdsUnder(above) {
			outcomes |= 1 << i
		}
	}
	if taken := b.chains[outcomes].Load(); taken != nil {
		return *taken
	}
	chain := b.build(p, steps, outcomes)
	b.chains[outcomes].Store(new(chain))
	return chain
}

func (b *branches) build(p *Point, steps []step, outcomes int) any {
	var applying []step
	for _, s := range steps {
		i := slices.Index(b.tests, s.match)
		if i >= 0 && outcomes&(1<<i) == 0 {
			continue
		}
		// A handler that needs nothing of the frames need not find them again.
		if offers, all := s.residue.settled(); i >= 0 && (all || s.matcher.servedBy(offers, p.typ)) {
			s.match = &match{known(offers), s.match.subject}
		}
		applying = append(applying, s)
	}
	return p.chain(applying)
}

// settled returns the offers with which those of a residue begin whenever it
// matches, and whether there are no others.
func (n *Node) settled() (offers []offer, all bool) {
	switch n.op {
	case opKnown, opNot:
		return n.offers, true
	case opAnd:
		left, all := n.left.settled()
		if !all {
			return left, false
		}
		right, all := n.right.settled()
		return join(left, right), all
	}
	return nil, false
}

// servedBy reports whether the offers have all that the handler takes or replaces.
// Advice may ask for any name.
func (m *matcher) servedBy(offers []offer, t *Type) bool {
	return !m.isValue && !slices.ContainsFunc(m.params, func(v param) bool {
		return !slices.ContainsFunc(offers, func(o offer) bool { return o.name == v.name && v.accepts(t, o.index) })
	})
}
