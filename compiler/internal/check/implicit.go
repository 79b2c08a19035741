package check

import (
	"go/ast"
	"go/token"
	"go/types"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"golang.org/x/tools/go/types/typeutil"

	"github.com/ptolemygo/ptolemygo/compiler/internal/diag"
	"github.com/ptolemygo/ptolemygo/compiler/internal/directive"
	"github.com/ptolemygo/ptolemygo/compiler/internal/flow"
	"github.com/ptolemygo/ptolemygo/compiler/internal/model"
	"github.com/ptolemygo/ptolemygo/compiler/internal/source"
)

var patternForms = map[string]model.Op{"call": model.OpCall, "execution": model.OpExecution, "within": model.OpWithin}

// pattern resolves a //ptolemy:at. It returns nil if that has an error.
func (s scope) pattern(d *directive.Directive) *model.Pattern {
	pattern := s.patternExpr(d.Expr)
	if pattern != nil && !bounded(pattern) {
		s.errs.Addf(d.Expr.Pos(), `this pattern does not say which functions it means: give each alternative a call("...") or execution("...")`)
		return nil
	}
	return pattern
}

func (s scope) patternExpr(expr ast.Expr) *model.Pattern {
	p := &model.Pattern{Pos: expr.Pos()}
	if op, left, right, ok := logic(expr); ok {
		if p.Op, p.Left = op, s.patternExpr(left); right != nil {
			p.Right = s.patternExpr(right)
		}
		if p.Left == nil || right != nil && p.Right == nil {
			return nil
		}
		return p
	}
	call, ok := ast.Unparen(expr).(*ast.CallExpr)
	if !ok {
		s.errs.Addf(expr.Pos(), `expected call("..."), execution("...") or within(...), found %s`, types.ExprString(expr))
		return nil
	}
	op, operand := s.form(call, patternForms, "call, execution and within")
	if p.Op = op; operand == nil {
		return nil
	}
	if op == model.OpWithin {
		place, ok := s.place(operand)
		if p.Text = place.String(); !ok {
			return nil
		}
		return p
	}
	if lit, ok := operand.(*ast.BasicLit); ok && lit.Kind == token.STRING {
		p.Text, _ = strconv.Unquote(lit.Value)
		p.Pos = lit.Pos()
		return p
	}
	s.errs.Addf(operand.Pos(), `%s takes a function's full name as a string, as in "os.Open"`, types.ExprString(call.Fun))
	return nil
}

// bounded reports whether a pattern matches only functions that it names.
func bounded(p *model.Pattern) bool {
	switch p.Op {
	case model.OpAnd:
		return bounded(p.Left) || bounded(p.Right)
	case model.OpOr:
		return bounded(p.Left) && bounded(p.Right)
	}
	return p.Op == model.OpCall || p.Op == model.OpExecution
}

// An implicit is an event that says where it is announced.
type implicit struct {
	*model.Event
	home  *pkg
	globs map[*model.Pattern]*regexp.Regexp
	used  map[*model.Pattern]bool // it has matched a site
	// linked has whether a package's program or tests contain the event.
	linked map[*pkg]bool
}

// Weave makes later calls of Check add the implicit announcements of the
// events in the given packages.
func (c *Checker) Weave(packages []*types.Package) {
	for _, types := range packages {
		p := c.packages[types]
		for _, f := range p.Files {
			for _, decl := range f.Directives().Events {
				if e := p.declaredEvent(decl); e != nil && len(decl.At) > 0 && !e.Broken {
					c.implicit = append(c.implicit, &implicit{e, p, map[*model.Pattern]*regexp.Regexp{}, map[*model.Pattern]bool{}, map[*pkg]bool{}})
				}
			}
		}
	}
}

func (p *pkg) declaredEvent(decl *directive.EventDecl) *model.Event {
	if obj, ok := p.Info.Defs[decl.Spec.Name].(*types.TypeName); ok {
		return p.event(obj)
	}
	return nil
}

// typeParameters matches those of a generic function or receiver, which a pattern may spell out.
var typeParameters = regexp.MustCompile(`\[[^\]]*\]`)

// names reports whether a call or execution pattern names a function.
func (im *implicit) names(p *model.Pattern, fn *types.Func) bool {
	glob := im.globs[p]
	if glob == nil {
		expr := strings.NewReplacer(`\(\*`, `\(\*`, `\*`, `.*`).Replace(regexp.QuoteMeta(typeParameters.ReplaceAllString(strings.ToValidUTF8(p.Text, "?"), "")))
		glob = regexp.MustCompile("^" + expr + "$")
		im.globs[p] = glob
	}
	local := []string{model.LocalName(fn)}
	if receiver, method, ok := strings.Cut(local[0], "."); ok && receiver[0] != '(' {
		// T.m is accepted too, but must not pass for a function in pkg.T*.
		local = []string{"(" + receiver + ")." + method}
		if strings.Count(p.Text[strings.LastIndexByte(p.Text, '/')+1:], ".") > 1 {
			local = append(local, receiver+"."+method)
		}
	}
	return slices.ContainsFunc(local, func(name string) bool {
		return glob.MatchString(fn.Pkg().Path()+"."+name) || fn.Pkg().Name() == "main" && glob.MatchString("main."+name)
	})
}

func (im *implicit) matches(p *model.Pattern, kind model.Op, fn *types.Func, at model.Place) bool {
	switch p.Op {
	case model.OpAnd:
		return im.matches(p.Left, kind, fn, at) && im.matches(p.Right, kind, fn, at)
	case model.OpOr:
		return im.matches(p.Left, kind, fn, at) || im.matches(p.Right, kind, fn, at)
	case model.OpNot:
		return !im.matches(p.Left, kind, fn, at)
	case model.OpWithin:
		return at.Within(p.Text)
	}
	return p.Op == kind && im.names(p, fn)
}

// match returns the first of the event's patterns that matches, or nil.
func (im *implicit) match(kind model.Op, fn *types.Func, at model.Place) (first *model.Pattern) {
	// The runtime must not announce, even when it is in a main module.
	if source.IsRuntime(at.Package) {
		return nil
	}
	for _, p := range slices.Backward(im.At) {
		if im.matches(p, kind, fn, at) {
			im.used[p], first = true, p
		}
	}
	return first
}

// bind works out how a function supplies an event. It reports the pattern that
// matched if the function cannot.
func (w *walker) bind(im *implicit, p *model.Pattern, fn *types.Func, inputs []*types.Var, results *types.Tuple, at token.Pos) (site model.CallSite, ok bool) {
	refuse := func(problem string) (model.CallSite, bool) {
		im.home.errs.Addf(p.Pos, "this pattern matches %s, but %s; narrow the pattern, or change the event", model.FuncName(fn), problem).
			See(at, "the match")
		w.blocked = append(w.blocked, im.home.Types)
		return site, false
	}
	var vars []*types.Var
	for _, v := range im.Own().Context() {
		i := slices.Index(names(inputs), v.Name())
		if i < 0 {
			return refuse("that has no parameter " + v.Name() + ", only (" + strings.Join(names(inputs), ", ") + ")")
		}
		vars, site.Args = append(vars, inputs[i]), append(site.Args, i)
	}
	var problem string
	if site.Event, problem = im.home.supply(im.Own(), vars, results); problem != "" {
		return refuse(problem)
	}
	if site.Rule, problem = im.home.rule(site.Event, results, &flow.Block{Whole: true}); problem != "" {
		return refuse("that returns " + im.home.describeResults(results) + ", and " + im.Obj.Name() + " " +
			im.home.describeResults(site.Event.Signature().Results()))
	}
	if site.Proxy = !w.canName(im); site.Proxy && im.TypeParams().Len() > 0 {
		return refuse("that package cannot import " + im.Name() + ", which is generic: declare it in a package that can be imported, or use any for its type parameters")
	}
	return site, true
}

// meets reports whether the current file and an event can be in one program.
// Another command, or another package's tests, need not suit its pattern.
func (w *walker) meets(im *implicit) bool {
	if !w.file.IsTest() && w.Types.Name() != "main" {
		return true
	}
	linked, known := im.linked[w.pkg]
	if !known {
		// Nobody imports what a test file declares.
		importable := !im.home.decls[im.Obj].file.IsTest()
		for p := range w.packages {
			if strings.TrimSuffix(p.Path(), "_test") == strings.TrimSuffix(w.Types.Path(), "_test") {
				linked = linked || p == im.home.Types || importable && dependsOn(p, im.home.Types, map[*types.Package]bool{})
			}
		}
		im.linked[w.pkg] = linked
	}
	return linked
}

// dependsOn reports whether p imports another package, however indirectly.
func dependsOn(p, other *types.Package, seen map[*types.Package]bool) bool {
	if seen[p] {
		return false
	}
	seen[p] = true
	return slices.ContainsFunc(p.Imports(), func(imported *types.Package) bool { return imported == other || dependsOn(imported, other, seen) })
}

// canName reports whether the current file can refer to an event. A new import
// changes the order of initialisation, so only a generic event, for which no
// proxy can stand, gets one.
func (w *walker) canName(im *implicit) bool {
	inTest, home := im.home.decls[im.Obj].file.IsTest(), im.home.Types
	switch {
	case im.home == w.pkg:
		return !inTest || w.file.IsTest()
	case inTest || !im.Obj.Exported():
		return false
	}
	return slices.Contains(w.file.Header().Imports, home.Path()) || im.TypeParams().Len() > 0 && home.Name() != "main" &&
		model.Importable(w.Types.Path(), home.Path()) && !dependsOn(home, w.Types, map[*types.Package]bool{})
}

// weaveExecution adds the implicit sites around a function's body.
func (w *walker) weaveExecution(fn *ast.FuncDecl) {
	if fn.Body == nil || fn.Name.Name == "_" {
		return
	}
	for _, im := range w.implicit {
		p := im.match(model.OpExecution, w.Func, w.Place)
		if p == nil || !w.meets(im) || !w.roomToNest(fn.Pos()) {
			continue
		}
		inputs := inputsOf(w.Func.Signature())
		bound, ok := w.bind(im, p, w.Func, inputs, w.Func.Signature().Results(), fn.Name.Pos())
		if !ok {
			continue
		}
		var vars []*types.Var
		for _, i := range bound.Args {
			vars = append(vars, inputs[i])
		}
		known := len(w.errs)
		site := w.bodySite(fn, bound.Event, vars, fn.Pos())
		site.Proxy = bound.Proxy
		w.checkSite(site)
		// Nothing in the function says that it announces, and the event's package must fail too.
		for _, d := range w.errs[known:] {
			d.See(p.Pos, "this pattern announces the body of %s; to leave it out, add && !execution(%q)",
				w.Func.Name(), w.Func.Pkg().Path()+"."+model.LocalName(w.Func))
			if im.home != w.pkg {
				im.home.errs = append(im.home.errs, d)
			}
		}
	}
}

// weaveCall adds the implicit sites around a call, inside the given nodes.
func (w *walker) weaveCall(expr *ast.CallExpr, stack []ast.Node) {
	if len(w.implicit) == 0 || isCounter(expr) {
		return
	}
	callee := typeutil.StaticCallee(w.Info, expr)
	signature, _ := w.Info.TypeOf(expr.Fun).(*types.Signature)
	if d, ok := stack[len(stack)-1].(*ast.DeferStmt); callee == nil || signature == nil || ok && d.Call == expr ||
		callee.Pkg() == nil || callee.Pkg().Path() == source.RuntimePath {
		return
	}
	call := &model.Call{Expr: expr, Callee: callee, Signature: signature, Scope: w.scopeAt(expr.Pos())}
	// The call's own signature is instantiated, but the names are the declaration's.
	declared := inputsOf(callee.Signature())
	call.Inputs = make([]*types.Var, len(declared))
	for i, v := range declared {
		var typ types.Type
		if j := i - len(declared) + signature.Params().Len(); j >= 0 {
			typ = signature.Params().At(j).Type()
		} else {
			typ = w.Info.Selections[ast.Unparen(expr.Fun).(*ast.SelectorExpr)].Obj().(*types.Func).Signature().Recv().Type()
		}
		call.Inputs[i] = types.NewParam(token.NoPos, nil, v.Name(), typ)
	}
	for _, im := range w.implicit {
		if p := im.match(model.OpCall, callee, w.Place); p != nil && w.meets(im) {
			if site, ok := w.bind(im, p, callee, call.Inputs, signature.Results(), expr.Pos()); ok {
				call.Sites = append(call.Sites, &site)
			}
		}
	}
	if len(call.Sites) > 0 {
		w.Calls = append(w.Calls, call)
	}
}

// isCounter reports whether go's cover tool, and not the user, wrote a call.
func isCounter(call *ast.CallExpr) bool {
	sel, ok := call.Fun.(*ast.SelectorExpr)
	return ok && source.BaseName(sel.X) == "_cover_atomic_"
}

// Unmatched returns the errors for patterns that matched nothing, by the
// package of their event. It is for after all packages of the main modules have
// been checked.
func (c *Checker) Unmatched() map[*types.Package]diag.List {
	if len(c.implicit) == 0 {
		return nil
	}
	unmatched, functions := map[*types.Package]diag.List{}, c.functions()
	for _, im := range c.implicit {
		for _, p := range im.At {
			errs := im.checkLeaves(p, functions)
			if len(errs) == 0 && !im.used[p] {
				errs.Addf(p.Pos, "this pattern matches nothing in the main modules: "+
					"execution needs a function that they declare, and call a call that they make other than by defer or through an interface%s",
					narrowing(p))
			}
			if len(errs) > 0 {
				unmatched[im.home.Types] = append(unmatched[im.home.Types], errs...)
			}
		}
	}
	return unmatched
}

// narrowing says what each within of a pattern stands for, as the end of a message.
func narrowing(p *model.Pattern) string {
	switch {
	case p == nil:
		return ""
	case p.Op == model.OpWithin:
		return "; its within means " + p.Text + " (a whole package can be given as its import path, in quotes)"
	}
	return narrowing(p.Left) + narrowing(p.Right)
}

// checkLeaves returns an error for each name in a pattern that no known function has.
func (im *implicit) checkLeaves(p *model.Pattern, functions []*types.Func) (errs diag.List) {
	switch {
	case p == nil || p.Op == model.OpWithin:
	case p.Op != model.OpCall && p.Op != model.OpExecution:
		return slices.Concat(im.checkLeaves(p.Left, functions), im.checkLeaves(p.Right, functions))
	case !slices.ContainsFunc(functions, func(fn *types.Func) bool { return im.names(p, fn) }):
		var candidates []string
		for _, fn := range functions {
			candidates = append(candidates, fn.Pkg().Path()+"."+model.LocalName(fn))
		}
		slices.Sort(candidates)
		errs.Addf(p.Pos, `%q matches nothing: write an import path, a dot and a name, as in "example.com/shop/store.(*DB).Get*"`, p.Text).
			Suggest(p.Pos+1, p.Text, candidates)
	case p.Op == model.OpExecution && !slices.ContainsFunc(functions, func(fn *types.Func) bool {
		return im.home.packages[fn.Pkg()] != nil && im.names(p, fn)
	}):
		errs.Addf(p.Pos, "%q is outside the main modules, which alone are rewritten: use call in place of execution", p.Text)
	}
	return errs
}

// functions returns those of the added packages and of all that they import.
func (c *Checker) functions() (list []*types.Func) {
	seen := map[*types.Package]bool{}
	var visit func(*types.Package)
	visit = func(p *types.Package) {
		if seen[p] {
			return
		}
		seen[p] = true
		for _, name := range p.Scope().Names() {
			switch obj := p.Scope().Lookup(name).(type) {
			case *types.Func:
				list = append(list, obj)
			case *types.TypeName:
				if named, ok := obj.Type().(*types.Named); ok {
					list = slices.AppendSeq(list, named.Methods())
				}
			}
		}
		for _, imported := range p.Imports() {
			visit(imported)
		}
	}
	for p, in := range c.packages {
		visit(p)
		// init is in no scope.
		for id, obj := range in.Info.Defs {
			if fn, ok := obj.(*types.Func); ok && id.Name == "init" {
				list = append(list, fn)
			}
		}
	}
	return list
}
