package micro

import "github.com/ptolemygo/ptolemygo/bench/internal/harness"

// Each of these observers differs from watcherA in how it is bound.
type (
	either    struct{ harness.Tally }
	inside    struct{ harness.Tally }
	anything  struct{ harness.Tally }
	early     struct{ harness.Tally }
	stepper   struct{ harness.Tally }
	inRequest struct{ harness.Tally }
	overrider struct{ watcherA }
)

//ptolemy:after Change || Reset
func (o *either) changed(c *Counter) { o.Runs++ }

//ptolemy:after Change && within(Counter)
func (o *inside) changed(c *Counter) { o.Runs++ }

//ptolemy:after any
func (o *anything) changed(c *Counter) { o.Runs++ }

//ptolemy:before Change
func (o *early) changing(c *Counter) { o.Runs++ }

//ptolemy:after Step
func (o *stepper) stepped(c *Counter) { o.Runs++ }

//ptolemy:after Step && cflow(Request)
func (o *inRequest) stepped(c *Counter) { o.Runs++ }

func (o *overrider) changed(c *Counter) { o.Runs++ }
