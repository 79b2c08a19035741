package check

import (
	"cmp"
	"go/ast"
	"go/token"
	"go/types"
	"slices"

	"github.com/ptolemygo/ptolemygo/compiler/internal/flow"
	"github.com/ptolemygo/ptolemygo/compiler/internal/model"
)

// checkReplaceable decides which variables a site's block gets its own copy of,
// and reports those whose copy could be told from the original.
func (w *walker) checkReplaceable(site *model.Site) {
	if site.Block == nil {
		return
	}
	copied := map[*types.Var]bool{}
	for i, want := range site.Event.Context() {
		value, pos := &site.Values[i], site.Pos
		if value.Expr != nil {
			pos = value.Expr.Pos()
		}
		switch {
		case !site.Event.Replace[i]:
		case copied[value.Var] && model.IsContext(want.Type()): // any expression will do
		case copied[value.Var]:
			w.about(site.Event, pos, "%s stands for two replaceable variables, and the block can have only one copy of it: "+
				"announce a second variable for %s", value.Var.Name(), want.Name())
		case value.Var != nil && identical(value.Var.Type(), want.Type()):
			value.Copied, copied[value.Var] = true, true
			if where, why := w.tellsApart(site, value.Var); why != "" {
				w.errs.Addf(pos, "handlers may replace %s, so the block has its own copy, but %s: "+
					"declare a variable for the announcement alone, and use that in the block", value.Var.Name(), why).See(where, "here")
			}
		case !model.IsContext(want.Type()) && (value.Expr == nil || !unknown(w.Info.TypeOf(value.Expr)) || w.file.Header().Cgo):
			w.about(site.Event, pos, "handlers may replace %s, so it must be announced as a local variable or parameter of type %s: "+
				"declare one before the announcement, and use it in the block", want.Name(), w.describe(want.Type()))
		}
	}
}

// tellsApart says where and how a program with no handlers could tell the
// block's copy of v from v itself, if it could.
func (w *walker) tellsApart(site *model.Site, v *types.Var) (token.Pos, string) {
	facts, block := w.flow().Var(v), site.Block.Span()
	if site.Block.Whole {
		return token.NoPos, ""
	}
	if facts.Addrs.Outside(block) {
		return facts.Addrs.FirstOutside(block), "its address is taken outside the block"
	}
	// A bare return reads a named result without naming it; that is in Uses.
	if !facts.Uses.In(block) {
		return token.NoPos, ""
	}
	changes := facts.Writes.In(block) || facts.Addrs.In(block)
	outlives := site.Block.Encloses(v) || facts.Addrs.In(block)
	distance, _ := facts.DistanceTo(site.Func)
	repeats := w.flow().Repeats(v, site.Pos)
	// A function literal that is written after the block does not exist yet while that runs.
	early := func(p flow.Positions) bool {
		return p.Before(block) || p.After(block) && (repeats || distance == flow.Detached)
	}

	if early(facts.CapturedWrites) {
		return facts.CapturedWrites.FirstOutside(block), "a function literal can change the original while the block runs"
	}
	if !changes && !outlives {
		return token.NoPos, ""
	}
	read, changed := w.afterwards(site, site.Stmt, v)
	if distance == flow.Detached {
		read = facts.Uses.NextOutside(block) // if only by the next call
	} else if changes && read != token.NoPos {
		read = w.readAfterChange(site, v)
	}
	deferredWrites := slices.DeleteFunc(slices.Clone(facts.Deferred), func(pos token.Pos) bool {
		return !facts.Writes.In(flow.Span{Pos: pos, End: pos + 1})
	})
	switch {
	case changes && facts.Result:
		return v.Pos(), "the block changes it, and the original is a named result"
	case changes && read != token.NoPos:
		return read, "the block changes it, and the original is read afterwards"
	case changes && early(facts.Captures):
		return facts.Captures.FirstOutside(block), "the block changes it, and a function literal can read the original"
	case changes && early(facts.Deferred):
		return facts.Deferred.FirstOutside(block), "the block changes it, and a deferred call can read the original"
	case !outlives:
	case facts.Result:
		return v.Pos(), "the copy can outlive the block, and the original is a named result, which return changes"
	case changed != token.NoPos:
		return changed, "the copy can outlive the block, and the original is changed afterwards"
	case early(deferredWrites):
		return deferredWrites.FirstOutside(block), "the copy can outlive the block, and a deferred call may change the original"
	}
	return token.NoPos, ""
}

// readAfterChange returns where v is read on a path that leaves a site's block
// after changing v there, or token.NoPos.
func (w *walker) readAfterChange(site *model.Site, v *types.Var) token.Pos {
	facts := w.flow().Var(v)
	for _, pos := range slices.Concat(facts.Writes, facts.Addrs) {
		if !site.Block.Span().Has(pos) {
			continue
		}
		from := cmp.Or(simpleStmtAt(site.Block.Syntax, pos), ast.Stmt(site.Stmt))
		if read, _ := w.afterwards(site, from, v); read != token.NoPos {
			return read
		}
	}
	return token.NoPos
}

// afterwards follows control from a statement out of a site's block, and on
// from each function literal around that to the function that declares v. It
// returns a place where v is read, and one where it is changed.
func (w *walker) afterwards(site *model.Site, from ast.Stmt, v *types.Var) (read, changed token.Pos) {
	facts := w.flow().Var(v)
	read, changed = w.flow().After(site.Block, from, v)
	for fn := site.Func; fn != facts.Func; fn = fn.Parent {
		literal := flow.SpanOf(fn.Body)
		stmt := simpleStmtAt(fn.Parent.Body, literal.Pos)
		if stmt == nil {
			// Any use that stands further on, or in a loop, may follow.
			block, again := site.Block.Span(), w.flow().Repeats(v, site.Pos) || facts.Carried()
			if again || facts.Uses.After(block) {
				read = cmp.Or(read, facts.Uses.NextOutside(block))
			}
			if again || facts.Writes.After(block) {
				changed = cmp.Or(changed, facts.Writes.NextOutside(block))
			}
			return read, changed
		}
		laterRead, laterChange := w.flow().After(&flow.Block{Syntax: site.Block.Syntax, Func: fn.Parent}, stmt, v)
		// The rest of the statement may be evaluated after the literal has run.
		for _, pos := range facts.Uses {
			if !flow.SpanOf(stmt).Has(pos) || literal.Has(pos) {
				continue
			}
			if facts.Writes.In(flow.Span{Pos: pos, End: pos + 1}) {
				changed = cmp.Or(changed, pos)
			}
			if assigns(stmt, pos) {
				laterRead = token.NoPos
			} else {
				read = cmp.Or(read, pos)
			}
		}
		read, changed = cmp.Or(read, laterRead), cmp.Or(changed, laterChange)
	}
	return read, changed
}

// assigns reports whether a statement gives a whole new value to the variable named at pos.
func assigns(stmt ast.Stmt, pos token.Pos) bool {
	assign, ok := stmt.(*ast.AssignStmt)
	return ok && (assign.Tok == token.ASSIGN || assign.Tok == token.DEFINE) && slices.ContainsFunc(assign.Lhs, func(lhs ast.Expr) bool {
		_, isName := lhs.(*ast.Ident)
		return isName && lhs.Pos() == pos
	})
}

// simpleStmtAt returns the statement of a block that holds pos, if that is one
// step of the block's control flow. Otherwise it returns nil.
func simpleStmtAt(block *ast.BlockStmt, pos token.Pos) (found ast.Stmt) {
	ast.Inspect(block, func(n ast.Node) bool {
		if n == nil || !flow.SpanOf(n).Has(pos) {
			return false
		}
		switch n := n.(type) {
		case *ast.AssignStmt, *ast.IncDecStmt, *ast.ExprStmt, *ast.ReturnStmt, *ast.GoStmt, *ast.DeferStmt:
			found = n.(ast.Stmt)
			return false
		case *ast.CommClause: // its communication may not happen
			return pos > n.Colon
		case ast.Expr:
			return false
		}
		return true
	})
	return found
}
