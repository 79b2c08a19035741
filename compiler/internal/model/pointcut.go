package model

import (
	"go/token"
	"go/types"
)

// Op is the form of a pointcut or pattern.
type Op uint8

// The forms. The last two are only for patterns.
const (
	OpEvent Op = iota
	OpAny
	OpWithin
	OpAnd
	OpOr
	OpNot
	OpCflow
	OpCflowBelow
	OpCflowTop
	OpCall
	OpExecution
)

// IsFlow reports whether op is one of the control-flow forms.
func (op Op) IsFlow() bool { return op == OpCflow || op == OpCflowBelow || op == OpCflowTop }

// A Pointcut is the checked expression of a binding.
type Pointcut struct {
	Op          Op
	Pos         token.Pos
	Text        string    // as written, for control flow
	Left, Right *Pointcut // a unary form has only Left

	Event   Ref         // OpEvent
	Renames [][2]string // OpEvent: old name, new name
	Place   Place       // OpWithin
}

// All yields p and every pointcut inside it.
func (p *Pointcut) All(yield func(*Pointcut) bool) { p.walk(yield) }

func (p *Pointcut) walk(yield func(*Pointcut) bool) bool {
	return p == nil || yield(p) && p.Left.walk(yield) && p.Right.walk(yield)
}

// Named returns the events that p names as the announced one: those not under
// a negation or control flow.
func (p *Pointcut) Named() []*Pointcut {
	switch p.Op {
	case OpEvent:
		return []*Pointcut{p}
	case OpAnd, OpOr:
		return append(p.Left.Named(), p.Right.Named()...)
	}
	return nil
}

// Closed reports whether all that p matches is, or extends, an event that it
// names with all its type arguments.
func (p *Pointcut) Closed() bool {
	switch p.Op {
	case OpEvent:
		return !p.Event.Every()
	case OpAnd:
		return p.Left.Closed() || p.Right.Closed()
	case OpOr:
		return p.Left.Closed() && p.Right.Closed()
	}
	return false
}

// Original returns the event's own name for what an event pointcut offers
// under the given name, or "" if it has given that name up.
func (p *Pointcut) Original(name string) string {
	original := name
	for _, r := range p.Renames {
		if r[1] == name {
			return r[0]
		}
		if r[0] == name {
			original = ""
		}
	}
	return original
}

// Truth is the outcome of a question that compile time may not settle.
type Truth uint8

// The outcomes, in an order that makes && the minimum and || the maximum.
const (
	No Truth = iota
	Maybe
	Yes
)

// Not negates t.
func (t Truth) Not() Truth { return Yes - t }

// TruthOf converts a bool.
func TruthOf(b bool) Truth {
	if b {
		return Yes
	}
	return No
}

// Is reports whether an announcement of r is one of the event that other names.
func (r Ref) Is(other Ref) Truth {
	for ; r.Event != other.Event; r = r.parent() {
		if r.Parent == nil {
			return No
		}
	}
	switch {
	case other.Every() || types.Identical(r.Type, other.Type):
		return Yes
	case r.Every() || Mentions(r.Type, IsTypeParam) || Mentions(other.Type, IsTypeParam):
		return Maybe
	}
	return No
}

// parent returns the event that r extends, with r's type arguments where it
// hands them on as they are. Any others stay unknown.
func (r Ref) parent() Ref {
	parent := *r.Parent
	if r.Type.TypeArgs().Len() == 0 || parent.Type.TypeArgs().Len() == 0 {
		return parent
	}
	var args []types.Type
	for arg := range parent.Type.TypeArgs().Types() {
		if tp, ok := arg.(*types.TypeParam); ok {
			arg = r.Type.TypeArgs().At(tp.Index())
		}
		args = append(args, arg)
	}
	instance, _ := types.Instantiate(nil, parent.Type.Origin(), args, false) // only validation fails
	return Ref{parent.Event, instance.(*types.Named)}
}

// Matches evaluates p for an announcement of an event. Other decides the forms
// that are neither events nor logic.
func (p *Pointcut) Matches(event Ref, other func(*Pointcut) Truth) Truth {
	switch p.Op {
	case OpEvent:
		if event.Event == nil {
			return No
		}
		return event.Is(p.Event)
	case OpAnd:
		return min(p.Left.Matches(event, other), p.Right.Matches(event, other))
	case OpOr:
		return max(p.Left.Matches(event, other), p.Right.Matches(event, other))
	case OpNot:
		return p.Left.Matches(event, other).Not()
	}
	return other(p)
}
