package emit

import (
	"fmt"
	"go/ast"
	"go/token"
	"go/types"
	"strconv"

	"github.com/ptolemygo/ptolemygo/compiler/internal/flow"
	"github.com/ptolemygo/ptolemygo/compiler/internal/lower"
	"github.com/ptolemygo/ptolemygo/compiler/internal/model"
	"github.com/ptolemygo/ptolemygo/internal/edit"
)

// A region is the copy of the source that is being written: the one in place,
// or the moved copy of one site's block.
type region struct {
	site *lower.Site // nil for the copy in place
	vars map[*types.Var]spelling
	// bare is what a bare return must say, or "" if it can stay.
	bare string
	// setter is the function through which results must be returned, or "".
	setter     string
	setterUsed bool
}

// A spelling is how a moved copy reaches a variable that is declared outside it.
type spelling struct {
	name    string
	pointer bool
	home    string // a pointer to it on the heap, which may be nil; or ""
}

func (r *rewriter) value(v *types.Var, in *region) string {
	switch s, ok := in.vars[v]; {
	case !ok:
		return r.nameAt(v)
	case s.pointer:
		r.nameAt(v)
		return "*" + s.name
	default:
		return s.name
	}
}

func (r *rewriter) address(v *types.Var, in *region) string {
	value := r.value(v, in)
	if value[0] == '*' {
		return value[1:]
	}
	return "&" + value
}

// rewrite returns a node as it is in a region.
func (r *rewriter) rewrite(n ast.Node, in *region) string {
	return r.rewriteSpan(n, flow.SpanOf(n), in)
}

// rewriteInside returns what is between a block's braces.
func (r *rewriter) rewriteInside(block *ast.BlockStmt, in *region) string {
	return r.rewriteSpan(block, flow.Span{Pos: block.Lbrace + 1, End: block.Rbrace}, in)
}

func (r *rewriter) rewriteSpan(root ast.Node, span flow.Span, in *region) string {
	w := &walk{rewriter: r, in: in}
	ast.PreorderStack(root, nil, w.visit)
	return w.edits.Apply(r.offset(span.Pos), r.offset(span.End), r.copied)
}

// A walk collects the edits to one piece of source.
type walk struct {
	*rewriter
	in    *region
	edits edit.Buffer
	// done is where the last replaced stretch ends.
	done token.Pos
	// skip holds the nodes that an edit of their parent has dealt with.
	skip map[ast.Node]bool
}

func (w *walk) replace(from, to token.Pos, code string) {
	w.edits.Replace(w.offset(from), w.offset(to), w.pinned(from, code))
}

// replaceAll replaces a stretch, and keeps the walk out of it.
func (w *walk) replaceAll(from, to token.Pos, code string) bool {
	w.replace(from, to, code)
	w.done = to
	return false
}

func (w *walk) leaveAlone(n ast.Node) {
	if w.skip == nil {
		w.skip = map[ast.Node]bool{}
	}
	w.skip[n] = true
}

func (w *walk) visit(n ast.Node, stack []ast.Node) bool {
	if n.Pos() < w.done && n.End() <= w.done || w.skip[n] {
		return false
	}
	switch n := n.(type) {
	case *ast.Ident:
		w.ident(n, stack)
	case *ast.FuncDecl:
		for _, s := range w.whole {
			if w.announceBody(s, n.Body); s.Once {
				break // its moved copy has the others
			}
		}
	case *ast.FieldList:
		if results := w.unnamed[n]; results != nil {
			w.nameResults(n, results)
		}
	case *ast.ExprStmt:
		if s := w.byStmt[n]; s != nil {
			return w.replaceAll(n.Pos(), siteEnd(s), w.site(s, w.in))
		}
		if scope := w.scopes[n]; scope != nil {
			return w.replaceAll(n.Pos(), scope.Block.End(), w.scope(scope, w.in))
		}
	case *ast.CallExpr:
		if a := w.actives[n]; a != nil {
			return w.replaceAll(n.Pos(), n.End(), w.active(a))
		}
		if call := w.calls[n]; call != nil {
			w.replace(n.Pos(), n.Lparen+1, w.callHead(call, w.in))
			w.leaveAlone(n.Fun)
		}
	case *ast.AssignStmt:
		w.redeclaration(n)
	case *ast.ReturnStmt:
		if w.isOwn(stack) {
			w.returnStmt(n)
		}
	case *ast.BranchStmt:
		if code := w.exitFor(n, w.in); code != "" {
			return w.replaceAll(n.Pos(), n.End(), code)
		}
	}
	return true
}

// announceBody puts a site at the start of its function, or in place of a body
// that has no idle copy.
func (w *walk) announceBody(s *lower.Site, body *ast.BlockStmt) {
	code, end := "\n"+w.wholeSite(s, w.in), body.Lbrace+1
	if s.Once {
		code, end = code+w.exampleOutput(body), body.Rbrace
		w.leaveAlone(body)
	}
	if s.Once || len(body.List) == 0 || w.line(body.List[0].Pos()) == w.line(body.Lbrace) {
		code += "\n"
	}
	w.replace(body.Lbrace+1, end, code)
}

// nameResults names the results of a list that are blank or have no name.
func (w *walk) nameResults(list *ast.FieldList, results *types.Tuple) {
	if !list.Opening.IsValid() {
		w.replace(list.Pos(), list.Pos(), " (")
		w.replace(list.End(), list.End(), ")")
	}
	for i, field := range list.List {
		if len(field.Names) == 0 {
			w.replace(field.Pos(), field.Pos(), w.name(results.At(i))+" ")
		}
		for _, id := range field.Names {
			if id.Name == "_" {
				w.replace(id.Pos(), id.End(), w.name(w.Info.Defs[id]))
			}
		}
	}
}

func (r *rewriter) line(pos token.Pos) int { return r.Fset.PositionFor(pos, false).Line }

func siteEnd(s *lower.Site) token.Pos {
	if s.Block != nil {
		return s.Block.Syntax.End()
	}
	return s.Stmt.End()
}

// isOwn reports whether a statement belongs to the function of the moved block.
func (w *walk) isOwn(stack []ast.Node) bool {
	if w.in.site == nil {
		return false
	}
	// The walk may have started inside a function literal of the block.
	return w.decl.Flow.FuncAt(stack[len(stack)-1].(ast.Stmt)) == w.in.site.Func
}

func (w *walk) ident(id *ast.Ident, stack []ast.Node) {
	w.noteImport(id, stack)
	obj := w.Info.Uses[id]
	v, _ := obj.(*types.Var)
	s, moved := w.in.vars[v]
	switch {
	case moved && s.pointer && len(stack) > 0:
		w.dereference(id, s.name, stack[len(stack)-1])
	case moved && s.pointer:
		w.replace(id.Pos(), id.End(), "*"+s.name)
	case moved:
		w.replace(id.Pos(), id.End(), s.name)
	case flow.IsLocal(obj) && w.name(obj) != id.Name:
		w.replace(id.Pos(), id.End(), w.name(obj))
	case w.renamed[id.Pos()] != "":
		w.replace(id.Pos(), id.End(), w.renamed[id.Pos()])
	}
}

func (w *walk) dereference(id *ast.Ident, pointer string, parent ast.Node) {
	var operand ast.Expr
	switch p := parent.(type) {
	case *ast.UnaryExpr:
		if p.Op == token.AND {
			w.replace(p.Pos(), id.End(), pointer)
			return
		}
	case *ast.SelectorExpr:
		operand = p.X
	case *ast.IndexExpr:
		operand = p.X
	case *ast.SliceExpr:
		operand = p.X
	case *ast.TypeAssertExpr:
		operand = p.X
	case *ast.CallExpr:
		operand = p.Fun
	}
	if operand == id {
		w.replace(id.Pos(), id.End(), "(*"+pointer+")")
	} else {
		// The space keeps a/b from opening a comment.
		w.replace(id.Pos(), id.End(), " *"+pointer)
	}
}

// redeclaration keeps "a, err := f()" assigning an err that is declared outside
// a moved function body.
func (w *walk) redeclaration(s *ast.AssignStmt) {
	if s.Tok != token.DEFINE {
		return
	}
	var before, after string
	for _, lhs := range s.Lhs {
		id := lhs.(*ast.Ident)
		v, _ := w.Info.Uses[id].(*types.Var)
		if _, moved := w.in.vars[v]; moved {
			temp, original := w.local(fmt.Sprint("redeclared", id.Pos()), v.Name()), w.value(v, w.in)
			before, after = before+temp+" := "+original+"\n", after+"\n"+original+" = "+temp
			w.replace(id.Pos(), id.End(), temp)
			w.leaveAlone(id)
		}
	}
	if before != "" {
		w.replace(s.Pos(), s.Pos(), before)
		w.replace(s.End(), s.End(), after)
	}
}

func (w *walk) returnStmt(s *ast.ReturnStmt) {
	switch {
	case len(s.Results) == 0 && w.in.bare != "":
		w.replace(s.End(), s.End(), " "+w.in.bare)
	case len(s.Results) > 0 && w.in.setter != "":
		w.in.setterUsed = true
		w.replace(s.Results[0].Pos(), s.Results[0].Pos(), " "+w.in.setter+"(")
		w.replace(s.End(), s.End(), ")")
	}
}

// returnFrom returns a statement that makes fn return the given values.
func (r *rewriter) returnFrom(fn *flow.Func, values string, in *region) string {
	switch {
	case in.site == nil || in.site.Func != fn:
	case values == "":
		values = in.bare
	case in.setter != "":
		in.setterUsed, values = true, in.setter+"("+values+")"
	}
	return "return " + values
}

// exitFor returns what a jump becomes if it leaves the region, or else "".
func (r *rewriter) exitFor(jump *ast.BranchStmt, in *region) string {
	if in.site == nil || in.site.Exit(jump) < 0 {
		return ""
	}
	return r.leave(in.site, jumpExit(in.site.Exit(jump))+" /* "+jumpText(jump)+" */")
}

// leave returns the statements that end a moved copy with an exit other than a return.
func (r *rewriter) leave(s *lower.Site, exit string) string {
	if s.HasValues() {
		return "*" + r.local("exit parameter", "how") + " = " + exit + "\nreturn"
	}
	return "return " + exit
}

// jumpExit returns the exit of a site's i'th jump, which follows ptolemyimpl.Return.
func jumpExit(i int) string { return strconv.Itoa(3 + i) }

func jumpText(jump *ast.BranchStmt) string {
	if jump.Label == nil {
		return jump.Tok.String()
	}
	return jump.Tok.String() + " " + jump.Label.Name
}

// scope returns a ptolemy.Scope and its block.
func (r *rewriter) scope(s *model.Scope, in *region) string {
	args := ast.Unparen(s.Stmt.X).(*ast.CallExpr).Args
	start := fmt.Sprintf("%s(%s)", r.impl("NewScope"), list(r.rewrite(args[0], in), r.scopeName(s.Parent)))
	if r.usedScopes[s] {
		start = r.scopeName(s) + " := " + start
	}
	return r.comments(s.Stmt.Pos(), s.Block.Pos(), args) + r.prefixed(start, s.Block, in)
}

// prefixed returns a block with statements put before its own.
func (r *rewriter) prefixed(statements string, block *ast.BlockStmt, in *region) string {
	if statements == "" {
		return r.rewrite(block, in)
	}
	return "{\n" + statements + "; " + r.rewriteInside(block, in) + r.copied(r.offset(block.Rbrace), r.offset(block.End()))
}

// scopeName returns the variable that holds a scope, or "" for none.
func (r *rewriter) scopeName(s *model.Scope) string {
	if s == nil {
		return ""
	}
	return r.local(fmt.Sprint("scope", s.Stmt.Pos()), "scope")
}

// siteOf returns the expression for a site, as its scope sees it.
func (r *rewriter) siteOf(stem string, scope *model.Scope) string {
	site := "&" + r.generated("site", stem)
	if scope != nil {
		return r.scopeName(scope) + ".At(" + site + ")"
	}
	return site
}

// condition returns the test that sends an announcement down the slow path.
func (r *rewriter) condition(event eventText, stem string, scope *model.Scope) string {
	if scope == nil {
		return event.gate + ".Active()"
	}
	return fmt.Sprintf("%s(%s, %s)", r.impl("Active"), r.siteOf(stem, scope), event.value)
}

// active returns a call of ptolemy.Active that knows its site.
func (r *rewriter) active(a *model.Active) string {
	defer r.standAt(a.Expr.Pos())()
	event, stem := r.event(a.Event), r.stems[a.Expr.Lparen]
	if a.Scope != nil {
		return r.condition(event, stem, a.Scope)
	}
	return fmt.Sprintf("(%s.Active() && %s(%s, %s))", event.gate, r.impl("Active"), r.siteOf(stem, nil), event.value)
}
