package engine

import (
	"reflect"
	"slices"
	"sync"
)

// A Step is a part of a chain, as an event's glue gets it. It has one of Typed,
// Links and Boxed.
type Step struct {
	Kind Kind
	// Packed is set if Typed takes the variables as one tuple.
	Packed bool
	// Starts is set if Typed returns an end.
	Starts bool
	// Typed is an adapter. Unless it is packed, its type is the one that the
	// event's chain holds for Kind. End is as in [Adapter].
	Typed, End any

	Links *Link  // for format 2
	Boxed Advice // the same, for format 1

	ancestor *Type // set while Typed is still for that event
}

// chain builds the typed chain of steps that are known to apply at p.
//
// A step whose residue is still undecided reads frames. Only the first record of
// an announcement knows those as they were when it began, and only that has the
// announcement's own frame. So such a step, and all those outside it, are links.
// But a typed adapter can find the frames in a context that nobody has replaced.
func (p *Point) chain(steps []step) any {
	linked, mayBeReplaced := 0, false
	for i, s := range steps {
		if p.framed && s.matcher.seesJoinPoint {
			linked = i + 1
		} else if s.undecided() {
			if a := s.adapterFor(p.typ); a == nil || a.ReadsFrames && mayBeReplaced {
				linked = i + 1
			}
		}
		mayBeReplaced = mayBeReplaced || s.Kind == When || s.Start != nil
	}
	b := builders.Get().(*builder)
	defer b.recycle()
	b.point = p
	if p.framed {
		b.addLink(&Link{point: p})
	}
	for _, s := range steps[:linked] {
		b.addGeneral(s)
	}
	if linked > 0 && !p.framed {
		b.parts[0].Links.findsFrame = true
	}
	for steps = steps[linked:]; len(steps) > 0; {
		n := groupSize(steps)
		b.addGroup(steps[:n])
		steps = steps[n:]
	}
	return p.typ.assemble(b.parts)
}

// A builder collects the parts of one chain.
type builder struct {
	point *Point
	parts []Step
	last  *Link  // the newest link
	token *token // for Once
}

// builders spares an allocation for each request, whose scope builds its own chains.
var builders = sync.Pool{New: func() any { return new(builder) }}

func (b *builder) recycle() {
	clear(b.parts)
	b.point, b.parts, b.last, b.token = nil, b.parts[:0], nil, nil
	builders.Put(b)
}

// groupSize returns how many of the first steps are the same binding on
// observers of one type.
func groupSize(steps []step) int {
	return max(1, Leading(steps, func(s *step) bool {
		return s.match == steps[0].match && s.override == nil && !s.once()
	}))
}

// Leading returns how many of the first items pass a test.
func Leading[T any](items []T, test func(*T) bool) int {
	for i := range items {
		if !test(&items[i]) {
			return i
		}
	}
	return len(items)
}

// addGroup adds a group of steps: as one loop if it can.
func (b *builder) addGroup(group []step) {
	if len(group) > 1 && b.addTyped(group) {
		return
	}
	for i, s := range group {
		if !b.addTyped(group[i:i+1]) && !b.addBare(s) {
			b.addGeneral(s)
		}
	}
}

// addTyped adds the part that reaches a group through a typed adapter, and reports whether it has one.
func (b *builder) addTyped(group []step) bool {
	s, t := group[0], b.point.typ
	adapter, from := s.adapter(t)
	if adapter == nil || s.once() {
		return false
	}
	var typed any
	switch {
	case len(group) > 1 && adapter.Group == nil, s.override != nil && adapter.Override == nil:
		return false
	case len(group) > 1:
		typed = adapter.Group(observersOf(group))
	case s.override != nil:
		typed = adapter.Override(s.override.observer)
	case adapter.ReadsFrames && !s.undecided():
		return false // this announcement has been matched, and its step has the frames
	case adapter.ReadsFrames:
		at := newPoint(t, b.point.site)
		at.reader = b.point.newLink(s)
		typed = adapter.For(s.receiver, at)
	case adapter.For != nil:
		typed = adapter.For(s.receiver, b.point)
	case adapter.At != nil:
		typed = adapter.At(b.point)
	default:
		typed = adapter.Func
	}
	if !adapter.Packed {
		b.parts = append(b.parts, Step{Kind: s.Kind, Typed: typed, ancestor: from})
		return true
	}
	part := Step{Kind: s.Kind, Packed: true, Starts: s.Start != nil, Typed: typed, End: adapter.End}
	part, ok := t.inheritPacked(from, part)
	if ok {
		b.parts = append(b.parts, part)
	}
	return ok
}

// observersOf returns the observers of a group in the order that they are called.
func observersOf(group []step) []any {
	observers := make([]any, len(group))
	for i, s := range group {
		observers[i] = s.receiver
	}
	if group[0].Kind == After {
		slices.Reverse(observers)
	}
	return observers
}

// addBare adds the part for a handler that takes nothing, and reports whether the event can call one.
func (b *builder) addBare(s step) bool {
	t, handler := b.point.typ, s.Bare
	if s.override != nil || s.once() || t.glue.Bare == nil || handler == nil && s.BareFor == nil {
		return false
	}
	if handler == nil {
		handler = s.BareFor(s.receiver)
	}
	typed, after := t.glue.Bare(handler)
	if s.Kind == After {
		typed = after
	}
	// A chain takes no error from before handlers where its last result is a type parameter.
	if typed == nil || reflect.TypeOf(typed).NumOut() < len(s.matcher.results) {
		return false
	}
	b.parts = append(b.parts, Step{Kind: s.Kind, Typed: typed, Packed: t.event.Observed})
	return true
}

// addGeneral adds a step that is reached through a record.
func (b *builder) addGeneral(s step) {
	l := b.point.newLink(s)
	if s.once() {
		if b.token == nil {
			b.token = new(token)
		}
		l.once = &once{reg: s.reg, token: b.token}
	}
	b.addLink(l)
}

func (b *builder) addLink(l *Link) {
	if n := len(b.parts); n > 0 && b.parts[n-1].Links != nil {
		b.last.next = l
	} else {
		b.parts = append(b.parts, Step{Links: l})
	}
	b.last = l
}

// adapter returns the typed way from t to the step's handler, or nil, and the
// event that it is typed for: t or an ancestor.
func (s step) adapter(t *Type) (*Adapter, *Type) {
	if adapter := s.adapterFor(t); adapter != nil {
		return adapter, t
	}
	// An ancestor's join point would lack the announced event's variables.
	if s.matcher.seesJoinPoint || s.undecided() {
		return nil, nil
	}
	positional := true
	for from := t; from.base.Load() != nil; {
		positional = positional && from.glue.Inherit[s.Kind] != nil
		from = from.base.Load()
		adapter := s.adapterFor(from)
		if adapter != nil && (positional || adapter.Packed) && s.matcher.readsAs(from, t, s.residue.offers) {
			return adapter, from
		}
	}
	return nil, nil
}

// adapterFor returns the entry's adapter that is typed for t, or nil. One that
// was generated before the event was, or the other way round, may not suit it.
func (e *entry) adapterFor(t *Type) *Adapter {
	for i := range e.Typed {
		a := &e.Typed[i]
		suits := a.Packed && t.glue.Packs || !a.Packed && !t.event.Observed
		overrides := e.override == nil || a.Override != nil
		// A type argument may be a context, and come before the one that the adapter takes for the first.
		findsFrames := !a.ReadsFrames || !t.event.Generic || t.glue.Packs
		if reflect.TypeOf(a.Event) == t.goType && suits && overrides && findsFrames {
			return a
		}
	}
	return nil
}

// readsAs reports whether the offers of an announcement of t give the handler
// the very variables that one of the ancestor would.
func (m *matcher) readsAs(ancestor, t *Type, offers []offer) bool {
	differs := func(v param) bool {
		i, o := ancestor.index(v.name), v.source(offers, t)
		if i < len(ancestor.context) {
			return i < 0 || o.frame != nil || o.index != t.index(v.name)
		}
		return o.frame != nil || o.index-len(t.context) != i-len(ancestor.context)
	}
	return !m.renames && !slices.ContainsFunc(m.params, differs)
}

// assemble returns t's typed chain of some parts, whose slice it reuses.
// Neighbours that are typed for an ancestor become one part, so that an
// announcement pays once for the way there and back.
func (t *Type) assemble(parts []Step) any {
	inherited := func(s *Step) bool { return s.ancestor != nil && s.ancestor != t }
	own := Leading(parts, func(s *Step) bool { return !inherited(s) && (s.Links == nil || t.glue.Records) })
	for rest := parts[own:]; len(rest) > 0; own++ {
		s, n := rest[0], 1
		switch {
		case s.Links != nil && !t.glue.Records:
			s = Step{Boxed: s.Links.Boxed()}
		case !inherited(&rest[0]):
		case s.Kind == When:
			n = Leading(rest, inherited)
			s.Typed = t.glue.Inherit[When](t.base.Load().assemble(rest[:n]))
		default:
			s.Typed = t.inherit(s.ancestor, s.Kind, s.Typed)
		}
		parts[own], rest = s, rest[n:]
	}
	return t.glue.Build(parts[:own])
}

// inherit returns a before or after handler that is typed for an ancestor as one for t.
func (t *Type) inherit(ancestor *Type, kind Kind, handler any) any {
	if t == ancestor {
		return handler
	}
	return t.glue.Inherit[kind](t.base.Load().inherit(ancestor, kind, handler))
}

// inheritPacked is inherit for a packed part. It reports whether it could be done.
func (t *Type) inheritPacked(ancestor *Type, part Step) (Step, bool) {
	if t == ancestor {
		return part, true
	}
	if !t.glue.Packs || t.glue.InheritPacked == nil {
		return Step{}, false
	}
	part, ok := t.base.Load().inheritPacked(ancestor, part)
	if !ok {
		return Step{}, false
	}
	return t.glue.InheritPacked(part)
}
