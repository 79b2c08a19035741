package engine

import (
	"cmp"
	"fmt"
	"maps"
	"slices"
	"strings"
)

// Events returns the events declared so far, by name and then by import path.
func Events() []*Event {
	mu.RLock()
	defer mu.RUnlock()
	events := slices.DeleteFunc(slices.Collect(maps.Values(byName)), (*Event).forTrace)
	slices.SortFunc(events, func(a, b *Event) int {
		return cmp.Or(cmp.Compare(a.Name, b.Name), cmp.Compare(a.Package, b.Package))
	})
	return events
}

// forTrace reports whether ptolemygo trace has added the event, for its -at flag.
func (e *Event) forTrace() bool { return strings.HasSuffix(e.Package, "/_ptolemytrace") }

// hiddenFrom keeps the tracer's events from the program's own pointcuts, such as any:
// a traced program must do what it would otherwise.
func (e *Event) hiddenFrom(pointcut *Node) bool {
	return e.forTrace() && (pointcut.op != opEvent || !pointcut.event.forTrace())
}

// localName returns "Load" for store.Load.
func (e *Event) localName() string { return e.Name[strings.IndexByte(e.Name, '.')+1:] }

// fullName returns "example.com/shop/store.Load" for store.Load.
func (e *Event) fullName() string { return e.Package + "." + e.localName() }

// spelling returns the shortest text that names e alone among the events.
func (e *Event) spelling(events []*Event) string {
	if slices.ContainsFunc(events, func(other *Event) bool { return other != e && other.Name == e.Name }) {
		return `"` + e.fullName() + `"`
	}
	return e.Name
}

// lookUp returns the one event that has a name. A quoted name may have an
// import path, and then that meaning comes first: in the module "store", the
// root package's event can be told from those of other packages called store.
func lookUp(events []*Event, name string, quoted bool) (*Event, error) {
	found := filter(events, func(e *Event) bool { return quoted && e.fullName() == name })
	if len(found) == 0 {
		found = filter(events, func(e *Event) bool { return e.Name == name })
	}
	switch {
	case len(found) == 0:
		return nil, fmt.Errorf("unknown event %s; %s", Excerpt(name), candidates(events, name))
	case len(found) > 1:
		return nil, fmt.Errorf("the event %s is ambiguous: write one of %s", name, spellings(found, events))
	case found[0].Unwoven:
		return nil, fmt.Errorf("%s is announced by //ptolemy:at, which takes effect only in a program built by "+
			"ptolemygo build, run, test or install; this one was not", name)
	}
	return found[0], nil
}

// candidates says which events a name that matched none may have meant: those
// that share its package or its last part, or else all.
func candidates(events []*Event, name string) string {
	events = filter(events, func(e *Event) bool { return !e.Unwoven })
	if len(events) == 0 {
		return "no package initialised so far has an event that this build announces"
	}
	pkg, _, _ := strings.Cut(name[strings.LastIndexByte(name, '/')+1:], ".")
	last := name[strings.LastIndexByte(name, '.')+1:]
	near := filter(events, func(e *Event) bool {
		return strings.HasPrefix(e.Name, pkg+".") || strings.EqualFold(e.localName(), last)
	})
	if len(near) == 0 {
		near = events
	}
	return "the candidates are " + spellings(near, events)
}

// spellings lists some of all the events, for a message.
func spellings(some, all []*Event) string {
	const most = 50
	var names []string
	for _, e := range some[:min(len(some), most)] {
		names = append(names, e.spelling(all))
	}
	if len(some) > most {
		names = append(names, fmt.Sprintf("and %d more", len(some)-most))
	}
	return strings.Join(names, ", ")
}

func filter(events []*Event, keep func(*Event) bool) []*Event {
	return slices.DeleteFunc(slices.Clone(events), func(e *Event) bool { return !keep(e) })
}

// wildcard matches the events with a name that fits a pattern, and those that
// extend them. It is an any with a name, so it passes over what any does.
func wildcard(pattern string) *Node { return &Node{op: opAny, name: pattern} }

// admits reports whether an any, which may be a wildcard, takes in e.
// The caller holds mu.
func (n *Node) admits(e *Event) bool {
	for ; e != nil && n.name != "" && !e.Unwoven; e = e.base {
		if e.fits(n.name) {
			return true
		}
	}
	return n.name == ""
}

// admitsType is admits for an announcement, which holds no lock.
func (n *Node) admitsType(t *Type) bool {
	for ; t != nil && n.name != "" && !t.event.Unwoven; t = t.base.Load() {
		if t.event.fits(n.name) {
			return true
		}
	}
	return n.name == ""
}

func (e *Event) fits(pattern string) bool {
	return glob(pattern, e.Name) || glob(pattern, e.fullName())
}

// glob reports whether a name fits a pattern in which * stands for any text.
// Taking each part where it first occurs is never wrong, so it does not backtrack.
func glob(pattern, name string) bool {
	first, pattern, _ := strings.Cut(pattern, "*")
	name, ok := strings.CutPrefix(name, first)
	for ok {
		part, rest, more := strings.Cut(pattern, "*")
		if !more {
			return strings.HasSuffix(name, part)
		}
		pattern = rest
		_, name, ok = strings.Cut(name, part)
	}
	return false
}

// NamedEvents returns the events that a pointcut selects by name: those outside
// ! and the forms of control flow.
func NamedEvents(n *Node) (events []*Event) {
	n.announced(func(m *Node) { events = append(events, m.event) })
	return events
}

// MayFail reports whether handlers could make some announcement of e give an
// error. What a generic event returns is known only when it is announced.
func MayFail(e *Event) bool {
	if e.Generic {
		return !e.Observed && len(e.Results) > 0
	}
	return e.typ.canFail()
}

// CanFail reports whether handlers can make an announcement give an error.
func CanFail(jp JoinPoint) bool { return jp.typ().canFail() }

func (t *Type) canFail() bool { return !t.declared().event.Observed && t.endsInError() }
