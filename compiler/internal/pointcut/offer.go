package pointcut

import (
	"go/token"
	"go/types"
	"slices"

	"github.com/ptolemygo/ptolemygo/compiler/internal/model"
)

// An Origin is one variable or named result that a pointcut can offer.
type Origin struct {
	Event model.Ref
	Index int  // as Ref.Index gives it
	Frame bool // it comes from a cflow form
}

// IsResult reports whether it is a result.
func (o Origin) IsResult() bool { return o.Index >= len(o.Event.Context()) }

// Type returns the type under which it is offered. A bare Put, where that is
// generic, offers its item T as any, and so does Put[[]_].
func (o Origin) Type() types.Type {
	t := o.Event.Values()[o.Index].Type()
	if o.Event.Type.TypeArgs().Len() == 0 && isGeneric(t) || model.HasBlank(t) {
		return types.Universe.Lookup("any").Type()
	}
	return t
}

// Results returns the results of an event, with the types that it offers them under.
func Results(event model.Ref) *types.Tuple {
	var results []*types.Var
	for i := range event.Results() {
		o := Origin{Event: event, Index: len(event.Context()) + i}
		results = append(results, types.NewParam(token.NoPos, nil, "", o.Type()))
	}
	return types.NewTuple(results...)
}

// original returns the event's own name for what an event pointcut offers under
// a name. E{n: outer} gives n for outer, and "" for n.
func original(pc *model.Pointcut, name string) string {
	original := name
	for _, r := range pc.Renames {
		if r[1] == name {
			return r[0]
		}
		if r[0] == name {
			original = ""
		}
	}
	return original
}

// Origins returns where pc can get a name from, and whether it always offers
// it. The pointcut any offers every name, from an origin that is not known.
func Origins(pc *model.Pointcut, name string) (from []Origin, always bool) {
	switch {
	case pc.Op == model.OpEvent:
		if i := pc.Event.Index(original(pc, name)); i >= 0 {
			return []Origin{{Event: pc.Event, Index: i}}, true
		}
	case pc.Op == model.OpAny:
		return nil, true
	case pc.Op == model.OpAnd:
		// The left comes first, but a known origin is worth more: any && E is checked against E.
		left, leftAlways := Origins(pc.Left, name)
		if leftAlways && len(left) > 0 {
			return left, true
		}
		right, rightAlways := Origins(pc.Right, name)
		if rightAlways || len(left) == 0 {
			return right, leftAlways || rightAlways
		}
		return left, false
	case pc.Op == model.OpOr:
		left, leftAlways := Origins(pc.Left, name)
		right, rightAlways := Origins(pc.Right, name)
		return append(left, right...), leftAlways && rightAlways
	case isCflow(pc):
		from, always = Origins(pc.Left, name)
		if slices.ContainsFunc(from, Origin.IsResult) {
			return nil, false // a frame has no results yet
		}
		for i := range from {
			from[i].Frame = true
		}
	}
	return from, always
}

func offers(pc *model.Pointcut, name string) bool {
	_, always := Origins(pc, name)
	return always
}

// Offered returns the variables, and the named results, that pc always offers.
func Offered(pc *model.Pointcut) (variables, results []*types.Var) {
	var seen []string
	for n := range pc.All {
		if n.Op != model.OpEvent {
			continue
		}
		candidates := model.Names(n.Event.Values())
		for _, r := range n.Renames {
			candidates = append(candidates, r[1])
		}
		for _, name := range candidates {
			from, always := Origins(pc, name)
			if !always || len(from) == 0 || slices.Contains(seen, name) {
				continue
			}
			seen = append(seen, name)
			if v := types.NewParam(token.NoPos, nil, name, from[0].Type()); from[0].IsResult() {
				results = append(results, v)
			} else {
				variables = append(variables, v)
			}
		}
	}
	return variables, results
}

// AnyFirst reports whether an any in pc gets to offer a name before an event
// does, as in any && cflow(E).
func AnyFirst(pc *model.Pointcut, name string) bool {
	switch {
	case pc.Op != model.OpAnd:
		return pc.Op == model.OpAny
	case offers(pc.Left, name):
		return AnyFirst(pc.Left, name)
	}
	return AnyFirst(pc.Right, name)
}

// OffersItself reports whether pc always offers a name from the announcement
// that it matches, and not only from a frame.
func OffersItself(pc *model.Pointcut, name string) bool {
	switch pc.Op {
	case model.OpAnd:
		return OffersItself(pc.Left, name) || OffersItself(pc.Right, name)
	case model.OpOr:
		return OffersItself(pc.Left, name) && OffersItself(pc.Right, name)
	}
	return offers(pc, name) && !isCflow(pc)
}

// mayOfferItself reports whether it ever does.
func mayOfferItself(pc *model.Pointcut, name string) bool {
	if pc.Op == model.OpAnd || pc.Op == model.OpOr {
		return mayOfferItself(pc.Left, name) || mayOfferItself(pc.Right, name)
	}
	return OffersItself(pc, name)
}

// indexIn returns which of an event's values pc offers under a name, when it
// matches an announcement of exactly that event. It returns -1 if that is none
// of them, or is not the same one each time.
func indexIn(event model.Ref, pc *model.Pointcut, name string) int {
	if !offers(pc, name) {
		return -1
	}
	switch pc.Op {
	case model.OpEvent:
		// A child has its parent's variables by name, and its results by position.
		name = original(pc, name)
		if result := pc.Event.Index(name) - len(pc.Event.Context()); result >= 0 {
			return len(event.Context()) + result
		}
		return event.Index(name)
	case model.OpAnd:
		if offers(pc.Left, name) {
			return indexIn(event, pc.Left, name)
		}
		return indexIn(event, pc.Right, name)
	case model.OpOr:
		left, right := matches(pc.Left, event, undecided), matches(pc.Right, event, undecided)
		if left == no {
			return indexIn(event, pc.Right, name)
		}
		// In E{a: x} && within(f) || E{b: x}, it depends on the site.
		if i := indexIn(event, pc.Left, name); left == yes || right == no || i == indexIn(event, pc.Right, name) {
			return i
		}
	}
	return -1
}
