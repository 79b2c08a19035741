package ptolemy

import "github.com/ptolemygo/ptolemygo/runtime/internal/engine"

// A Pointcut selects announcements, and offers their variables by name. It is
// the value form of a directive's pointcut. The zero value is not one.
type Pointcut struct{ n *engine.Node }

func (p Pointcut) node() *engine.Node {
	if p.n == nil {
		panic("ptolemy: the zero Pointcut is not a pointcut: make one with On or Any")
	}
	return p.n
}

// On matches the event E and those that extend it, and offers E's variables.
// It panics if E is not an event that has been compiled.
func On[E any]() Pointcut { return Pointcut{engine.On(engine.TypeFor[E]())} }

// OnEvery is [On] for every instantiation of a generic event. E is any one of them.
func OnEvery[E any]() Pointcut {
	return Pointcut{engine.OnEvery(engine.EventOf(engine.TypeFor[E]()))}
}

// Any matches every event, and offers its variables.
func Any() Pointcut { return Pointcut{engine.Any()} }

// Within matches the sites in a package, in a type's methods, or in a function
// or method: "store", "store.DB", "store.Open", "store.(*DB).Get". The
// package's import path may stand for its name. A name that nothing has
// matches nothing.
func Within(name string) Pointcut { return Pointcut{engine.Within(name, false)} }

// If matches the announcements that satisfy a predicate. The predicate runs
// before any handler, and sees what the pointcuts to its left offer. On its own
// it is asked about every event in the program, so narrow it with [Pointcut.And].
func If(predicate func(JoinPoint) bool) Pointcut {
	if predicate == nil {
		panic("ptolemy: If needs a predicate, not nil")
	}
	return Pointcut{engine.If(func(jp engine.JoinPoint) bool { return predicate(JoinPoint(jp)) })}
}

// And matches what both p and q match. It offers what either does, p first.
// It panics if one is about control flow, and the other names an event that has
// no [context.Context].
func (p Pointcut) And(q Pointcut) Pointcut { return Pointcut{engine.CheckedAnd(p.node(), q.node())} }

// Or matches what p or q matches, once. It offers what both do.
func (p Pointcut) Or(q Pointcut) Pointcut { return Pointcut{engine.Or(p.node(), q.node())} }

// Rename offers a variable under another name. It panics if p does not offer it.
func (p Pointcut) Rename(from, to string) Pointcut {
	return Pointcut{engine.Rename(p.node(), from, to)}
}

// Not matches what p does not.
func Not(p Pointcut) Pointcut { return Pointcut{engine.Not(p.node())} }

// Cflow matches under an announcement that p matches, this one included, and
// offers the variables of the nearest.
//
// Control flow travels in an event's first [context.Context] variable. Cflow
// panics if p names an event that has none.
func Cflow(p Pointcut) Pointcut { return Pointcut{engine.Cflow(p.node())} }

// CflowBelow is [Cflow] with this announcement excluded.
func CflowBelow(p Pointcut) Pointcut { return Pointcut{engine.CflowBelow(p.node())} }

// CflowTop is [Cflow] with the variables of the outermost announcement.
func CflowTop(p Pointcut) Pointcut { return Pointcut{engine.CflowTop(p.node())} }

// Stack matches when the stack of frames, from this announcement outwards,
// begins with the given patterns in sequence. While it is registered, every
// event with a [context.Context] leaves frames.
func Stack(patterns ...Pattern) Pointcut { return Pointcut{engine.Stack(Seq(patterns...).pattern())} }

// A Pattern matches a run of frames, for [Stack]. A [Pointcut] is the pattern of
// one frame; [Seq], [Alt] and [Repeat] make the others.
type Pattern interface {
	pattern() *engine.Pattern
}

func (p Pointcut) pattern() *engine.Pattern { return &engine.Pattern{Frame: p.node()} }

type compound engine.Pattern

func (c *compound) pattern() *engine.Pattern { return (*engine.Pattern)(c) }

// Seq matches each pattern in turn, going outwards.
func Seq(patterns ...Pattern) Pattern { return &compound{Seq: unwrap(patterns)} }

// Alt matches any one of the patterns.
func Alt(patterns ...Pattern) Pattern { return &compound{Alt: unwrap(patterns)} }

// Repeat matches a pattern any number of times, or not at all.
func Repeat(p Pattern) Pattern { return &compound{Repeat: patternOf(p)} }

func unwrap(patterns []Pattern) []*engine.Pattern {
	parts := make([]*engine.Pattern, len(patterns))
	for i, p := range patterns {
		parts[i] = patternOf(p)
	}
	return parts
}

func patternOf(p Pattern) *engine.Pattern {
	if p == nil {
		panic("ptolemy: nil is not a Pattern: use a Pointcut, Seq, Alt or Repeat")
	}
	return p.pattern()
}
