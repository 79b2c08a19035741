package engine

import (
	"strings"
	"sync/atomic"
)

// A Site is a place in the source that announces an event.
type Site struct {
	Package string // import path
	Func    string // as in "store.(*DB).Get"
	File    string // base name
	Line    int

	// fixed is a plan whose chain serves every announcement, if there is one.
	fixed atomic.Pointer[plan]
	// plans has one plan for each instantiation announced here.
	plans atomic.Pointer[[]*plan]

	// A site inside ptolemy.Scope is a view of the static one.
	static *Site
	scope  *Scope
}

// Chain returns the site's memoized chain, or nil if Resolve must be asked.
func (s *Site) Chain() any {
	if p := s.fixed.Load(); p != nil {
		return p.chain
	}
	return nil
}

// A Point is a site with one instantiation of its event.
type Point struct {
	self *Point // see [JoinPoint]
	typ  *Type
	site *Site
	// framed is set if the announcements here leave frames.
	framed bool
	// offered is what a pointcut offers to advice or a predicate, or nil.
	offered *Node
	// reader, if set, is the link whose sources an adapter that reads frames uses.
	reader *Link
	// operands says which control-flow pointcuts ask about the announcements here.
	operands cache[*flowKey, operandMatch]
}

func newPoint(t *Type, site *Site) *Point {
	p := &Point{typ: t, site: site}
	p.self = p
	return p
}

// offering returns the point with names that come before the event's own.
func (p *Point) offering(residue *Node) *Point {
	offering := newPoint(p.typ, p.site)
	offering.framed, offering.offered = p.framed, residue
	return offering
}

// plainName drops the punctuation of a pointer receiver.
var plainName = strings.NewReplacer("(", "", "*", "", ")", "")

// within reports whether the site is in the package, type or function with the
// given plain name. Unless exact, the package's name may stand for its path.
func (s *Site) within(name string, exact bool) bool {
	pkg, fn, _ := strings.Cut(plainName.Replace(s.Func), ".")
	receiver, _, _ := strings.Cut(fn, ".")
	in := func(qualifier string) bool {
		return name == qualifier || name == qualifier+"."+fn || name == qualifier+"."+receiver
	}
	return in(s.Package) || !exact && in(pkg)
}
