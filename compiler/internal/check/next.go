package check

import (
	"go/ast"
	"go/types"
	"slices"

	"github.com/ptolemygo/ptolemygo/compiler/internal/flow"
)

// checkNextUses reports a handler that forgets next, or keeps it.
func (b binding) checkNextUses(next *types.Var) {
	mentioned := false
	ast.PreorderStack(b.decl.Body, nil, func(n ast.Node, stack []ast.Node) bool {
		if id, ok := n.(*ast.Ident); ok && b.Info.Uses[id] == next {
			mentioned = true
			if how := b.keeps(id, stack); how != "" {
				b.errs.Addf(id.Pos(), "next belongs to one announcement, so a handler cannot %s: call it, here or in a goroutine", how)
			}
		}
		return true
	})
	if !mentioned {
		b.errs.Addf(next.Pos(), "%s never calls next, so the block would never run: call it, or write _ = next if that is meant",
			b.decl.Name)
	}
}

// keeps says how the value of e, inside the given nodes, outlives the handler;
// or "" if it does not visibly do so.
func (b binding) keeps(e ast.Expr, stack []ast.Node) string {
	outer := stack[:len(stack)-1]
	switch parent := stack[len(stack)-1].(type) {
	case *ast.ParenExpr:
		return b.keeps(parent, outer)
	case *ast.KeyValueExpr:
		return b.keeps(parent, outer)
	case *ast.UnaryExpr: // its address, or that of a literal that holds it
		return b.keeps(parent, outer)
	case *ast.CallExpr:
		id, _ := ast.Unparen(parent.Fun).(*ast.Ident)
		if parent.Fun != e && (b.Info.Types[parent.Fun].IsType() || id != nil && b.Info.Uses[id] == types.Universe.Lookup("append")) {
			return b.keeps(parent, outer)
		}
	case *ast.CompositeLit:
		if t := b.Info.TypeOf(parent); t != nil {
			if _, ok := t.Underlying().(*types.Struct); ok {
				return "store it in a field"
			}
		}
		return b.keeps(parent, outer)
	case *ast.ReturnStmt:
		for _, n := range outer {
			if _, ok := n.(*ast.FuncLit); ok {
				return ""
			}
		}
		return "return it"
	case *ast.AssignStmt:
		for i, rhs := range parent.Rhs {
			if rhs == e && len(parent.Lhs) == len(parent.Rhs) {
				return b.storedIn(parent.Lhs[i])
			}
		}
	}
	return ""
}

func (b binding) storedIn(target ast.Expr) string {
	switch e := ast.Unparen(target).(type) {
	case *ast.IndexExpr:
		return b.storedIn(e.X)
	case *ast.StarExpr:
		return b.storedIn(e.X)
	case *ast.SelectorExpr:
		return b.storedIn(e.Sel)
	case *ast.Ident:
		switch v, _ := b.Info.Uses[e].(*types.Var); {
		case v == nil:
		case v.IsField():
			return "store it in a field"
		case slices.Contains(slices.Collect(b.Func.Signature().Results().Variables()), v):
			return "return it"
		case !flow.IsLocal(v):
			return "store it in a package variable"
		}
	}
	return ""
}
