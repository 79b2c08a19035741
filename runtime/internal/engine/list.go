package engine

import (
	"fmt"
	"reflect"
	"runtime"
	"strings"
)

// A Listing describes one registered binding.
type Listing struct {
	Name     string
	Kind     Kind
	Priority int
	Once     bool
	Subject  any
	Scoped   bool
	File     string
	Line     int
}

// List returns the bindings that can match an event, outermost first.
func List(t *Type) []Listing {
	at := newPoint(t, &t.anywhere)
	var steps []step
	matches := map[*matcher]*match{}
	mu.RLock()
	for m := range t.event.matchers {
		found := m.at(at)
		if found == nil {
			continue
		}
		matches[m] = found
		for e := range m.global.all() {
			steps = append(steps, step{e, found})
		}
		for e := range m.subjects.all() {
			steps = append(steps, step{e, found})
		}
	}
	mu.RUnlock()
	for live := range allScoped {
		for _, e := range live.entries {
			if found := matches[e.matcher]; found != nil {
				steps = append(steps, step{e, found})
			}
		}
	}
	sortSteps(steps)

	var list []Listing
	for _, s := range steps {
		file, line := s.reg.position()
		if s.file != "" {
			file, line = s.file, 0 // a function is bound by its file, not by a call
		}
		list = append(list, Listing{
			Name: s.name(), Kind: s.Kind, Priority: s.reg.priority, Once: s.reg.once,
			Subject: s.entry.subject, Scoped: s.reg.scoped, File: file, Line: line,
		})
	}
	return list
}

// name returns the handler's name: the directive's, or else the Go name of
// what runs.
func (e *entry) name() string {
	handler := e.receiver
	switch {
	case e.override != nil:
		handler = e.override.Func()
	case e.Name != "":
		return e.Name
	case handler == nil:
		handler = e.plain
	}
	v := reflect.ValueOf(handler)
	if v.Kind() != reflect.Func {
		return fmt.Sprintf("%T", handler)
	}
	name := strings.TrimSuffix(runtime.FuncForPC(v.Pointer()).Name(), "-fm") // of a method value
	return name[strings.LastIndexByte(name, '/')+1:]
}

// position returns the innermost caller that is the user's own code.
func (r *Registration) position() (file string, line int) {
	const runtimePath = "github.com/ptolemygo/ptolemygo/runtime/"
	callers := []uintptr{r.caller}
	if r.callers != nil {
		callers = r.callers[:]
	}
	frames := runtime.CallersFrames(callers)
	for {
		f, more := frames.Next()
		ours := strings.HasPrefix(f.Function, runtimePath) && !strings.HasSuffix(f.File, "_test.go")
		generated := strings.Contains(f.File[strings.LastIndexByte(f.File, '/')+1:], ".ptolemy")
		if !ours && !generated {
			return f.File, f.Line
		}
		if !more {
			return "", 0
		}
	}
}
