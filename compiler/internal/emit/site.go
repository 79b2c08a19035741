package emit

import (
	"cmp"
	"fmt"
	"go/ast"
	"go/token"
	"go/types"
	"slices"

	"github.com/ptolemygo/ptolemygo/compiler/internal/lower"
	"github.com/ptolemygo/ptolemygo/compiler/internal/model"
)

// sitePos returns where the code of a site stands.
func sitePos(s *lower.Site) token.Pos {
	if s.Stmt == nil {
		return s.Block.Syntax.Lbrace + 1
	}
	return s.Pos
}

// callPos returns the line that a stack trace shows for a site.
func callPos(s *lower.Site) token.Pos {
	if s.Stmt == nil {
		return s.Func.Type.Pos()
	}
	return s.Pos
}

// around marks the code of a site. It must not take the line of one of the
// user's statements, or a breakpoint there would stop in it. But a site usually
// has two lines to itself: a directive and a signature, or a call and a brace.
func (r *rewriter) around(s *lower.Site, code string) string {
	pos := callPos(s)
	switch b := s.Block; {
	case b == nil:
	case s.Stmt == nil && r.line(s.Pos) < r.line(pos):
		return marked(markLoose, r.offset(r.Fset.File(pos).LineStart(r.line(pos)-1)), code)
	case s.Stmt != nil && r.line(b.Syntax.Pos()) > r.line(pos) && (len(b.Syntax.List) == 0 || r.line(b.Syntax.List[0].Pos()) > r.line(pos)+1):
		return marked(markLoose, r.offset(pos), code)
	}
	return r.pinned(pos, code)
}

// wholeSite returns the statement that opens an announced function.
func (r *rewriter) wholeSite(s *lower.Site, in *region) string {
	defer r.standAt(sitePos(s))()
	g := r.siteGlue(s)
	slow, _ := r.slowPath(g, mapSlice(s.Values, func(v lower.Value) string { return r.value(v.Var, in) }), in)
	if s.Once || in.site != nil {
		return r.around(s, slow)
	}
	return r.around(s, "if "+r.condition(g.event, g.stem, nil)+" {\n"+slow+"\n}")
}

// site returns what replaces a call of Announce and its block.
func (r *rewriter) site(s *lower.Site, in *region) string {
	defer r.standAt(sitePos(s))()
	g := r.siteGlue(s)
	idle := s.Block == nil || (in.site == nil || in.site.Sole) && !s.Once
	hoisted, values, checks := r.values(g, in, idle)
	code, declares := r.slowPath(g, values, in)

	if idle {
		init := ""
		if len(hoisted) == 1 {
			init, hoisted = hoisted[0]+"; ", nil
		}
		code = "if " + init + r.condition(g.event, g.stem, s.Scope) + " {\n" + code + "\n}"
		if s.Block != nil {
			code += " else " + r.prefixed(checks.String(), s.Block.Syntax, in)
		} else if len(checks) > 0 {
			code += " else {\n" + checks.String() + "\n}"
		}
	}
	// Braces keep variables from the next site's, and from the path of a goto.
	if len(hoisted) > 0 || !idle && declares {
		code = "{\n" + append(hoisted, code).String() + "\n}"
	}
	end := s.Stmt.End()
	if s.Block != nil {
		end = s.Block.Syntax.Pos()
	}
	code = r.comments(s.Stmt.Pos(), end, ast.Unparen(s.Stmt.X).(*ast.CallExpr).Args) + r.around(s, code)
	if !idle {
		code += r.exampleOutput(s.Block.Syntax)
	}
	return code
}

// values returns the statements that evaluate context values ahead of the
// test, the values themselves, and the statements that the idle path needs.
func (r *rewriter) values(g *glue, in *region, idle bool) (hoisted lines, values []string, checks lines) {
	var pending []string // the results so far of a call that gives several
	for i, value := range g.Values {
		if value.When != lower.Hoisted {
			text := r.rewrite(value.Expr, in)
			if values = append(values, text); value.When == lower.Checked && idle {
				checks.add("_ = " + text)
			}
			continue
		}
		want := g.Event.Context()[i]
		name := r.local("value", want.Name())
		values, pending = append(values, name), append(pending, name)
		if i+1 < len(g.Values) && g.Values[i+1].Expr == value.Expr {
			continue
		}
		// Parentheses keep a composite literal legal in the header of an if.
		text := r.rewrite(value.Expr, in)
		if got := r.Info.TypeOf(value.Expr); len(pending) == 1 && !model.IsUnknown(got) && !model.IsUnknown(want.Type()) && !types.AssignableTo(got, want.Type()) {
			text = r.eventType(g.Event, i) + "(" + text + ")" // it was untyped
		} else if hasCompositeLit(value.Expr) {
			text = "(" + text + ")"
		}
		hoisted.add(assign(pending, ":=", text))
		pending = nil
	}
	return hoisted, values, checks
}

// hasCompositeLit reports whether e has one outside the arguments of its call.
func hasCompositeLit(e ast.Expr) (found bool) {
	if call, ok := e.(*ast.CallExpr); ok {
		e = call.Fun
	}
	ast.Inspect(e, func(n ast.Node) bool {
		_, isLit := n.(*ast.CompositeLit)
		found = found || isLit
		return !found
	})
	return found
}

// slowPath returns the statements that announce to the handlers, and then take
// the block's exit. It reports whether they declare variables.
func (r *rewriter) slowPath(g *glue, values []string, in *region) (text string, declares bool) {
	var code lines
	var call string
	var lent, temps []string
	switch {
	case g.Block == nil:
		call = fmt.Sprintf("%s.PtolemyAnnounce(%s)", g.event.value, list(append([]string{g.site()}, values...)...))
	case g.InPlace:
		call = r.inPlace(g, in) + "(" + list(values...) + ")"
	default:
		var args []string
		for _, c := range g.Captures {
			if _, moved := in.vars[c.Var]; (c.Mode == lower.Lent || c.Mode == lower.Loaned) && !c.Exposed && !moved {
				temp := r.local("lent", c.Var.Name())
				lent, temps = append(lent, r.value(c.Var, in)), append(temps, temp)
				args = append(args, "&"+temp)
			} else if c.Mode > lower.Owned {
				args = append(args, r.address(c.Var, in))
			} else {
				args = append(args, r.value(c.Var, in))
			}
			if c.Mode == lower.Loaned {
				args = append(args, cmp.Or(in.vars[c.Var].home, r.builtin("nil")))
			}
		}
		call = g.call(args, values)
	}
	if !g.InPlace {
		call = r.pinned(callPos(g.Site), call)
	}
	if len(lent) > 0 {
		code.add(assign(temps, ":=", list(lent...)))
	}

	switch {
	case g.Final && !g.givesExit() && g.Results.Len() > 0:
		code.add(r.returnFrom(g.Func, call, in))
	case g.Final && !g.givesExit():
		if code.add(call); g.Stmt == nil && !g.Once || !g.Block.Tail || in.site != nil {
			code.add(r.returnFrom(g.Func, "", in))
		}
	default:
		if code.add(assign(g.outputs(), ":=", call)); len(lent) > 0 {
			code.add(assign(lent, "=", list(temps...)))
		}
		code.add(r.dispatch(g, in)...)
		declares = len(g.outputs()) > 0
	}
	return code.String(), declares || len(lent) > 0
}

// dispatch returns the statements that take the exit of a site's block.
func (r *rewriter) dispatch(g *glue, in *region) (code lines) {
	type branch struct {
		condition, code string
		onExit          bool // the condition mentions the exit
	}
	var branches []branch
	returned := g.exit + " == " + r.impl("Return")
	if g.Rule == model.ErrorOnly {
		failed := g.results[len(g.results)-1] + " != " + r.builtin("nil")
		if g.HasValues() && len(g.Standing()) == 0 {
			returned += " || " + failed
		} else {
			branches = append(branches, branch{failed, r.returnFrom(g.Func, r.failure(g, in), in), false})
		}
	}
	if g.Returns || g.Final {
		branches = slices.Insert(branches, 0, branch{returned, r.returnFrom(g.Func, list(g.results...), in), true})
	}
	for i, jump := range g.Jumps {
		branches = append(branches, branch{g.exit + " == " + jumpExit(i), cmp.Or(r.exitFor(jump, in), jumpText(jump)), true})
	}
	for i, b := range branches {
		if g.MustRun && i == len(branches)-1 {
			if !slices.ContainsFunc(branches[:i], func(b branch) bool { return b.onExit }) {
				code.add("_ = " + g.exit)
			}
			code.add(b.code)
		} else {
			code.addf("if %s {\n%s\n}", b.condition, b.code)
		}
	}
	return code
}

// failure returns the function's results when handlers give an error and the
// block has not returned.
func (r *rewriter) failure(g *glue, in *region) string {
	values := slices.Clone(g.results)
	for i := range len(values) - 1 {
		switch v := g.Results.At(i); {
		case slices.Contains(g.Standing(), v):
			values[i] = r.value(v, in)
		case !g.HasValues():
			values[i] = r.zero(v.Type(), func() string { return r.resultTypes(g.Func.Type)[i] })
		}
	}
	return list(values...)
}

// zero returns the zero value of a type, whose text it asks for if it must.
func (r *rewriter) zero(t types.Type, text func() string) string {
	if !model.IsTypeParam(types.Unalias(t)) {
		switch u := t.Underlying().(type) {
		case *types.Struct, *types.Array:
			return text() + "{}"
		case *types.Basic:
			switch {
			case u.Info()&types.IsNumeric != 0:
				return "0"
			case u.Info()&types.IsString != 0:
				return `""`
			case u.Info()&types.IsBoolean != 0 && !r.Index.Declared["false"].IsValid():
				return r.builtin("false")
			}
		default:
			return r.builtin("nil")
		}
	}
	return r.impl("Zero") + "[" + text() + "]()"
}
