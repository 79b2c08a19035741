package engine

import (
	"reflect"
	"slices"
)

// shapes holds the shapes that are in use, by their key.
var shapes = map[any]*shape{}

// A shapeKey identifies a directive, in one instantiation of its type.
type shapeKey struct {
	signature reflect.Type
	pkg, name string
	ordinal   int
}

// A shape is what all registrations of one binding have in common. Matching is
// done once for the shape, so many observers, subjects or scopes of one type
// cost no more than one.
type shape struct {
	key      any
	kind     Kind
	pointcut *Node
	asks     []*Node
	params   []param // the variables that the handler takes
	replaces []param
	results  []reflect.Type
	renames  bool // the pointcut gives some variable another name
	untyped  bool // advice as a value: it fits every event

	users    int // entries, and others that keep the shape alive
	global   roster[*entry]
	limited  roster[*entry] // those with a subject or a scope, for listings
	subjects int            // entries registered with For
	scoped   int            // entries registered with With
	events   []*Event
}

// A param is a variable as a handler declares it.
type param struct {
	name     string
	typ      reflect.Type
	result   bool // a named result would do
	replaced bool
}

// accepts reports whether the variable of t at an index can serve as p.
func (p param) accepts(t *Type, i int) bool {
	if p.replaced {
		return t.replaceable(i) && t.typeAt(i) == p.typ
	}
	return (p.result || i < len(t.context)) && t.typeAt(i).AssignableTo(p.typ)
}

// newShape reads the shape of an entry from its handler's signature.
func newShape(e *entry) *shape {
	s := &shape{key: e.key, kind: e.Kind, untyped: e.Func == nil}
	if !s.untyped {
		signature := reflect.TypeOf(e.Func)
		s.results = slices.Collect(signature.Outs())
		receivers := signature.NumIn() - len(e.Params)
		for i, name := range e.Params {
			typ := signature.In(receivers + i)
			switch name {
			case "":
			case "next":
				for j, name := range e.Replaces {
					s.replaces = append(s.replaces, param{name: name, typ: typ.In(j), replaced: true})
				}
			default:
				s.params = append(s.params, param{name: name, typ: typ, result: e.Kind == After})
			}
		}
	}
	s.pointcut = e.Pointcut.needing(slices.Concat(s.params, s.replaces))
	s.asks = s.pointcut.asks()
	s.pointcut.walk(func(n *Node) { s.renames = s.renames || n.op == opRename })
	return s
}

// acquire gives the entry its shape, which it shares if it can.
func (e *entry) acquire() {
	s := shapes[e.key]
	if s == nil {
		s = newShape(e)
		shapes[e.key] = s
		s.candidates(func(event *Event) {
			if s.consider(event) {
				event.changed()
			}
		})
	}
	s.users++
	e.shape = s
}

func (s *shape) release() {
	if s.users--; s.users > 0 {
		return
	}
	delete(shapes, s.key)
	for _, e := range s.events {
		delete(e.shapes, s)
		e.changed()
	}
}

// candidates visits at least the events that the shape could touch.
func (s *shape) candidates(visit func(*Event)) {
	for _, n := range append([]*Node{s.pointcut}, s.asks...) {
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

// consider ties the shape to an event that it could match or ask about, and
// reports whether that is news.
func (s *shape) consider(e *Event) bool {
	if _, tied := e.shapes[s]; tied {
		return false
	}
	matches := s.pointcut.possible(e, true) && (e.typ == nil || s.fits(e.typ))
	asked := (e.typ == nil || e.typ.carrier >= 0) &&
		slices.ContainsFunc(s.asks, func(n *Node) bool { return n.possible(e, true) })
	if !matches && !asked {
		return false
	}
	e.shapes[s] = struct{}{}
	s.events = append(s.events, e)
	return true
}

// fits reports whether the handler's results suit t. The compiler has checked
// that for the events that the pointcut names.
func (s *shape) fits(t *Type) bool {
	switch {
	case s.untyped || len(s.results) == 0 || s.pointcut.named(t) != nil:
		return true
	case len(s.results) == 1 && s.results[0] == errorType:
		return t.endsInError()
	}
	return slices.Equal(s.results, t.results)
}

func (s *shape) changed() {
	for _, e := range s.events {
		e.changed()
	}
}

// A match is a shape as it applies at one site.
type match struct {
	residue *Node
	subject int // index of the variable that For looks at, or -1
}

// at matches the shape against a plan's point. It returns nil if it cannot match.
func (s *shape) at(p *Point) *match {
	t := p.typ
	residue := s.pointcut.residue(p, true)
	if residue == nil || !s.fits(t) {
		return nil
	}
	named := s.pointcut.named(t)
	if named == nil {
		named = t
	}
	return &match{residue, slices.Index(t.event.Context, named.subject())}
}

// wantsFrame reports whether announcements at p must leave frames for the shape.
func (s *shape) wantsFrame(p *Point) bool {
	return p.typ.carrier >= 0 && slices.ContainsFunc(s.asks, func(n *Node) bool { return n.residue(p, true) != nil })
}

// source returns the offer that serves a parameter. The first of that name
// does, unless it came from any and has another type, or is to be replaced and
// belongs to an enclosing frame.
func (p param) source(offers []offer, at *Point) offer {
	for _, o := range offers {
		t := at.typ
		if o.frame != nil && o.frame != at {
			if p.replaced {
				continue
			}
			t = o.frame.typ
		}
		if o.name == p.name && p.accepts(t, o.index) {
			return o
		}
	}
	o, _ := find(offers, p.name)
	return o
}
