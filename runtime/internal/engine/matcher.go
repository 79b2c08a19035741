package engine

import (
	"reflect"
	"slices"
	"sync"
)

// matchers maps the key of each binding that is in use to its *matcher. It is
// changed under the lock, and a registration in a scope reads it without.
var matchers sync.Map

// A matcher is what all registrations of one binding have in common. Matching
// is done once for it, so many observers, subjects or scopes of one type cost
// no more than one.
type matcher struct {
	key      any
	pointcut *Node
	asks     []*Node
	// params are the variables that the handler takes, and then those that its
	// next replaces, or the results that its end takes.
	params  []param
	results []reflect.Type // that a when handler gives, or a before handler's error

	isValue       bool // advice or a start as a value
	steers        bool // the handler could keep the block from running exactly once
	givesContext  bool // a directive's handler returns a context with its end
	seesJoinPoint bool
	renames       bool // the pointcut gives some variable another name
	// lingers is set if it may stay in use after its last scoped entry has gone.
	// Frames must stop at once, and a predicate may hold anything.
	lingers bool

	users    int // entries, and others that keep the matcher in use
	global   roster[*entry]
	subjects roster[*entry] // those registered with For
	events   []*Event
	scoped   census
}

// A param is a variable as a handler declares it.
type param struct {
	name       string
	typ        reflect.Type
	result     bool // a named result would do
	onlyResult bool // and nothing else would
	replaced   bool
}

// accepts reports whether the variable of t at an index can serve as p.
func (p *param) accepts(t *Type, i int) bool {
	typ := t.typeAt(i)
	if p.replaced {
		return t.replaceable(i) && typ == p.typ
	}
	if isResult := i >= len(t.context); isResult && !p.result || !isResult && p.onlyResult {
		return false
	}
	return typ == p.typ || typ.AssignableTo(p.typ)
}

// source returns the offer that serves a parameter at an announcement of t. The
// first of that name does, unless it came from any and has another type, or is
// to be replaced and belongs to an enclosing frame.
func (p *param) source(offers []offer, t *Type) offer {
	if o := p.accepted(offers, t); o != nil {
		return *o
	}
	o, _ := find(offers, p.name)
	return o
}

func (p *param) accepted(offers []offer, t *Type) *offer {
	for i := range offers {
		o, owner := &offers[i], t
		if o.name != p.name || o.frame != nil && p.replaced {
			continue
		}
		if o.frame != nil {
			owner = o.frame.point.typ
		}
		if p.accepts(owner, o.index) {
			return o
		}
	}
	return nil
}

// matcherFor returns the matcher that is in use for the bindings with a key, or else a new one.
func matcherFor(b *Binding, key any) *matcher {
	if m, ok := matchers.Load(key); ok {
		return m.(*matcher)
	}
	return newMatcher(b, key)
}

// newMatcher reads what a binding needs from its handler's signature. It panics
// if the binding could never work, so it is called outside the lock.
func newMatcher(b *Binding, key any) *matcher {
	m := &matcher{key: key}
	_, m.isValue = key.(valueKey)
	m.seesJoinPoint = m.isValue || b.takesJoinPoint()
	if b.Func != nil {
		m.readSignature(b)
	}
	m.steers = b.Kind == When || len(m.results) > 0
	b.Pointcut.walk(requireWoven)
	if m.steers {
		RequireOrdinary(b.Pointcut, "a when handler, or a before handler that returns error")
	}
	m.pointcut = b.Pointcut.needing(m.params)
	m.asks = m.pointcut.asks()
	m.pointcut.walk(func(n *Node) { m.renames = m.renames || n.op == opRename })
	m.lingers = len(m.asks) == 0 && m.pointcut.onlyPlaces()
	return m
}

func (m *matcher) readSignature(b *Binding) {
	signature := reflect.TypeOf(b.Func)
	receivers := signature.NumIn() - len(b.Params)
	var replaced []param
	for i, name := range b.Params {
		switch typ := signature.In(receivers + i); name {
		case "":
		case "next":
			for j, name := range b.Replaces {
				replaced = append(replaced, param{name: name, typ: typ.In(j), replaced: true})
			}
		default:
			m.params = append(m.params, param{name: name, typ: typ, result: b.Kind == After})
		}
	}
	m.params = append(m.params, replaced...)
	if b.Start == nil {
		m.results = slices.Collect(signature.Outs())
		return
	}
	m.givesContext = signature.NumOut() == 2
	end := signature.Out(signature.NumOut() - 1)
	for i, name := range b.Ends {
		if name != "" {
			m.params = append(m.params, param{name: name, typ: end.In(i), result: true, onlyResult: true})
		}
	}
}

func requireWoven(n *Node) {
	if n.op == opEvent && n.event.Unwoven {
		panic("ptolemy: " + n.event.Name + " is announced by //ptolemy:at, which takes effect only for events of " +
			"the main modules in a program built by ptolemygo build, run, test or install; this one was not")
	}
}

// RequireOrdinary panics if a pointcut selects an observed event by name, for a
// handler that could steer it.
func RequireOrdinary(pointcut *Node, handler string) {
	pointcut.announced(func(n *Node) {
		if n.event.Observed {
			panic("ptolemy: " + n.event.Name + " cannot have " + handler + ": " + observedContract +
				"; use Watch, or a before or after handler")
		}
	})
}

func (m *matcher) givesOnlyError() bool { return len(m.results) == 1 && m.results[0] == errorType }

// acquire puts the entry's matcher in use, or gives it the one that has come
// into use for its binding meanwhile.
func (e *entry) acquire() {
	found, inUse := matchers.LoadOrStore(e.matcher.key, e.matcher)
	m := found.(*matcher)
	e.matcher = m
	m.users++
	if inUse {
		return
	}
	m.candidates(func(event *Event) {
		if m.consider(event) {
			event.changed()
		}
	})
}

func (m *matcher) release() {
	m.users--
	if m.users > 0 {
		return
	}
	matchers.Delete(m.key)
	for _, e := range m.events {
		delete(e.matchers, m)
		e.changed()
	}
	m.events = nil
}

// candidates visits at least the events that the matcher could touch.
func (m *matcher) candidates(visit func(*Event)) {
	for _, n := range append([]*Node{m.pointcut}, m.asks...) {
		roots, bounded := n.roots()
		if !bounded {
			for _, e := range allEvents {
				visit(e)
			}
			return
		}
		for _, root := range roots {
			root.family(visit)
		}
	}
}

// consider ties the matcher to an event that it could match or ask about, and
// reports whether that is news.
func (m *matcher) consider(e *Event) bool {
	if _, tied := e.matchers[m]; tied || e.hiddenFrom(m.pointcut) {
		return false
	}
	matches := m.pointcut.possible(e, true) && !(m.steers && e.Observed) && (e.typ == nil || m.fits(e.typ))
	asked := (e.typ == nil || e.typ.carrier >= 0) &&
		slices.ContainsFunc(m.asks, func(n *Node) bool { return n.possible(e, true) })
	if !matches && !asked {
		return false
	}
	e.matchers[m] = struct{}{}
	m.events = append(m.events, e)
	return true
}

// fits reports whether what the handler returns suits t. The compiler has
// checked the results for the events that the pointcut names.
func (m *matcher) fits(t *Type) bool {
	switch {
	case m.steers && t.event.Observed, m.givesContext && t.carrier < 0:
		return false
	case len(m.results) == 0 || m.pointcut.named(t) != nil:
		return true
	case m.givesOnlyError():
		return t.endsInError()
	}
	return slices.Equal(m.results, t.results)
}

func (m *matcher) changed() {
	for _, e := range m.events {
		e.changed()
	}
}

// A match is a matcher as it applies at one site.
type match struct {
	residue *Node
	subject int // index of the variable that For looks at, or -1
}

// at matches against a plan's point. It returns nil if the binding cannot apply there.
func (m *matcher) at(p *Point) *match {
	t := p.typ
	residue := m.pointcut.residue(p, true)
	if residue == nil || !m.fits(t) || t.event.hiddenFrom(m.pointcut) {
		return nil
	}
	named := m.pointcut.named(t)
	if named == nil {
		named = t
	}
	return &match{residue, slices.Index(t.event.Context, named.subject())}
}

// wantsFrame reports whether announcements at p must leave frames for the binding.
func (m *matcher) wantsFrame(p *Point) bool {
	return p.typ.carrier >= 0 && slices.ContainsFunc(m.asks, func(n *Node) bool { return n.residue(p, true) != nil })
}
