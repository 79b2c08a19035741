package recorder

import (
	"runtime"
	"sync"
)

// A goroutine is one that has open spans. Only it uses its fields.
type goroutine struct {
	key   uint64
	id    uint64
	depth int
	busy  bool // it is doing the tracer's own work, such as calling an Error method
}

// goroutines holds each by its key, until its last span ends. A key may then pass to another.
var goroutines sync.Map

// current returns the running goroutine, or nil if that has no open span.
func current() *goroutine {
	found, _ := goroutines.Load(goroutineKey())
	g, _ := found.(*goroutine)
	return g
}

// begin opens a span on the running goroutine, and returns that. It returns nil if there is
// no recording, and during the tracer's own work.
func begin(name, function, site string) *goroutine {
	if out == nil {
		return nil
	}
	g := current()
	if g == nil {
		g = &goroutine{key: goroutineKey(), id: goroutineID()}
		goroutines.Store(g.key, g)
	}
	if g.busy {
		return nil
	}
	g.depth++
	out.write(Record{Kind: Begin, Goroutine: g.id, Time: now(), Name: name, Text: function, Site: site})
	return g
}

// end ends the innermost span.
func (g *goroutine) end(err error) {
	ended := now()
	if err != nil {
		g.add(Failure, "", err)
	}
	out.write(Record{Kind: End, Goroutine: g.id, Time: ended})
	g.depth--
	if g.depth == 0 {
		goroutines.Delete(g.key)
	}
}

// add adds to the innermost span. Formatting may run the program's own methods, so no lock is held.
func (g *goroutine) add(kind Kind, name string, value any) {
	g.busy = true
	defer func() { g.busy = false }()
	out.write(Record{Kind: kind, Goroutine: g.id, Name: name, Text: textOf(value)})
}

// goroutineID returns the number that stack traces show. The runtime formats the
// whole stack to give it, which can take fifty times as long as the rest of a span.
func goroutineID() (id uint64) {
	var buffer [32]byte
	for _, c := range buffer[len("goroutine "):runtime.Stack(buffer[:], false)] {
		if c < '0' || c > '9' {
			break
		}
		id = 10*id + uint64(c-'0')
	}
	return id
}
