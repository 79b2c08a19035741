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
	at := &Point{typ: t, site: &t.anywhere}
	var steps []step
	mu.RLock()
	for s := range t.event.shapes {
		if m := s.at(at); m != nil {
			for e := range s.global.all() {
				steps = append(steps, step{e, m})
			}
			for e := range s.limited.all() {
				steps = append(steps, step{e, m})
			}
		}
	}
	mu.RUnlock()
	sortSteps(steps)

	var list []Listing
	for _, s := range steps {
		file, line := s.reg.position()
		if s.file != "" {
			file, line = s.file, 0 // a function is bound by its file, not by a call
		}
		list = append(list, Listing{s.name(), s.Kind, s.reg.priority, s.reg.once, s.entry.subject, s.scoped, file, line})
	}
	return list
}

// name returns the handler's name: the directive's, or else the Go name of
// what runs.
func (e *entry) name() string {
	handler := e.receiver
	switch {
	case e.override != nil:
		handler = e.override()
	case e.Name != "":
		return e.Name
	case handler == nil:
		handler = e.Typed[0].Func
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
	frames := runtime.CallersFrames(r.callers[:])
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
