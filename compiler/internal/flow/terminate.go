package flow

import (
	"go/ast"
	"go/token"
)

// Ends reports whether outer being a terminating statement depends on s being
// one, and whether s is its last statement through bare blocks only.
func (d *Decl) Ends(s ast.Stmt, outer *ast.BlockStmt) (ends, tail bool) {
	tail = true
	for s != outer {
		parent, _ := d.parents[s].(ast.Stmt)
		isLast := true
		switch p := parent.(type) {
		case *ast.BlockStmt:
			switch s.(type) {
			case *ast.CaseClause, *ast.CommClause:
			default:
				isLast = last(p.List) == s
			}
		case *ast.CaseClause:
			isLast = last(p.Body) == s
		case *ast.CommClause:
			isLast = last(p.Body) == s
		case *ast.IfStmt, *ast.SwitchStmt, *ast.TypeSwitchStmt, *ast.SelectStmt:
			tail = false
		case *ast.LabeledStmt:
		default:
			isLast = false
		}
		if !isLast {
			return false, false
		}
		s = parent
	}
	return true, tail
}

func last(list []ast.Stmt) ast.Stmt {
	for i := len(list) - 1; i >= 0; i-- {
		if _, empty := list[i].(*ast.EmptyStmt); !empty {
			return list[i]
		}
	}
	return nil
}

// Terminates reports whether s is a terminating statement as the Go
// specification defines it. Known has the answer for statements that are
// going to be replaced.
func (d *Decl) Terminates(s ast.Stmt, known map[ast.Stmt]bool) bool {
	return terminator{d, known}.stmt(s, "")
}

type terminator struct {
	*Decl
	known map[ast.Stmt]bool
}

func (t terminator) stmt(s ast.Stmt, label string) bool {
	if answer, ok := t.known[s]; ok {
		return answer
	}
	switch s := s.(type) {
	case *ast.ReturnStmt:
		return true
	case *ast.BranchStmt:
		return s.Tok == token.GOTO || s.Tok == token.FALLTHROUGH
	case *ast.ExprStmt:
		call, ok := ast.Unparen(s.X).(*ast.CallExpr)
		return ok && t.isBuiltin(call, "panic")
	case *ast.BlockStmt:
		return t.stmt(last(s.List), "")
	case *ast.LabeledStmt:
		return t.stmt(s.Stmt, s.Label.Name)
	case *ast.IfStmt:
		return s.Else != nil && t.stmt(s.Body, "") && t.stmt(s.Else, "")
	case *ast.ForStmt:
		return s.Cond == nil && !t.breaks(s.Body, label)
	case *ast.SwitchStmt:
		return t.clauses(s.Body, label, true)
	case *ast.TypeSwitchStmt:
		return t.clauses(s.Body, label, true)
	case *ast.SelectStmt:
		return t.clauses(s.Body, label, false)
	}
	return false
}

func (t terminator) clauses(body *ast.BlockStmt, label string, needsDefault bool) bool {
	for _, clause := range body.List {
		var list []ast.Stmt
		switch clause := clause.(type) {
		case *ast.CaseClause:
			list, needsDefault = clause.Body, needsDefault && clause.List != nil
		case *ast.CommClause:
			list = clause.Body
		}
		if !t.stmt(last(list), "") {
			return false
		}
	}
	return !needsDefault && !t.breaks(body, label)
}

// breaks reports whether a body breaks out of the statement that it belongs to.
func (t terminator) breaks(body *ast.BlockStmt, label string) (found bool) {
	ast.PreorderStack(body, nil, func(n ast.Node, stack []ast.Node) bool {
		if jump, ok := n.(*ast.BranchStmt); ok && jump.Tok == token.BREAK {
			if jump.Label != nil {
				found = found || jump.Label.Name == label
			} else {
				found = found || t.leaves(jump, SpanOf(body), stack)
			}
		}
		_, isLiteral := n.(*ast.FuncLit)
		return !found && !isLiteral
	})
	return found
}
