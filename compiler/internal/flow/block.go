package flow

import (
	"go/ast"
	"go/token"
	"go/types"
)

// A Block is how control leaves a block, and what it uses from around it.
type Block struct {
	Syntax *ast.BlockStmt
	Func   *Func
	// Whole is set for a function's body, which shares its scope with the parameters.
	Whole bool

	// These are the block's own statements, not those of its function literals.
	Returns  []*ast.ReturnStmt
	Jumps    []*ast.BranchStmt // those that leave the block
	Defers   []*ast.DeferStmt
	Recovers []*ast.CallExpr

	// Free holds the local objects that the block uses and does not declare,
	// in the order of their first use.
	Free []types.Object
	// enclosed holds those that a function literal of the block, which may
	// outlive it, uses.
	enclosed map[types.Object]bool

	Terminating bool // it ends in a terminating statement
	Tail        bool // it is the last statement of its function, or of such a block
	// Needed is set if the function relies on the block being a terminating statement.
	Needed bool
}

// Span returns the block's span.
func (b *Block) Span() Span { return SpanOf(b.Syntax) }

// Final reports whether the block can only be left by leaving the function.
func (b *Block) Final() bool { return b.Whole || b.Terminating && len(b.Jumps) == 0 }

// Block analyses a block of fn.
func (d *Decl) Block(syntax *ast.BlockStmt, fn *Func) *Block {
	b := &Block{Syntax: syntax, Func: fn, Whole: syntax == fn.Body, Terminating: d.terminates(syntax, "")}
	d.findExits(b)
	d.findFree(b)
	b.Tail, b.Needed = d.position(syntax, fn)
	return b
}

func (d *Decl) findExits(b *Block) {
	ast.PreorderStack(b.Syntax, nil, func(n ast.Node, stack []ast.Node) bool {
		switch n := n.(type) {
		case *ast.FuncLit:
			return false
		case *ast.ReturnStmt:
			b.Returns = append(b.Returns, n)
		case *ast.DeferStmt:
			b.Defers = append(b.Defers, n)
		case *ast.CallExpr:
			if d.isBuiltin(n, "recover") {
				b.Recovers = append(b.Recovers, n)
			}
		case *ast.BranchStmt:
			if d.leaves(n, b.Span(), stack) {
				b.Jumps = append(b.Jumps, n)
			}
		}
		return true
	})
}

// leaves reports whether a jump, inside the given nodes, goes out of a span.
func (d *Decl) leaves(jump *ast.BranchStmt, span Span, inside []ast.Node) bool {
	if jump.Label != nil {
		label := d.info.Uses[jump.Label]
		return label != nil && !span.Has(label.Pos())
	}
	for _, n := range inside {
		switch n.(type) {
		case *ast.ForStmt, *ast.RangeStmt:
			return false
		case *ast.SwitchStmt, *ast.TypeSwitchStmt, *ast.SelectStmt:
			if jump.Tok != token.CONTINUE {
				return false
			}
		}
	}
	return true
}

func (d *Decl) isBuiltin(call *ast.CallExpr, name string) bool {
	id, ok := ast.Unparen(call.Fun).(*ast.Ident)
	return ok && d.info.Uses[id] == types.Universe.Lookup(name)
}

func (d *Decl) findFree(b *Block) {
	seen := map[types.Object]bool{}
	b.enclosed = map[types.Object]bool{}
	var literal Span // the outermost one so far that can run at any time
	use := func(obj types.Object, pos token.Pos) {
		if !IsLocal(obj) || b.Span().Has(obj.Pos()) {
			return
		}
		if !seen[obj] {
			seen[obj] = true
			b.Free = append(b.Free, obj)
		}
		if literal.Has(pos) {
			b.enclosed[obj] = true
		}
	}
	ast.Inspect(b.Syntax, func(n ast.Node) bool {
		switch n := n.(type) {
		case *ast.FuncLit:
			if fn := d.funcs[n]; fn != nil && fn.call == anyTime && !literal.Has(n.Pos()) {
				literal = fn.span
			}
		case *ast.Ident:
			use(d.info.Uses[n], n.Pos())
		}
		return true
	})
	for _, ret := range b.Returns {
		if len(ret.Results) == 0 {
			for result := range b.Func.Signature.Results().Variables() {
				use(result, ret.Pos())
			}
		}
	}
}

// Encloses reports whether a function literal that may outlive the block uses v.
func (b *Block) Encloses(v *types.Var) bool { return b.enclosed[v] }

// IsLocal reports whether obj is a variable, constant or type declared in a function.
func IsLocal(obj types.Object) bool {
	switch obj.(type) {
	case *types.Var, *types.Const, *types.TypeName:
		return obj.Pkg() != nil && obj.Parent() != nil && obj.Parent() != obj.Pkg().Scope()
	}
	return false
}

// position reports whether a statement is last in its function through bare
// blocks only, and whether the function's end relies on it to terminate.
func (d *Decl) position(s ast.Stmt, fn *Func) (tail, needed bool) {
	tail = true
	for s != fn.Body {
		parent, _ := d.parents[s].(ast.Stmt)
		switch p := parent.(type) {
		case *ast.BlockStmt:
			switch s.(type) {
			case *ast.CaseClause, *ast.CommClause:
			default:
				if last(p.List) != s {
					return false, false
				}
			}
		case *ast.CaseClause:
			if tail = false; last(p.Body) != s {
				return false, false
			}
		case *ast.CommClause:
			if tail = false; last(p.Body) != s {
				return false, false
			}
		case *ast.IfStmt, *ast.SwitchStmt, *ast.TypeSwitchStmt, *ast.SelectStmt:
			tail = false
		case *ast.LabeledStmt:
		default:
			return false, false
		}
		s = parent
	}
	return tail, fn.Signature.Results().Len() > 0
}

func last(list []ast.Stmt) ast.Stmt {
	for i := len(list) - 1; i >= 0; i-- {
		if _, empty := list[i].(*ast.EmptyStmt); !empty {
			return list[i]
		}
	}
	return nil
}

// terminates reports whether s, with the given label, is a terminating
// statement as the Go specification defines it.
func (d *Decl) terminates(s ast.Stmt, label string) bool {
	switch s := s.(type) {
	case *ast.ReturnStmt:
		return true
	case *ast.BranchStmt:
		return s.Tok == token.GOTO || s.Tok == token.FALLTHROUGH
	case *ast.ExprStmt:
		call, ok := ast.Unparen(s.X).(*ast.CallExpr)
		return ok && d.isBuiltin(call, "panic")
	case *ast.BlockStmt:
		return d.terminates(last(s.List), "")
	case *ast.LabeledStmt:
		return d.terminates(s.Stmt, s.Label.Name)
	case *ast.IfStmt:
		return s.Else != nil && d.terminates(s.Body, "") && d.terminates(s.Else, "")
	case *ast.ForStmt:
		return s.Cond == nil && !d.breaks(s.Body, label)
	case *ast.SwitchStmt:
		return d.clausesTerminate(s.Body, label, true)
	case *ast.TypeSwitchStmt:
		return d.clausesTerminate(s.Body, label, true)
	case *ast.SelectStmt:
		return d.clausesTerminate(s.Body, label, false)
	}
	return false
}

func (d *Decl) clausesTerminate(body *ast.BlockStmt, label string, needsDefault bool) bool {
	for _, clause := range body.List {
		var list []ast.Stmt
		switch clause := clause.(type) {
		case *ast.CaseClause:
			list, needsDefault = clause.Body, needsDefault && clause.List != nil
		case *ast.CommClause:
			list = clause.Body
		}
		if !d.terminates(last(list), "") {
			return false
		}
	}
	return !needsDefault && !d.breaks(body, label)
}

// breaks reports whether a body breaks out of the statement that it belongs to.
func (d *Decl) breaks(body *ast.BlockStmt, label string) (found bool) {
	ast.PreorderStack(body, nil, func(n ast.Node, stack []ast.Node) bool {
		if jump, ok := n.(*ast.BranchStmt); ok && jump.Tok == token.BREAK {
			if jump.Label != nil {
				found = found || jump.Label.Name == label
			} else {
				found = found || d.leaves(jump, SpanOf(body), stack)
			}
		}
		_, isLiteral := n.(*ast.FuncLit)
		return !found && !isLiteral
	})
	return found
}
