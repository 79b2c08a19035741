// Package oracle is the language's meaning, written as plainly as it can be:
// a block is a closure, and a chain of handlers is a nest of calls. It follows
// docs/language.md, and shares nothing with the compiler or its runtime.
package oracle

import (
	"example.com/m/act"
	"example.com/m/rt"
)

// A Row is one of the manual's table of results.
type Row int

// The rows, in the manual's order.
const (
	SameResults Row = iota
	OnlyError
	NoResults
)

// A Site is an announcement in the source.
type Site struct {
	Event, Parent int
	Observed      bool
	Results       act.Shape // the event's
	Row           Row
	// Final is set for a final block that is not a function's body, and Stuck if nothing can come after the block.
	Final, Stuck bool
	Defers       bool
	// N and Err say what might reach each named result.
	N, Err Reach
	Traits rt.Site
}

// An Exit is how a block was left: the text of a jump, or one of the constants.
type Exit string

// The exits that are not jumps.
const (
	End    Exit = ""
	Return Exit = "return"
)

// Context returns its arguments.
func Context(values ...any) []any { return values }

type announcement struct {
	site    *Site
	context []any
	k       int // the replaceable variable, if there is one
	block   func(run *Run, k int)
	outer   *Run
	start   act.Results // the result variables when it began
	begun   int
	ended   []*Run
}

// Announce runs a block under its handlers, and returns the exit to take, with the values if that is Return.
func Announce(site *Site, outer *Run, context []any, block func(run *Run, k int)) (Exit, act.Results) {
	a := &announcement{site: site, context: context, block: block, outer: outer, start: outer.variables()}
	if len(context) == 1 {
		a.k = context[0].(int)
	}
	if Locate {
		rt.At(site.Traits)
	}
	return a.decide(a.handle())
}

// handle returns what the handlers give.
func (a *announcement) handle() act.Results {
	panicking := true
	defer func() {
		if panicking {
			a.unwind()
		}
	}()
	given := a.proceed(chainOf(a.site), a.k)
	panicking = false
	return given
}

// run runs the block once, and returns what the innermost handler gets.
func (a *announcement) run(k int) act.Results {
	r := a.begin()
	defer func() {
		r.left = r.variables()
		a.ended = append(a.ended, r)
	}()
	a.block(r, k)
	r.panicked = false
	switch {
	case a.site.Defers:
		r.Return() // with the results as the deferred calls left them, also after a recovered panic
		if r.before != nil {
			r.assign(*r.before, r.where(shared))
		}
	case r.exit == End && a.site.Final:
		Unspecified() // an inner block was skipped, and there is no way on from it
	}
	return a.site.Results.Of(r.returned)
}

// begin gives a run its named results.
func (a *announcement) begin() *Run {
	r := &Run{site: a.site, k: a.k, N: a.outer.N, Err: a.outer.Err, panicked: true}
	r.n, r.err = read(&a.site.N), read(&a.site.Err)
	if r.n == own {
		r.N = new(int)
	}
	if r.err == own {
		r.Err = new(error)
	}
	r.assign(a.start, r.where(own, lent))
	a.begun++
	none := act.Shape{}
	if a.begun > len(a.ended)+1 && (r.where(lent) != none || a.site.Defers && r.where(shared) != none) {
		Unspecified() // two runs at once cannot both have the one variable to themselves
	}
	return r
}

// keep makes a run's named results those of the code around the block.
func (a *announcement) keep(r *Run) { a.outer.assign(r.left, r.where(own, lent)) }

// unwind settles the named results for a panic. By the first law, a deferred
// call sees what the block assigned before it panicked.
func (a *announcement) unwind() {
	if len(a.ended) == 1 && a.ended[0].panicked {
		a.keep(a.ended[0])
	} else {
		a.noRunDecides()
	}
}

// noRunDecides marks a case of which the language says nothing: runs changed their named results, and none decides.
func (a *announcement) noRunDecides() {
	for _, r := range a.ended {
		if kept := r.where(own, lent); kept.Of(r.left) != kept.Of(a.start) {
			Unspecified()
		}
	}
}

func (a *announcement) decide(given act.Results) (Exit, act.Results) {
	if a.site.Row == SameResults {
		return Return, given
	}
	var completed []*Run
	for _, r := range a.ended {
		if !r.panicked {
			completed = append(completed, r)
		}
	}
	nilError := a.site.Row == OnlyError && given.Err == nil
	r, ran := deciding(completed, nilError, func(r *Run) error { return r.returned.Err })
	if ran {
		a.keep(r)
	} else {
		a.noRunDecides()
	}
	switch {
	case ran && a.site.Row == NoResults:
		return r.exit, r.returned
	case ran && r.exit == Return:
		return Return, act.Results{N: r.returned.N, Err: given.Err}
	case given.Err != nil:
		return Return, act.Results{N: *a.outer.N, Err: given.Err}
	case ran:
		return r.exit, act.Results{}
	case a.site.Stuck:
		panic(rt.Skipped)
	}
	return End, act.Results{}
}

// deciding returns the run that supplies what handlers do not carry: after a
// nil error the last that succeeded, if one did, and otherwise the last.
func deciding[R any](completed []R, nilError bool, errorOf func(R) error) (run R, ok bool) {
	for _, r := range completed {
		if !ok || !nilError || errorOf(r) == nil || errorOf(run) != nil {
			run, ok = r, true
		}
	}
	return run, ok
}
