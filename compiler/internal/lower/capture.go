package lower

import (
	"cmp"
	"go/types"
	"slices"

	"github.com/ptolemygo/ptolemygo/compiler/internal/flow"
	"github.com/ptolemygo/ptolemygo/compiler/internal/model"
)

// Mode says how a moved block gets at a variable around it.
type Mode uint8

// The modes. From Owned on, the block takes a pointer.
const (
	// Replaced: the block has its own copy, which comes down the chain.
	Replaced Mode = iota
	// ByValue: nothing can change the variable while the block can read it.
	ByValue
	// Owned: the block may change it, and nothing looks at it afterwards.
	Owned
	// Lent: the block may change it, and nothing else can see it meanwhile. If
	// handlers wrap the block, it works on a copy that is then copied back.
	Lent
	// Loaned is Lent, inside another block whose runs may be sharing the
	// variable. If they are, it is not copied.
	Loaned
	// Shared: something else can see it, so it keeps its identity.
	Shared
)

// A Capture is a variable that a block takes from around it.
type Capture struct {
	Var  *types.Var
	Mode Mode
	// Exposed is set for a lent variable that can be seen after a panic. Any
	// other is lent through a temporary, which keeps it in a register on the
	// idle path.
	Exposed bool
	// Context is the index of the context variable that holds the value, or -1.
	// The frame that goes down the chain then need not.
	Context int
	// Relent is set if a site directly inside the block has it Loaned.
	Relent bool
}

// IsPointer reports whether the block takes a pointer to the variable.
func (c *Capture) IsPointer() bool { return c.Mode >= Owned }

func (l *lowerer) captures(s *Site) {
	for _, obj := range s.Needs {
		if v, ok := obj.(*types.Var); ok && !s.Own[v] {
			c := &Capture{Var: v, Context: -1}
			c.Mode, c.Exposed = l.mode(s, v)
			s.Captures = append(s.Captures, c)
		}
	}
	// They become parameters, which read best in the order of their declarations.
	slices.SortStableFunc(s.Captures, func(a, b *Capture) int { return cmp.Compare(a.Var.Pos(), b.Var.Pos()) })
	useContext(s)
}

// useContext lets the block read variables from the context, where that spares
// an allocation or a copy.
func useContext(s *Site) {
	context := s.Event.Context()
	var left []*Capture
	asserted := map[*Capture]int{}
	for _, c := range s.Captures {
		for i, value := range s.Values {
			switch want := context[i].Type(); {
			case value.Var != c.Var:
			case value.Copied:
				c.Mode, c.Context = Replaced, i
			case c.Mode != ByValue || s.Event.Replace[i] || s.Proxy:
			case types.Identical(want, c.Var.Type()):
				c.Context = i
			case types.IsInterface(want) && !model.IsTypeParam(types.Unalias(want)) && !types.IsInterface(c.Var.Type()):
				asserted[c] = i
			}
		}
		if c.Context < 0 {
			left = append(left, c)
		}
	}
	if len(left) > 1 && len(left)-len(asserted) <= 1 || len(left) == 1 && !left[0].FitsInterface() {
		for c, i := range asserted {
			if c.Context < 0 {
				c.Context = i
			}
		}
	}
}

// FitsInterface reports whether a struct of just this capture goes in an
// interface without allocating.
func (c *Capture) FitsInterface() bool {
	if c.Mode != ByValue {
		return c.Mode == Shared
	}
	switch c.Var.Type().Underlying().(type) {
	case *types.Pointer, *types.Map, *types.Chan, *types.Signature:
		return true
	}
	return false
}

// mode returns the cheapest mode that cannot be told from the original.
func (l *lowerer) mode(s *Site, v *types.Var) (mode Mode, exposed bool) {
	facts, block := l.flow.Var(v), s.Block.Span()
	for _, value := range s.Values {
		if value.Copied && value.Var == v {
			return Replaced, false
		}
	}
	var outer *Capture
	if s.Parent != nil {
		outer = s.Parent.Capture(v)
	}
	distance, literal := facts.DistanceTo(s.Func)
	switch {
	case model.HoldsLock(v.Type()) || outer != nil && outer.Mode == Shared:
		return Shared, false
	case len(facts.Captures) == 0 && len(facts.Addrs) == 0:
		// Any literal between is deferred or called at once, so nothing runs beside the block.
	case distance == flow.Detached && l.settled(v, literal):
		return ByValue, false
	case distance == flow.Detached:
		return Shared, false
	}

	// again: code before the block can run after it.
	again := l.flow.Repeats(v, block.Pos)
	existing := func(p flow.Positions) bool { return p.Before(block) || again && p.After(block) }
	retried := outer != nil && outer.IsPointer()
	changed := facts.Writes.In(block) || facts.Addrs.In(block) || facts.Result && len(s.Block.Defers) > 0
	// aliased: the block makes a way to the variable that may outlive it.
	aliased := facts.Addrs.In(block) || s.Block.Encloses(v)
	if existing(facts.Addrs) || existing(facts.CapturedWrites) || changed && existing(facts.Captures) {
		return Shared, false
	}

	goesOn := !s.Final || distance != flow.Same
	atEnd := facts.Result || facts.Deferred.Outside(block)
	if !changed {
		changesLater := facts.AssignedAround(block) || atEnd && (facts.Result || facts.Writes.Outside(block) || facts.Addrs.Outside(block)) ||
			goesOn && (facts.Writes.After(block) || facts.Addrs.After(block) || again && len(facts.Writes) > 0)
		switch {
		case aliased && (changesLater || retried):
			return Shared, false
		case !retried:
			return ByValue, false
		}
	}
	usedLater := atEnd || retried || distance != flow.Same || goesOn && (again || facts.Carried() || facts.Uses.After(block))
	exposed = distance != flow.Same || facts.Deferred.Outside(block) || facts.Result && facts.Func.Defers.Outside(block)
	switch {
	case aliased && (usedLater || again):
		return Shared, false
	case retried:
		outer.Relent = true
		return Loaned, exposed
	case usedLater:
		return Lent, exposed
	}
	return Owned, false
}

// settled reports whether a variable never changes once a function literal has
// been evaluated.
func (l *lowerer) settled(v *types.Var, literal flow.Span) bool {
	facts := l.flow.Var(v)
	if facts.Result || len(facts.Addrs) > 0 || len(facts.CapturedWrites) > 0 {
		return false
	}
	if len(facts.Writes) == 0 {
		return true
	}
	// In "f = func() { f() }" the assignment stands first and happens last.
	return !facts.Writes.In(literal) && !facts.Writes.After(literal) && !l.flow.Repeats(v, literal.Pos) &&
		len(facts.Deferred) == 0 && !facts.AssignedAround(literal)
}
