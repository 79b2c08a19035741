package lower

import (
	"go/ast"
	"go/types"
	"slices"

	"github.com/ptolemygo/ptolemygo/compiler/internal/flow"
	"github.com/ptolemygo/ptolemygo/compiler/internal/model"
)

// A Site is the translation of an announcement.
type Site struct {
	*model.Site
	Parent   *Site
	Children []*Site

	Values  []Value
	Results *types.Tuple // of the announcing function
	// Needs holds the local objects from around the block that its moved copy
	// mentions, for itself or for a site inside it.
	Needs    []types.Object
	Captures []*Capture
	// Own holds the named results that only the block can see. Each run of it
	// has its own.
	Own map[*types.Var]bool
	// NamesResults is set if all the function's results must be given names. A
	// block's deferred call may panic after its return has set them, and they
	// must then reach a function that recovers.
	NamesResults bool
	// Consts are the local constant declarations that the moved copy repeats.
	Consts []*ast.GenDecl

	Final bool
	// Returns is set if the site must be able to return for its block.
	Returns bool
	// Jumps has one statement for each place that the block jumps out to.
	Jumps []*ast.BranchStmt
	// MustRun is set if the function cannot go on after a skipped block.
	MustRun bool
	// Falls is set if control can reach the end of the moved copy.
	Falls bool

	// InPlace selects the general form.
	InPlace bool
	// Sole is set if the block declares a type, of which a second copy would
	// make two. The sites inside it keep their idle copies.
	Sole bool
	// Once is set if the block has no idle copy. Besides a sole one, that keeps
	// deep nests of the general form from growing with the square of their depth.
	Once bool
}

// HasValues reports whether the moved copy returns the function's results.
func (s *Site) HasValues() bool { return s.Results.Len() > 0 && (s.Final || s.Returns) }

// TracksExit reports whether it matters how, or whether, the block was left.
func (s *Site) TracksExit() bool {
	return s.Rule != model.SameResults && (s.Final || s.Returns || len(s.Jumps) > 0)
}

// Standing returns the named results that the function returns as they stand
// when handlers fail a block that did not return.
func (s *Site) Standing() (vars []*types.Var) {
	if s.Rule != model.ErrorOnly {
		return nil
	}
	for i := range s.Results.Len() - 1 {
		if v := s.Results.At(i); IsNamed(v) && !s.Own[v] {
			vars = append(vars, v)
		}
	}
	return vars
}

// IsNamed reports whether a result or parameter can be mentioned.
func IsNamed(v *types.Var) bool { return v.Name() != "" && v.Name() != "_" }

// Capture returns how the block gets a variable, or nil if it does not.
func (s *Site) Capture(v *types.Var) *Capture {
	if i := slices.IndexFunc(s.Captures, func(c *Capture) bool { return c.Var == v }); i >= 0 {
		return s.Captures[i]
	}
	return nil
}

// Exit returns the index in Jumps of a statement that leaves the block, or -1.
func (s *Site) Exit(jump *ast.BranchStmt) int {
	_, leaves := slices.BinarySearchFunc(s.Block.Jumps, jump, func(a, b *ast.BranchStmt) int { return int(a.Pos() - b.Pos()) })
	if !leaves {
		return -1
	}
	return slices.IndexFunc(s.Jumps, func(other *ast.BranchStmt) bool { return sameTarget(jump, other) })
}

func sameTarget(a, b *ast.BranchStmt) bool {
	return a.Tok == b.Tok && (a.Label == nil) == (b.Label == nil) && (a.Label == nil || a.Label.Name == b.Label.Name)
}

// A Context is what lowering needs to know about a file.
type Context struct {
	Package *model.Package
	// Varies reports whether obj may have another type or value on another
	// platform where the file is built.
	Varies func(obj types.Object) bool
}

type lowerer struct {
	Context
	decl *model.Decl
	flow *flow.Decl
	// varies remembers which local variables have a type that varies.
	varies map[*types.Var]bool
}

// Sites lowers the sites of a declaration, in the same order.
func (c Context) Sites(decl *model.Decl) []*Site {
	l := &lowerer{c, decl, decl.Flow, map[*types.Var]bool{}}
	sites := make([]*Site, len(decl.Sites))
	bySite := map[*model.Site]*Site{}
	for i, m := range decl.Sites {
		s := &Site{Site: m, Parent: bySite[m.Parent], Values: l.values(m), Results: m.Func.Signature.Results()}
		if sites[i], bySite[m] = s, s; s.Parent != nil {
			s.Parent.Children = append(s.Parent.Children, s)
		}
	}
	withBlocks := slices.DeleteFunc(slices.Clone(sites), func(s *Site) bool { return s.Block == nil })
	namesResults := map[*flow.Func]bool{}
	for _, s := range withBlocks {
		if len(s.Block.Defers) > 0 && s.Func.Defers.Outside(s.Block.Span()) {
			namesResults[s.Func] = true
		}
	}
	for _, s := range withBlocks {
		s.NamesResults, s.Sole = namesResults[s.Func], l.flow.Types.In(s.Block.Span())
		l.exits(s)
		l.ownResults(s)
	}
	// What a block needs includes what the sites inside it need; how it gets
	// each variable depends on the block around it.
	for _, s := range slices.Backward(withBlocks) {
		l.needs(s)
		l.falls(s)
	}
	for _, s := range withBlocks {
		l.captures(s)
		l.form(s)
	}
	return sites
}

// exits works out how control leaves the block.
func (l *lowerer) exits(s *Site) {
	b := s.Block
	s.Final = b.Final()
	s.Returns = len(b.Returns) > 0 || addsReturn(s.Children, s.Func)
	if b.Tail && s.Results.Len() == 0 {
		s.Returns = false // running to the end comes to the same
	}
	for _, jump := range b.Jumps {
		if !slices.ContainsFunc(s.Jumps, func(other *ast.BranchStmt) bool { return sameTarget(jump, other) }) {
			s.Jumps = append(s.Jumps, jump)
		}
	}
	s.MustRun = s.Final
	if b.Terminating && !s.Final {
		endsFunc, _ := l.flow.Ends(b.Syntax, s.Func.Body)
		s.MustRun = endsFunc && s.Results.Len() > 0
		if p := s.Parent; p != nil && p.MustRun && p.Func == s.Func && s.Results.Len() > 0 {
			endsParent, _ := l.flow.Ends(b.Syntax, p.Block.Syntax)
			s.MustRun = s.MustRun || endsParent
		}
	}
}

// addsReturn reports whether handlers of one of the sites can make fn return.
func addsReturn(sites []*Site, fn *flow.Func) bool {
	return slices.ContainsFunc(sites, func(s *Site) bool {
		return s.Func == fn && (s.Rule != model.NoResults || s.Block != nil && s.Block.Final() || addsReturn(s.Children, fn))
	})
}

func (l *lowerer) falls(s *Site) {
	known := map[ast.Stmt]bool{}
	for _, jump := range s.Block.Jumps {
		known[jump] = true
	}
	for _, child := range s.Children {
		if child.Block != nil {
			idleFalls := s.Sole && !child.Sole && child.Falls
			known[child.Block.Syntax] = child.MustRun && !idleFalls
		}
	}
	s.Falls = !l.flow.Terminates(s.Block.Syntax, known)
}

func (l *lowerer) ownResults(s *Site) {
	block := s.Block.Span()
	if !s.Final || s.Func.Defers.Outside(block) {
		return
	}
	s.Own = map[*types.Var]bool{}
	for i := range s.Results.Len() {
		v := s.Results.At(i)
		if !IsNamed(v) && !s.NamesResults {
			continue
		}
		facts := l.flow.Var(v)
		// If a handler turns a panic into an error, what the block had assigned is returned.
		stands := s.Rule == model.ErrorOnly && i < s.Results.Len()-1 && (facts.Writes.In(block) || facts.Addrs.In(block))
		s.Own[v] = !facts.Uses.Outside(block) && !stands
	}
}

func (l *lowerer) needs(s *Site) {
	all := slices.Clone(s.Block.Free)
	if len(s.Block.Defers) > 0 {
		// After a recovered panic, the results are returned as they stand.
		for v := range s.Results.Variables() {
			all = append(all, v)
		}
	}
	for _, child := range s.Children {
		for _, obj := range child.Needs {
			if v, _ := obj.(*types.Var); !child.Own[v] {
				all = append(all, obj)
			}
		}
		for _, v := range child.Standing() {
			all = append(all, v)
		}
		for _, value := range child.Values {
			if value.Var != nil {
				all = append(all, value.Var)
			}
		}
	}
	seen := map[types.Object]bool{}
	s.Needs = slices.DeleteFunc(all, func(obj types.Object) bool {
		v, isVar := obj.(*types.Var)
		skip := seen[obj] || s.Block.Span().Has(obj.Pos()) || isVar && !IsNamed(v) && !s.NamesResults
		seen[obj] = true
		return skip
	})
}
