package engine

import "slices"

// A flow is the outcome of a control-flow pointcut at one frame.
type flow struct {
	frame  *frame  // the one that matched, or nil
	offers []offer // those with no frame of their own are that one's
}

// A flowKey identifies a control-flow pointcut to a frame. It is not the Node,
// which a context would then keep alive with its predicates.
type flowKey struct {
	// fixed is set if an announcement's event and site decide whether it matches the operand.
	fixed bool
}

func newFlowKey(operand *Node) *flowKey {
	return &flowKey{fixed: operand.onlyPlaces()}
}

// onlyPlaces reports whether an announcement's event and site decide n.
func (n *Node) onlyPlaces() bool {
	if n == nil {
		return true
	}
	return !n.isFlow() && n.op != opIf && n.op != opStack && n.left.onlyPlaces() && n.right.onlyPlaces()
}

// appendOffers appends the flow's offers as the announcement a sees them.
func (f flow) appendOffers(offers []offer, a *frame) []offer {
	for _, o := range f.offers {
		if o.frame == nil && f.frame != a {
			o.frame = f.frame
		}
		offers = append(offers, o)
	}
	return offers
}

// matchFlow evaluates a control-flow pointcut at an announcement.
func (n *Node) matchFlow(a *frame) ([]offer, bool) {
	var f flow
	if n.op == opCflowBelow {
		f = n.flowAt(a.parent)
	} else {
		f = n.flowStep(a)
	}
	return f.appendOffers(nil, a), f.frame != nil
}

// flowStep combines a frame with those above it.
func (n *Node) flowStep(f *frame) flow {
	if n.op == opCflowTop {
		if above := n.flowAt(f.parent); above.frame != nil {
			return above
		}
	}
	if m := n.operandAt(f); m.ok {
		return flow{f, m.offers}
	}
	return n.flowAt(f.parent)
}

// flowAt is flowStep for a frame that may be nil. A frame remembers what it had
// to look further for, so the cost does not grow with the depth.
func (n *Node) flowAt(f *frame) flow {
	if f == nil {
		return flow{}
	}
	if known := f.flows.get(n.key); known != nil {
		return *known
	}
	found := n.flowStep(f)
	lookedFurther := f.parent != nil && (found.frame != f || n.op == opCflowTop)
	if lookedFurther || !n.key.fixed {
		f.flows.put(n.key, found)
	}
	return found
}

// An operandMatch says whether one frame matches a control-flow pointcut's operand.
type operandMatch struct {
	offers []offer
	ok     bool
}

func (n *Node) operandAt(f *frame) operandMatch {
	if known := f.point.operands.get(n.key); known != nil {
		return *known
	}
	offers, ok := n.left.match(f, nil)
	// A frame has no results yet.
	isResult := func(o offer) bool { return o.frame == nil && o.index >= len(f.point.typ.context) }
	m := operandMatch{slices.DeleteFunc(slices.Clone(offers), isResult), ok}
	if n.key.fixed {
		f.point.operands.put(n.key, m)
	}
	return m
}

// onlyFlow reports whether nothing but control flow is left to decide a residue.
func (n *Node) onlyFlow() bool {
	switch {
	case n == nil || n.op == opKnown || n.isFlow():
		return true
	case n.op == opIf || n.op == opStack:
		return false
	}
	return n.left.onlyFlow() && n.right.onlyFlow()
}

// holdsUnder evaluates such a residue for an announcement that it does not ask
// about, so that only the frames above matter.
func (n *Node) holdsUnder(f *frame) bool {
	switch n.op {
	case opKnown:
		return true
	case opNot:
		return !n.left.holdsUnder(f)
	case opAnd:
		return n.left.holdsUnder(f) && n.right.holdsUnder(f)
	case opOr:
		return n.left.holdsUnder(f) || n.right != nil && n.right.holdsUnder(f)
	case opRename:
		return n.left.holdsUnder(f)
	}
	return n.flowAt(f).frame != nil
}

// offersUnder appends what such a residue offers, given that it holds.
func (n *Node) offersUnder(f *frame, offers []offer) []offer {
	switch n.op {
	case opKnown:
		return append(offers, n.offers...)
	case opNot:
		return offers
	case opAnd:
		return n.right.offersUnder(f, n.left.offersUnder(f, offers))
	case opOr:
		side := n.left
		if n.right != nil && !side.holdsUnder(f) {
			side = n.right
		}
		return append(offers, n.whole.common(side.offersUnder(f, nil))...)
	case opRename:
		return append(offers, n.renamed(n.left.offersUnder(f, nil))...)
	}
	return n.flowAt(f).appendOffers(offers, nil)
}

// sourceOf returns where a residue has a parameter, at announcements of t that it matches.
func (n *Node) sourceOf(p *param, t *Type) source {
	var s source
	if s.search(n, p, t) && n.op == opKnown {
		s.offer = new(p.source(n.offers, t))
	}
	return s
}

// search adds the places in a conjunction, and reports whether what follows it matters too.
func (s *source) search(n *Node, p *param, t *Type) bool {
	switch {
	case n.op == opKnown || n.op == opNot:
		s.offer = p.accepted(n.offers, t)
		return s.offer == nil
	case n.op == opAnd:
		return s.search(n.left, p, t) && s.search(n.right, p, t)
	case n.isFlow() && !p.replaced:
		s.flows = append(s.flows, &flowSource{Node: n})
	}
	return n.isFlow()
}

// A flowSource is a control-flow pointcut as the source of one parameter.
type flowSource struct {
	*Node
	known cache[*Point, *offer] // by the place of the frame, if that decides
}

// accepted returns the offer of a flow that serves the parameter, or nil.
func (s *flowSource) accepted(p *param, found flow) *offer {
	at := found.frame.point
	if o := s.known.get(at); o != nil {
		return *o
	}
	o := p.accepted(found.offers, at.typ)
	if s.key.fixed {
		s.known.put(at, o)
	}
	return o
}
