package difftest

import (
	"fmt"
	"go/ast"
	"go/token"
	"go/types"
	"regexp"
	"slices"
	"strconv"
	"strings"
)

// This file finds the facts about a random function's blocks that the manual's rules ask for.

// A function is a declared one or a literal.
type function struct {
	ast.Node
	typ  *ast.FuncType
	body *ast.BlockStmt
	// results is an index in resultLists. N and err are the results that have names.
	results int
	n, err  types.Object
	// stored is set for a literal that is neither called nor deferred where it stands.
	stored bool
}

// A block is an announced one.
type block struct {
	event
	fn   *function
	at   token.Pos     // of the announcement
	call *ast.CallExpr // nil for a directive
	body *ast.BlockStmt
	// copied is the variable that is announced as the replaceable one.
	copied types.Object
	// repeats is set if it is in a loop, or in a block, which handlers may run again.
	repeats bool
}

// A use is a mention of a local variable.
type use struct {
	*ast.Ident
	v types.Object
	// changes is set if it assigns to the variable or a part, or takes its address; exposes
	// if it takes the address, or is in a stored closure that the variable is outside of.
	changes, exposes bool
}

// A declaration is a function of the file, with the literals in it.
type declaration struct {
	*types.Info
	functions []*function
	blocks    []*block // the outer before the inner
	uses      []use
	// targets has the statement that each break, continue and goto refers to.
	targets map[*ast.BranchStmt]token.Pos
	hasGoto bool
}

func within(pos token.Pos, n ast.Node) bool { return n.Pos() <= pos && pos < n.End() }

var eventName = regexp.MustCompile(`[ \[]E(\d+)`)

// eventIn returns the event that an announcement's text names.
func eventIn(text string) event {
	return events[must(strconv.Atoi(eventName.FindStringSubmatch(text)[1]))-1]
}

// runtimeCall returns the call if s is one of the named function of package ptolemy.
func runtimeCall(s ast.Node, name string) *ast.CallExpr {
	switch s := s.(type) {
	case *ast.LabeledStmt:
		return runtimeCall(s.Stmt, name)
	case *ast.ExprStmt:
		if call, ok := s.X.(*ast.CallExpr); ok && strings.HasPrefix(types.ExprString(call.Fun), "ptolemy."+name) {
			return call
		}
	}
	return nil
}

func study(info *types.Info, decl *ast.FuncDecl) *declaration {
	d := &declaration{Info: info, targets: map[*ast.BranchStmt]token.Pos{}}
	ast.PreorderStack(decl, nil, func(n ast.Node, stack []ast.Node) bool {
		switch n := n.(type) {
		case *ast.FuncDecl:
			d.addFunction(&function{Node: n, typ: n.Type, body: n.Body})
		case *ast.FuncLit:
			call, ok := stack[len(stack)-1].(*ast.CallExpr)
			d.addFunction(&function{Node: n, typ: n.Type, body: n.Body, stored: !ok || call.Fun != n})
		case *ast.Comment:
			b := &block{event: eventIn(n.Text), fn: d.functions[0], at: n.Pos(), body: decl.Body}
			if b.Replaces() {
				b.copied = d.Defs[decl.Type.Params.List[0].Names[0]]
			}
			d.blocks = append(d.blocks, b)
		case *ast.ExprStmt:
			d.addBlock(n, stack)
		case *ast.BranchStmt:
			d.addJump(n, stack)
		case *ast.Ident:
			d.addUse(n, stack)
		}
		return true
	})
	return d
}

func (d *declaration) addFunction(fn *function) {
	d.functions = append(d.functions, fn)
	if fn.typ.Results == nil {
		return
	}
	for _, field := range fn.typ.Results.List {
		var v types.Object
		if len(field.Names) > 0 && field.Names[0].Name != "_" {
			v = d.Defs[field.Names[0]]
		}
		if types.ExprString(field.Type) == "int" {
			fn.results, fn.n = fn.results+oneInt, v
		} else {
			fn.results, fn.err = fn.results+onlyError, v
		}
	}
}

// functionAt returns the innermost function around a position.
func (d *declaration) functionAt(pos token.Pos) (found *function) {
	for _, fn := range d.functions {
		if within(pos, fn) {
			found = fn
		}
	}
	return found
}

func isLoop(n ast.Node) bool { return is[*ast.ForStmt](n) || is[*ast.RangeStmt](n) }

func (d *declaration) addBlock(s *ast.ExprStmt, stack []ast.Node) {
	call := runtimeCall(s, "Announce")
	if call == nil {
		return
	}
	b := &block{event: eventIn(types.ExprString(call.Fun)), fn: d.functionAt(s.Pos()), at: s.Pos(), call: call}
	b.repeats = slices.ContainsFunc(stack, isLoop) || d.innermost(d.blocks, s.Pos()) != nil
	if b.Replaces() {
		b.copied = d.Uses[call.Args[0].(*ast.Ident)]
	}
	// With no block, the block is an empty one at the end of the call.
	b.body = &ast.BlockStmt{Lbrace: s.End(), Rbrace: s.End() - 1}
	for _, parent := range slices.Backward(stack) {
		if list := statementsOf(parent); list != nil {
			i := slices.IndexFunc(list, func(other ast.Stmt) bool { return within(s.Pos(), other) })
			if i+1 < len(list) && is[*ast.BlockStmt](list[i+1]) {
				b.body = list[i+1].(*ast.BlockStmt)
			}
			break
		}
	}
	d.blocks = append(d.blocks, b)
}

func statementsOf(n ast.Node) []ast.Stmt {
	switch n := n.(type) {
	case *ast.BlockStmt:
		return n.List
	case *ast.CaseClause:
		return n.Body
	case *ast.CommClause:
		return n.Body
	}
	return nil
}

func (d *declaration) addJump(jump *ast.BranchStmt, stack []ast.Node) {
	d.hasGoto = d.hasGoto || jump.Tok == token.GOTO
	if jump.Label != nil {
		d.targets[jump] = d.Uses[jump.Label].Pos()
		return
	}
	for _, n := range stack {
		isChoice := is[*ast.SwitchStmt](n) || is[*ast.TypeSwitchStmt](n) || is[*ast.SelectStmt](n)
		if isLoop(n) || isChoice && jump.Tok != token.CONTINUE {
			d.targets[jump] = n.Pos()
		}
	}
}

func (d *declaration) addUse(id *ast.Ident, stack []ast.Node) {
	v, ok := d.Uses[id].(*types.Var)
	if !ok || v.Kind() == types.PackageVar || v.IsField() {
		return
	}
	u, operand := use{Ident: id, v: v}, ast.Expr(id)
	for _, parent := range slices.Backward(stack) {
		switch parent := parent.(type) {
		case *ast.ParenExpr, *ast.IndexExpr, *ast.SliceExpr, *ast.SelectorExpr:
			operand = parent.(ast.Expr)
			continue
		case *ast.UnaryExpr:
			u.exposes = parent.Op == token.AND
		case *ast.CallExpr:
			u.exposes = parent.Fun == operand // a method, or a closure that may assign anything
		case *ast.AssignStmt:
			u.changes = slices.Contains(parent.Lhs, operand)
		case *ast.IncDecStmt:
			u.changes = true
		case *ast.RangeStmt:
			u.changes = parent.X != operand
		}
		break
	}
	u.changes = u.changes || u.exposes
	// In "defer f(&r)" outside the blocks, f runs after them all.
	if len(stack) > 2 && is[*ast.DeferStmt](stack[len(stack)-3]) && d.innermost(d.blocks, id.Pos()) == nil {
		u.exposes = false
	}
	for _, fn := range d.functions {
		u.exposes = u.exposes || fn.stored && within(id.Pos(), fn) && !within(v.Pos(), fn)
	}
	d.uses = append(d.uses, u)
}

// exits returns the text of each jump that leaves a block.
func (d *declaration) exits(b *block) (exits []string) {
	for jump, target := range d.targets {
		if within(jump.Pos(), b.body) && !within(target, b.body) {
			exits = append(exits, jumpText(jump))
		}
	}
	slices.Sort(exits)
	return slices.Compact(exits)
}

func jumpText(jump *ast.BranchStmt) string {
	if jump.Label == nil {
		return jump.Tok.String()
	}
	return fmt.Sprint(jump.Tok, " ", jump.Label)
}

// terminates follows Go's definition of a terminating statement, as far as the generator goes.
func (d *declaration) terminates(s ast.Stmt) bool {
	switch s := s.(type) {
	case *ast.ReturnStmt:
		return true
	case *ast.ExprStmt:
		return strings.HasPrefix(types.ExprString(s.X), "panic(")
	case *ast.LabeledStmt:
		return d.terminates(s.Stmt)
	case *ast.BlockStmt:
		return len(s.List) > 0 && d.terminates(s.List[len(s.List)-1])
	case *ast.IfStmt:
		return d.terminates(s.Body) && d.terminates(s.Else)
	case *ast.ForStmt:
		return s.Cond == nil // the generator writes no break for such a loop
	}
	return false
}

// ends reports whether a block is what ends the statement s.
func ends(b *block, s ast.Stmt) bool {
	switch s := s.(type) {
	case *ast.LabeledStmt:
		return ends(b, s.Stmt)
	case *ast.BlockStmt:
		return s == b.body || len(s.List) > 0 && ends(b, s.List[len(s.List)-1])
	case *ast.IfStmt:
		return ends(b, s.Body) || ends(b, s.Else)
	}
	return false
}

func (d *declaration) final(b *block) bool {
	return b.call == nil || d.terminates(b.body) && d.exits(b) == nil
}

// stuck reports whether execution cannot go on after a block.
func (d *declaration) stuck(b *block) bool {
	return d.final(b) || b.fn.results != noResults && ends(b, b.fn.body)
}

// row returns the first row of the manual's table of results that fits.
func (d *declaration) row(b *block) string {
	switch {
	case b.results == b.fn.results && d.final(b):
		return "SameResults"
	case b.results == onlyError:
		return "OnlyError"
	}
	return "NoResults"
}

// innermost returns the last block around a position that is in the same function, or nil.
func (d *declaration) innermost(blocks []*block, pos token.Pos) *block {
	for _, b := range slices.Backward(blocks) {
		if b.fn == d.functionAt(pos) && within(pos, b.body) {
			return b
		}
	}
	return nil
}

// defers reports whether a block has a defer of its own, outside the blocks in it.
func (d *declaration) defers(b *block) (found bool) {
	ast.Inspect(b.body, func(n ast.Node) bool {
		found = found || is[*ast.DeferStmt](n) && d.innermost(d.blocks, n.Pos()) == b
		return !found
	})
	return found
}

// reach returns the name of the oracle.Reach of a named result.
func (d *declaration) reach(b *block, result types.Object) string {
	reach := "Nowhere"
	for _, u := range d.uses {
		switch {
		case u.v != result || !u.exposes:
		case within(u.Pos(), b.body):
			return "Inside"
		case u.Pos() < b.body.Pos() || b.repeats || d.hasGoto:
			reach = "Outside"
		}
	}
	return reach
}

func (d *declaration) mightReach(b *block, result types.Object) bool {
	return d.reach(b, result) != "Nowhere"
}

// follows reports whether a block reads the original of its replaceable variable: it is
// in a function literal, does not change the variable, and other code does.
func (d *declaration) follows(b *block) (changed bool) {
	if b.copied == nil || within(b.copied.Pos(), b.fn) {
		return false
	}
	for _, u := range d.uses {
		if u.v == b.copied && u.changes {
			if within(u.Pos(), b.body) {
				return false
			}
			changed = true
		}
	}
	return changed
}

// traits returns the fields of the rt.Site of a block. It errs on the side of true.
func (d *declaration) traits(b *block) (assigns, reads bool) {
	// A return may read a shared result, and assigns it for a deferred call.
	reads = d.mightReach(b, b.fn.n) || d.mightReach(b, b.fn.err)
	assigns = reads && direct(b.body.List, is[*ast.DeferStmt])
	for _, u := range d.uses {
		own := u.v == b.copied && !d.follows(b) || (u.v == b.fn.n || u.v == b.fn.err) && !d.mightReach(b, u.v)
		if own || !within(u.Pos(), b.body) || within(u.v.Pos(), b.body) {
			continue
		}
		changes := slices.ContainsFunc(d.uses, func(other use) bool { return other.v == u.v && other.changes })
		assigns = assigns || u.changes
		reads = reads || changes || u.v.(*types.Var).Kind() == types.ResultVar
	}
	return assigns, reads
}
