package oracle

import (
	"slices"

	"example.com/m/act"
)

// A Run is one run of a block, or a function outside its blocks.
type Run struct {
	// N and Err are the result variables as the code sees them.
	N   *int
	Err *error

	site     *Site
	k        int // the replaceable variable as it was announced
	n, err   reading
	exit     Exit
	returned act.Results
	before   *act.Results // the variables before a return assigned them
	left     act.Results  // the variables when it ended
	panicked bool
}

// Function returns the outermost run of a function with these result variables.
func Function(n *int, err *error) *Run { return &Run{N: n, Err: err} }

func (r *Run) variables() act.Results { return act.Results{N: *r.N, Err: *r.Err} }

func (r *Run) assign(values act.Results, which act.Shape) {
	if which.N {
		*r.N = values.N
	}
	if which.Err {
		*r.Err = values.Err
	}
}

// where returns the results that have one of the readings.
func (r *Run) where(readings ...reading) act.Shape {
	return act.Shape{N: slices.Contains(readings, r.n), Err: slices.Contains(readings, r.err)}
}

// Replaced notes that the int result was announced as the replaceable variable. In the block it is that copy.
func (r *Run) Replaced(n *int) { r.N, r.n = n, replaced }

// Follow returns the replaceable variable of a block in a function literal:
// the original, unless a handler has given a different value.
func (r *Run) Follow(original *int, given int) *int {
	if given == r.k {
		return original
	}
	return &given
}

// Jump records a break, continue or goto out of the block.
func (r *Run) Jump(exit Exit) { r.exit = exit }

// Return records a return statement with no values.
func (r *Run) Return() { r.exit, r.returned = Return, r.variables() }

// ReturnInt records the return statement of a function that returns an int.
func (r *Run) ReturnInt(n int) { r.ReturnBoth(n, nil) }

// ReturnError records the return statement of a function that returns an error.
func (r *Run) ReturnError(err error) { r.ReturnBoth(0, err) }

// ReturnBoth records the return statement of a function that returns both. The
// values stay the run's own, but the block's deferred calls must see them.
func (r *Run) ReturnBoth(n int, err error) {
	r.exit, r.returned = Return, act.Results{N: n, Err: err}
	r.assign(r.returned, r.where(own, replaced))
	if r.site.Defers {
		r.before = new(r.variables())
		r.assign(r.returned, r.where(shared, lent))
	}
}
