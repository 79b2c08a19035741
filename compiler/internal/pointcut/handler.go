package pointcut

import (
	"go/types"
	"slices"

	"github.com/ptolemygo/ptolemygo/compiler/internal/directive"
	"github.com/ptolemygo/ptolemygo/compiler/internal/model"
)

// A Need is a name in a handler's signature, which its pointcut must offer.
type Need struct {
	*types.Var
	Use Use
}

// Use says what a handler does with a name.
type Use uint8

// The uses.
const (
	Read      Use = iota // a parameter of a when or before handler
	ReadAfter            // a parameter of an after handler
	ReadAtEnd            // a parameter of an end
	Replace              // a parameter of next
)

// Needs returns the names that a handler takes, that its end takes, and that it replaces.
func Needs(b *model.Binding) (needs []Need) {
	add := func(vars []*types.Var, use Use) {
		for _, v := range vars {
			needs = append(needs, Need{v, use})
		}
	}
	if b.Verb == directive.After {
		add(b.Variables(), ReadAfter)
	} else {
		add(b.Variables(), Read)
	}
	add(b.End.Results(), ReadAtEnd)
	if next := b.Next(); next != nil {
		add(slices.Collect(next.Params().Variables()), Replace)
	}
	return needs
}

// A Mismatch is why an origin cannot meet a need.
type Mismatch uint8

// The mismatches.
const (
	None           Mismatch = iota
	InFrame                 // a frame's variable cannot be replaced
	IsResult                // there are no results yet
	IsVariable              // an end takes only results
	NotReplaceable          // the event does not allow it
	WrongType
)

// Mismatch says why an origin cannot meet the need, if it cannot.
func (n Need) Mismatch(o Origin) Mismatch {
	switch {
	case n.Use == Replace && o.Frame:
		return InFrame
	case o.IsResult() && (n.Use == Read || n.Use == Replace):
		return IsResult
	case !o.IsResult() && n.Use == ReadAtEnd:
		return IsVariable
	case n.Use == Replace && !o.Event.Replace[o.Index]:
		return NotReplaceable
	case n.Use == Replace && !model.Identical(o.Type(), n.Type()), !model.Assignable(o.Type(), n.Type()):
		return WrongType
	}
	return None
}

// gives reports whether a handler's results suit an event that has the given ones.
func gives(b *model.Binding, event model.Ref, results *types.Tuple) bool {
	own := b.Func.Signature().Results()
	if b.End != nil {
		return !b.End.Context || event.Carrier() >= 0
	}
	return own.Len() == 0 || model.SameTypes(own, results) || model.OnlyError(own) && model.EndsInError(results)
}

// Misfit returns the first named event that the handler's results do not suit, or nil.
func Misfit(b *model.Binding) *model.Pointcut {
	for _, n := range decisive(b.Pointcut) {
		if !gives(b, n.Event, Results(n.Event)) {
			return n
		}
	}
	return nil
}

// decisive returns the named events that say what the results are. In
// Get && Get[int], where Get is generic, they are int and not any.
func decisive(pc *model.Pointcut) []*model.Pointcut {
	if pc.Op != model.OpAnd && pc.Op != model.OpOr {
		return Named(pc)
	}
	named := append(decisive(pc.Left), decisive(pc.Right)...)
	if Closed(pc) {
		return slices.DeleteFunc(named, func(n *model.Pointcut) bool { return n.Event.Every() })
	}
	return named
}

// Adapters returns the events from which a handler can be called directly:
// those that the pointcut names, and that meet each of its needs themselves, or leave it to frames.
func Adapters(b *model.Binding) (list []model.Adapter) {
	for _, n := range Named(b.Pointcut) {
		listed := func(a model.Adapter) bool { return types.Identical(a.Event.Type, n.Event.Type) }
		if n.Event.Every() || slices.ContainsFunc(list, listed) || matches(b.Pointcut, n.Event, undecided) == no {
			continue
		}
		if a, ok := adapter(b, n.Event); ok {
			list = append(list, a)
		}
	}
	return list
}

// adapter returns where an event has each of a handler's needs. The types
// may not fit: under Get || Get[int], the handler is written for any.
func adapter(b *model.Binding, event model.Ref) (model.Adapter, bool) {
	a := model.Adapter{Event: event, Sources: map[string]int{}}
	fails := b.Verb == directive.Before && b.Steers()
	if !gives(b, event, event.Signature().Results()) || fails && !event.CanFail() {
		return a, false
	}
	for _, need := range Needs(b) {
		switch i := indexIn(event, b.Pointcut, need.Name()); {
		case i >= 0 && need.Mismatch(Origin{Event: event, Index: i}) == None:
			a.Sources[need.Name()] = i
		case event.Carrier() >= 0 && !mayOfferItself(b.Pointcut, need.Name()):
			a.FromFrames = append(a.FromFrames, need.Name())
		default:
			return a, false
		}
	}
	return a, true
}

// Selects reports whether an announcement of event may be one of named.
func Selects(named, event model.Ref) bool { return is(event, named) != no }

// CanRun reports whether a handler could run for an announcement of an event at
// a place, or anywhere if that is nil.
func CanRun(b *model.Binding, event model.Ref, place *model.Place) bool {
	needs := map[*model.Pointcut][]Need{}
	share(b.Pointcut, Needs(b), needs)
	asksFrames := false
	answer := matches(b.Pointcut, event, func(n *model.Pointcut) truth {
		switch {
		case n.Op == model.OpAny:
			return truthOf(!slices.ContainsFunc(needs[n], func(need Need) bool { return !mayMeet(event, need) }))
		case n.Op == model.OpWithin && place != nil:
			return truthOf(place.Within(n.Place.String()))
		}
		asksFrames = asksFrames || isCflow(n)
		return maybe
	})
	if answer == no || event.Observed && b.Steers() {
		return false
	}
	// The checker has seen that the handler suits the events that it names.
	if slices.ContainsFunc(Named(b.Pointcut), func(n *model.Pointcut) bool { return Selects(n.Event, event) }) {
		return true
	}
	own, results := b.Func.Signature().Results(), event.Signature().Results()
	mayGive := b.End == nil && own.Len() == results.Len() && (isGeneric(results) || isGeneric(own))
	return (gives(b, event, results) || mayGive) && (!asksFrames || event.HasContext())
}

// share works out which needs each any in pc must meet. In any && cflow(E),
// those are the ones that E does not offer, and those that are replaced.
func share(pc *model.Pointcut, needs []Need, of map[*model.Pointcut][]Need) {
	beside := func(other *model.Pointcut) []Need {
		return slices.DeleteFunc(slices.Clone(needs), func(need Need) bool {
			from, always := Origins(other, need.Name())
			return always && len(from) > 0 && (need.Use != Replace || !from[0].Frame)
		})
	}
	switch pc.Op {
	case model.OpAny:
		of[pc] = needs
	case model.OpAnd:
		share(pc.Left, beside(pc.Right), of)
		share(pc.Right, beside(pc.Left), of)
	case model.OpOr:
		share(pc.Left, needs, of)
		share(pc.Right, needs, of)
	}
}

// mayMeet reports whether an event meets a need, or some instantiation could.
func mayMeet(event model.Ref, need Need) bool {
	i := event.Index(need.Name())
	if i < 0 {
		return false
	}
	mismatch := need.Mismatch(Origin{Event: event, Index: i})
	return mismatch == None || mismatch == WrongType && (isGeneric(event.Values()[i].Type()) || isGeneric(need.Type()))
}
