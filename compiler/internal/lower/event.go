package lower

import (
	"go/types"
	"slices"

	"github.com/ptolemygo/ptolemygo/compiler/internal/model"
)

// An Event is the plan of the code that is generated for an event, or for a proxy of one.
type Event struct {
	*model.Event
	// Signature is the event's own, or the proxy's.
	Signature *types.Signature
	Proxy     bool
	// Unwoven is set if the event has implicit announcements, and this build makes none.
	Unwoven bool
	// Fails is set if the last result is an error, which a before handler may then give.
	Fails bool

	// Replaceable and Fixed index the variables. Invoke takes the first kind,
	// and the thunk holds the second.
	Replaceable, Fixed []int
	// Listed names the variables that only the directive makes replaceable.
	// Export data drops comments, so a marker method repeats them.
	Listed []string
	// Inherited has, for each of the parent's variables, the index of this event's.
	// A proxy has none: the registry treats it as a child of its event.
	Inherited []int
	// InheritsTyped says whether the parent's when, before and after handlers reach
	// this event with no record. InheritsPacked says the same of its starts, and
	// of all the handlers of an observed parent.
	InheritsTyped, InheritsPacked Decision
	// SmallThunk says whether Invoke is one call, which Go inlines, and a last
	// handler runs the block. Otherwise Invoke runs the block itself.
	SmallThunk Decision
}

// PlanEvent plans a declared event. Woven says whether this build makes implicit announcements.
func PlanEvent(e *model.Event, woven bool) *Event {
	plan := planEvent(e, e.Own().Signature())
	plan.Unwoven = !woven && len(e.At) > 0
	if e.Parent != nil {
		for _, v := range e.Parent.Context() {
			plan.Inherited = append(plan.Inherited, e.Own().Index(v.Name()))
		}
		plan.InheritsTyped, plan.InheritsPacked = plan.inheritsTyped(), plan.inheritsPacked()
	}
	return plan
}

// PlanProxyEvent plans the event that stands in for e, with the given signature.
func PlanProxyEvent(e *model.Event, signature *types.Signature) *Event {
	plan := planEvent(e, signature)
	plan.Proxy = true
	return plan
}

func planEvent(e *model.Event, signature *types.Signature) *Event {
	plan := &Event{Event: e, Signature: signature, Fails: model.EndsInError(signature.Results())}
	for i, v := range slices.Collect(signature.Params().Variables()) {
		if !e.Replace[i] {
			plan.Fixed = append(plan.Fixed, i)
			continue
		}
		plan.Replaceable = append(plan.Replaceable, i)
		if !model.IsContext(v.Type()) {
			plan.Listed = append(plan.Listed, v.Name())
		}
	}
	plan.SmallThunk = plan.smallThunk()
	return plan
}

// smallThunk: a thunk has three words of its own, and Go keeps four in registers.
// A larger one goes to each handler through memory, which costs more than a call.
func (e *Event) smallThunk() Decision {
	if len(e.Fixed) > 1 || len(e.Fixed) == 1 && !fitsInWord(e.Signature.Params().At(e.Fixed[0]).Type()) {
		return Decision{false, "the variables that the thunk holds need more than one word"}
	}
	return Decision{true, "the thunk stays in registers"}
}

func fitsInWord(t types.Type) bool {
	basic, ok := t.Underlying().(*types.Basic)
	return isPointerShaped(t) || ok && basic.Info()&(types.IsString|types.IsComplex) == 0
}

// Extends reports whether the event's code mentions a parent.
func (e *Event) Extends() bool { return e.Parent != nil && !e.Proxy }

func (e *Event) inheritsTyped() Decision {
	switch {
	case e.Parent.Observed:
		return Decision{false, "all the handlers of an observed event are packed"}
	case resultsHoldLock(e.Signature):
		return Decision{false, "vet would object to the parameter for a result that holds a lock"}
	}
	return Decision{true, "both events have chains of typed functions"}
}

// inheritsPacked needs the context that a start replaces to be the same for both events.
//
//	type Call func(inner context.Context)
//	type Relay func(outer, inner context.Context) // extends(Call): inner is not its first
func (e *Event) inheritsPacked() Decision {
	if i := e.Parent.Carrier(); i >= 0 && e.Inherited[i] != e.Carrier() {
		return Decision{false, "the parent's first context is not the child's"}
	}
	return Decision{true, "the parent's variables can be packed from the child's"}
}

func resultsHoldLock(signature *types.Signature) bool {
	results := slices.Collect(signature.Results().Variables())
	return slices.ContainsFunc(results, func(v *types.Var) bool { return model.HoldsLock(v.Type()) })
}
