package micro

import "github.com/ptolemygo/ptolemygo/bench/internal/harness"

// A watcher is told of changes. Lists and events call the same method.
type watcher interface {
	harness.Observer
	listener
}

// A wrapper runs around changes. It makes a closure for each peer, since a
// method value of an interface would cost that a second call.
type wrapper interface {
	harness.Observer
	interceptor() interceptor
	hook() func(*hookEvent) error
}

// newWatchers returns n watchers that take turns among so many types, at most four.
func newWatchers(n, types int) (all []watcher) {
	for i := range n {
		all = append(all, []watcher{&watcherA{}, &watcherB{}, &watcherC{}, &watcherD{}}[i%types])
	}
	return all
}

// newWrappers is newWatchers for wrappers.
func newWrappers(n, types int) (all []wrapper) {
	for i := range n {
		all = append(all, []wrapper{&wrapperA{}, &wrapperB{}, &wrapperC{}, &wrapperD{}}[i%types])
	}
	return all
}

// The types are written out because a generic one would share its code.
type (
	watcherA struct{ harness.Tally }
	watcherB struct{ harness.Tally }
	watcherC struct{ harness.Tally }
	watcherD struct{ harness.Tally }
	wrapperA struct{ harness.Tally }
	wrapperB struct{ harness.Tally }
	wrapperC struct{ harness.Tally }
	wrapperD struct{ harness.Tally }
)

//ptolemy:after Change
func (w *watcherA) changed(c *Counter) { w.Runs++ }

//ptolemy:after Change
func (w *watcherB) changed(c *Counter) { w.Runs++ }

//ptolemy:after Change
func (w *watcherC) changed(c *Counter) { w.Runs++ }

//ptolemy:after Change
func (w *watcherD) changed(c *Counter) { w.Runs++ }

//ptolemy:when Change
func (w *wrapperA) wrap(next func()) { w.Runs++; next() }

func (w *wrapperA) interceptor() interceptor {
	return func(c *Counter, next func(*Counter)) { w.Runs++; next(c) }
}

func (w *wrapperA) hook() func(*hookEvent) error {
	return func(e *hookEvent) error { w.Runs++; return e.Next() }
}

//ptolemy:when Change
func (w *wrapperB) wrap(next func()) { w.Runs++; next() }

func (w *wrapperB) interceptor() interceptor {
	return func(c *Counter, next func(*Counter)) { w.Runs++; next(c) }
}

func (w *wrapperB) hook() func(*hookEvent) error {
	return func(e *hookEvent) error { w.Runs++; return e.Next() }
}

//ptolemy:when Change
func (w *wrapperC) wrap(next func()) { w.Runs++; next() }

func (w *wrapperC) interceptor() interceptor {
	return func(c *Counter, next func(*Counter)) { w.Runs++; next(c) }
}

func (w *wrapperC) hook() func(*hookEvent) error {
	return func(e *hookEvent) error { w.Runs++; return e.Next() }
}

//ptolemy:when Change
func (w *wrapperD) wrap(next func()) { w.Runs++; next() }

func (w *wrapperD) interceptor() interceptor {
	return func(c *Counter, next func(*Counter)) { w.Runs++; next(c) }
}

func (w *wrapperD) hook() func(*hookEvent) error {
	return func(e *hookEvent) error { w.Runs++; return e.Next() }
}

// A visitor counts in the subject, so that goroutines with their own subjects
// write nothing in common.
type visitor struct{ weight int }

//ptolemy:after Change
func (v *visitor) changed(c *Counter) { c.seen += v.weight }

// An escort is a visitor that wraps.
type escort struct{ weight int }

//ptolemy:when Change
func (e *escort) wrap(c *Counter, next func()) { c.seen += e.weight; next() }
