package lower

import (
	"cmp"
	"go/types"
	"slices"

	"github.com/ptolemygo/ptolemygo/compiler/internal/model"
)

// Mode says how the moved copy of a block gets at a variable around it.
type Mode uint8

// The modes.
const (
	// Replaced: the block has its own copy, which comes down the chain.
	Replaced Mode = iota
	// Followed: the same if handlers do replace it; otherwise it is shared.
	Followed
	// ByValue: the block has a copy that it only reads.
	ByValue
	// CopyIn: the block changes a copy, which all its runs share.
	CopyIn
	// CopyInOut: the block changes the variable through a pointer. If handlers
	// wrap the block, that is to a copy, which is then copied back.
	CopyInOut
	// Loaned is CopyInOut inside another block, whose runs may be sharing the
	// variable. If they are, it is not copied.
	Loaned
	// PerRun: it is a named result, and each run changes a copy of its own. The
	// deciding run's is copied back.
	PerRun
	// Exclusive is PerRun where a pointer or closure must reach the variable
	// itself. One run at a time has that, and only a run beside it has a copy.
	Exclusive
	// Shared: the block has a pointer to the variable itself, which therefore
	// moves to the heap.
	Shared
)

// A Capture is a variable that a block takes from around it.
type Capture struct {
	Var    *types.Var
	Mode   Mode
	Reason Reason

	// OnHeap is set if the variable itself moves to the heap, because handlers may keep a pointer to it.
	OnHeap bool
	// Passed is set if the site passes the variable's address, not its value.
	Passed bool
	// Pointer is set if the moved copy takes a pointer.
	Pointer bool
	// Temporary is set if the address can be that of a temporary, which keeps the
	// variable in a register on the idle path. Nothing must see it after a panic.
	Temporary bool
	// Context is the index of the context variable that holds the value, or -1.
	// The environment then need not.
	Context int
	// Lends is set if a site directly inside the block has it Loaned.
	Lends bool

	// Redeclared is set for a PerRun result that the moved copy declares as its
	// own result, and only sets from the pointer.
	Redeclared bool
	// Claimed is set for a result that each run gets through a ptolemyimpl.Claim.
	Claimed bool
	// Guarded is set if a return assigns it through that claim, which keeps a
	// late run from overwriting what the function returns.
	Guarded bool
}

// An Env is a block's environment: the struct that carries its variables down a
// chain of wrapping handlers.
type Env struct {
	Fields []*Capture
	// Results are the fields that are named results, and go into each run's outcome.
	Results []*Capture
	// Outcomes is set if runs leave anything for the announcement to choose from.
	Outcomes bool
	// CopiesBack is set if some field is copied to its variable afterwards.
	CopiesBack bool
	// Allocates says why the struct is on the heap. It is empty if the struct
	// fits in an interface as it is.
	Allocates Reason
	// Staged is set if the site spares that allocation for handlers that only
	// watch, such as a start and its end, by running the block from a closure.
	Staged bool
}

func (p *planner) captures(s *Site) {
	for _, obj := range s.needs {
		if v, ok := obj.(*types.Var); ok && !s.Returns.Local[v] {
			s.Captures = append(s.Captures, p.capture(s, v))
		}
	}
	// They become parameters, which read best in the order of their declarations.
	slices.SortStableFunc(s.Captures, func(a, b *Capture) int { return cmp.Compare(a.Var.Pos(), b.Var.Pos()) })
	planEnv(s)
}

func (p *planner) capture(s *Site, v *types.Var) *Capture {
	u := p.newUse(s, v)
	rule := modeRules[slices.IndexFunc(modeRules, func(r modeRule) bool { return r.applies(u) })]
	c := &Capture{Var: v, Mode: rule.mode, Reason: rule.reason, Context: -1}
	c.OnHeap = !s.Event.Observed && (c.Mode == Shared || c.Mode == Exclusive || c.Mode == Followed)
	c.Passed = c.Mode > CopyIn || c.Mode == Followed
	// An observed block has one run, so a copy need not be shared.
	c.Pointer = c.Passed || c.Mode == CopyIn && !s.Event.Observed
	c.Temporary = (c.copiedBack() || c.Mode == PerRun) && !u.seenAfterPanic()
	if c.Mode == Loaned {
		u.outer.Lends = true
	}

	c.Redeclared = c.Mode == PerRun && u.aliased
	stored := u.isOwnResult() && len(s.Block.Defers) > 0
	if s.Event.Observed {
		c.Guarded = stored && u.outer != nil && u.outer.Guarded
	} else {
		c.Guarded = stored && (c.Mode == Exclusive || c.Mode == Shared)
		c.Claimed = c.Guarded || c.Mode == Exclusive
	}
	return c
}

func (c *Capture) copiedBack() bool { return c.Mode == CopyInOut || c.Mode == Loaned }

// planEnv decides what the environment holds. An observed block has none.
func planEnv(s *Site) {
	for i, value := range s.Values {
		if c := s.Capture(value.Var); value.Copied && c != nil && c.Mode != Followed {
			c.Mode, c.Context = Replaced, i
		}
	}
	if s.Event.Observed {
		return
	}
	readFromContext(s)
	env := &s.Env
	for _, c := range s.Captures {
		if c.Context < 0 {
			env.Fields = append(env.Fields, c)
		}
		if c.Mode == PerRun || c.Claimed {
			env.Results = append(env.Results, c)
		}
	}
	env.Outcomes = s.Exits.Tracked || len(env.Results) > 0
	env.CopiesBack = slices.ContainsFunc(env.Fields, (*Capture).copiedBack)
	switch {
	case env.Outcomes:
		env.Allocates = "each run must leave its exit or its results"
	case len(env.Fields) > 1 || len(env.Fields) == 1 && (!env.Fields[0].isOneWord() || s.Scope != nil):
		env.Allocates = "the block needs more than the context and one pointer"
	}
	followed := slices.ContainsFunc(s.Captures, func(c *Capture) bool { return c.Mode == Followed })
	env.Staged = env.Allocates != "" && !followed
}

// readFromContext lets the block read variables from the context, where that
// spares an allocation or a copy.
//
//	ptolemy.Announce[Change](p) // Change takes a Figure, and p is a *Point
//	{ p.x = q.x }               // p is fe.(*Point), which leaves only q to carry
func readFromContext(s *Site) {
	context := s.Event.Context()
	var left []*Capture
	assertable := map[*Capture]int{}
	for _, c := range s.Captures {
		for i, value := range s.Values {
			switch want := context[i].Type(); {
			case value.Var != c.Var:
			case c.Mode != ByValue || s.Event.Replace[i] || s.Proxy != nil:
			case types.Identical(want, c.Var.Type()):
				c.Context = i
			case types.IsInterface(want) && !model.IsTypeParam(types.Unalias(want)) && !types.IsInterface(c.Var.Type()):
				assertable[c] = i
			}
		}
		if c.Context < 0 {
			left = append(left, c)
		}
	}
	// An assertion has its cost, so it must be what lets the rest fit.
	if len(left) > 1 && len(left)-len(assertable) <= 1 || len(left) == 1 && !left[0].isOneWord() {
		for c, i := range assertable {
			if c.Context < 0 {
				c.Context = i
			}
		}
	}
}

// isOneWord reports whether a struct of just this capture goes in an interface
// without allocating.
func (c *Capture) isOneWord() bool {
	if c.Mode != ByValue {
		return c.Mode == Shared
	}
	return isPointerShaped(c.Var.Type())
}

func isPointerShaped(t types.Type) bool {
	switch t.Underlying().(type) {
	case *types.Pointer, *types.Map, *types.Chan, *types.Signature:
		return true
	}
	return false
}
