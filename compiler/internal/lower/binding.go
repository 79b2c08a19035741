package lower

import (
	"go/types"
	"slices"

	"github.com/ptolemygo/ptolemygo/compiler/internal/directive"
	"github.com/ptolemygo/ptolemygo/compiler/internal/model"
)

// A Binding is the plan of the code that leads to one handler. Every binding
// has a general adapter, which serves any event by way of a record. The
// rest are faster ways.
type Binding struct {
	*model.Binding
	// JoinPoint is set if the handler takes one.
	JoinPoint bool

	Typed    Decision // the events that it names have adapters of their own
	Bare     Decision // events that it does not name call it with no values at all
	Group    Decision // its adapters can call many observers in one loop
	Override Decision // its adapters can call the method of an embedding type
	Adapters []Adapter
}

// An Adapter is the plan of the typed way from one event to a handler.
type Adapter struct {
	model.Adapter
	// Packed says whether it takes the event's values as tuples.
	Packed Decision
	// KeepsResults says whether it remembers what next returned.
	KeepsResults Decision
	// CallsEnd says whether it has a function to call the handler's end.
	CallsEnd Decision
}

// A Decision says whether some code is generated, and why.
type Decision struct {
	Yes bool
	Why string
}

// PlanBinding plans a binding of the file f.
func PlanBinding(pkg *model.Package, f *model.File, b *model.Binding) *Binding {
	plan := &Binding{Binding: b, JoinPoint: takesJoinPoint(b.Func.Signature())}
	plan.Typed = plan.typed()
	if plan.Typed.Yes {
		for _, a := range b.Adapters {
			plan.Adapters = append(plan.Adapters, Adapter{a, plan.packed(a), plan.keepsResults(a), plan.callsEnd(a)})
		}
	}
	plan.Bare = plan.bare()
	plan.Group = plan.group()
	plan.Override = plan.override(pkg, f)
	return plan
}

func takesJoinPoint(signature *types.Signature) bool {
	params := slices.Collect(signature.Params().Variables())
	return slices.ContainsFunc(params, func(v *types.Var) bool { return model.IsJoinPoint(v.Type()) })
}

func (b *Binding) readsFrames() bool {
	return slices.ContainsFunc(b.Adapters, func(a Adapter) bool { return len(a.FromFrames) > 0 })
}

// typed gives up the adapters where the general one is no worse, or they would not pass vet.
//
//	func span() func(jp ptolemy.JoinPoint) // the end could keep jp, so it is on the heap anyway
func (b *Binding) typed() Decision {
	takesResults := b.Verb == directive.After || b.End != nil
	holdsLock := func(a model.Adapter) bool { return resultsHoldLock(a.Event.Signature()) }
	switch {
	case len(b.Binding.Adapters) == 0:
		return Decision{false, "the pointcut names no event that supplies the parameters itself"}
	case b.End != nil && takesJoinPoint(b.End.Signature):
		return Decision{false, "the end takes a join point, which needs a record"}
	case takesResults && slices.ContainsFunc(b.Binding.Adapters, holdsLock):
		return Decision{false, "vet would object to the parameter for a result that holds a lock"}
	}
	return Decision{true, "the pointcut names events"}
}

// packed leaves to the runtime the loops that an event's own code does not have.
func (b *Binding) packed(a model.Adapter) Decision {
	switch {
	case b.End != nil:
		return Decision{true, "the runtime pairs starts with their ends"}
	case a.Event.Observed:
		return Decision{true, "the runtime runs the chain of an observed event"}
	}
	return Decision{false, "the event's own chain calls the handler"}
}

// callsEnd saves a call for the two commonest ends.
//
//	func lock() func()
//	func time() func(err error)
func (b *Binding) callsEnd(a model.Adapter) Decision {
	if b.End == nil {
		return Decision{false, "the handler has no end"}
	}
	results, params := b.Func.Signature().Results(), b.End.Results()
	_, unnamed := types.Unalias(results.At(results.Len() - 1).Type()).(*types.Signature)
	lastResult := len(a.Event.Context()) + len(a.Event.Results()) - 1
	takesError := model.OnlyError(b.End.Signature.Params()) && a.Event.CanFail() &&
		a.Sources[params[0].Name()] == lastResult
	if unnamed && (len(params) == 0 || takesError) {
		return Decision{false, "the runtime knows the end's type"}
	}
	return Decision{true, "only this package knows the end's type"}
}

// bare lets a handler that needs nothing run without a record of the announcement.
//
//	//ptolemy:after any
//	func count() { n++ } // allocates nothing, on any event
func (b *Binding) bare() Decision {
	switch {
	case b.Verb == directive.When || b.End != nil || b.Func.Signature().Params().Len() > 0:
		return Decision{false, "the handler needs something of the announcement"}
	case b.Closed:
		return Decision{false, "the pointcut names every event that it matches"}
	}
	return Decision{true, "the handler takes nothing, so it fits every event"}
}

// group replaces one indirect call for each observer by a loop of direct ones.
//
//	//ptolemy:after Change
//	func (d *Display) redraw() // for _, d := range displays { d.redraw() }
func (b *Binding) group() Decision {
	switch {
	case model.Receiver(b.Func) == nil:
		return Decision{false, "a function is bound only once"}
	case b.Verb == directive.When:
		return Decision{false, "each handler must run inside the one before"}
	case b.End != nil:
		return Decision{false, "each start has its own end"}
	case b.JoinPoint || b.readsFrames():
		return Decision{false, "the adapter is made for each site"}
	}
	return Decision{true, "observers of one type are often registered together"}
}

// override gives a typed way to a method that takes the handler's place.
//
//	type quiet struct{ Log }
//	func (quiet) Loading(key string) {} // runs instead of Log's
//
// It searches only files that are built wherever f is, so that f's code is the
// same for each build. Any other override takes the general way.
func (b *Binding) override(pkg *model.Package, f *model.File) Decision {
	switch {
	case model.Receiver(b.Func) == nil:
		return Decision{false, "a function cannot be overridden"}
	case !b.Typed.Yes || b.JoinPoint || b.readsFrames():
		return Decision{false, "an override takes the general way"}
	case b.Func.Exported():
		return Decision{true, "another package may override the method"}
	}
	for _, other := range pkg.Files {
		if other.Source.BuildsWherever(f.Source) && overrides(other, b.Func.Name()) {
			return Decision{true, "a type in " + other.Source.Name() + " overrides a method of this name"}
		}
	}
	return Decision{false, "no type overrides the method"}
}

func overrides(f *model.File, method string) bool {
	for _, o := range f.Observers {
		for _, embed := range o.Embeds {
			if slices.Contains(embed.Overrides, method) {
				return true
			}
		}
	}
	return false
}

// keepsResults is for results that do not pass through the handler itself.
//
//	//ptolemy:when Load // which returns ([]byte, error)
//	func retry(next func() error) error
func (b *Binding) keepsResults(a model.Adapter) Decision {
	own := b.Func.Signature().Results().Len()
	switch {
	case b.Verb != directive.When:
		return Decision{false, "the handler has no next"}
	case own < len(a.Event.Results()):
		return Decision{true, "the handler leaves some results out"}
	case own > 0 && b.JoinPoint:
		return Decision{true, "the handler may ask its join point for the results"}
	}
	return Decision{false, "the handler passes all the results on"}
}
