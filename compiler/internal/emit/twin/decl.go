package twin

import (
	"cmp"
	"go/ast"
	"go/token"
	"go/types"
	"slices"
	"strconv"

	"github.com/dave/jennifer/jen"

	"github.com/ptolemygo/ptolemygo/compiler/internal/emit/linecomment"
	"github.com/ptolemygo/ptolemygo/compiler/internal/emit/writer"
	"github.com/ptolemygo/ptolemygo/compiler/internal/flow"
	"github.com/ptolemygo/ptolemygo/compiler/internal/lower"
	"github.com/ptolemygo/ptolemygo/compiler/internal/model"
)

// A rewriter prints one top-level declaration, and what its sites add to the file.
type rewriter struct {
	*namer
	decl *lower.Decl

	// What the walk replaces, by its syntax.
	bodySites []*lower.Site // those around the function's body, outermost first
	sites     map[ast.Node]*lower.Site
	scopes    map[ast.Node]*model.Scope
	calls     map[ast.Node]*lower.Call
	actives   map[ast.Node]*model.Active
	directs   map[ast.Node]*lower.Call // by the statement that their code goes before
	// standIns has the code that replaces an expression which has been evaluated already.
	standIns map[ast.Node]jen.Code
	// nameless has the result lists that must be given names.
	nameless map[*ast.FieldList]*types.Tuple

	// siteStems name what is generated for each site, and callStems for each
	// implicit call and call of Active.
	siteStems map[*lower.Site]string
	callStems map[*ast.CallExpr]string

	// added and support are what the declaration adds to the twin's Decls and Support.
	added, support []jen.Code
}

// rewriteDecl returns a declaration as the twin has it.
func (t *Twin) rewriteDecl(decl *lower.Decl) string {
	r := &rewriter{
		namer: t.newNamer(decl.Syntax), decl: decl,
		sites: map[ast.Node]*lower.Site{}, scopes: map[ast.Node]*model.Scope{},
		calls: map[ast.Node]*lower.Call{}, actives: map[ast.Node]*model.Active{},
		directs: map[ast.Node]*lower.Call{}, standIns: map[ast.Node]jen.Code{},
		nameless:  map[*ast.FieldList]*types.Tuple{},
		siteStems: map[*lower.Site]string{}, callStems: map[*ast.CallExpr]string{},
	}
	r.index()
	t.NameOf = r.nameAt
	defer func() { t.NameOf = types.Object.Name }()
	// Which locals are in the way is found by writing. If any is, write again.
	for {
		renames := len(r.renamed)
		r.added, r.support = nil, nil
		text := r.rewrite(decl.Syntax, &region{})
		r.addDecls()
		if len(r.renamed) == renames {
			t.Decls, t.Support = append(t.Decls, r.added...), append(t.Support, r.support...)
			t.Variables = append(t.Variables, r.variables()...)
			return text
		}
	}
}

func (r *rewriter) index() {
	count := 0
	nextStem := func() string {
		count++
		if count == 1 {
			return r.names.DeclStem(r.decl.Syntax)
		}
		return r.names.DeclStem(r.decl.Syntax) + "_" + strconv.Itoa(count)
	}
	for _, s := range r.decl.Sites {
		r.siteStems[s] = nextStem()
		if s.Stmt == nil {
			r.bodySites = append(r.bodySites, s)
		} else {
			r.sites[s.Stmt] = s
		}
		for v := range s.Results.Variables() {
			if s.Returns.NamesAll && !lower.IsNamed(v) && r.given[v] == "" {
				r.given[v] = r.fresh("result")
				r.nameless[s.Func.Type.Results] = s.Results
			}
		}
	}
	for _, call := range r.decl.Calls {
		r.calls[call.Expr], r.callStems[call.Expr] = call, nextStem()
		if call.Direct != nil {
			r.directs[call.Direct.Before] = call
		}
		for i, s := range call.Sites {
			r.siteStems[s] = r.callStems[call.Expr] + "_" + strconv.Itoa(i) + "_"
		}
	}
	for _, a := range r.decl.Actives {
		r.actives[a.Expr], r.callStems[a.Expr] = a, nextStem()
	}
	for _, scope := range r.decl.Scopes {
		r.scopes[scope.Stmt] = scope
	}
	for _, tp := range r.decl.TypeParams {
		if tp.Obj().Name() == "_" {
			r.renamed[tp.Obj().Pos()] = r.fresh("T")
		}
	}
}

// addDecls adds the package-level declarations of the outlined sites and the calls.
func (r *rewriter) addDecls() {
	for _, plan := range r.decl.Sites {
		if plan.Form == lower.Outlined {
			r.outline(plan)
		}
	}
	for _, call := range r.decl.Calls {
		r.added = append(r.added, r.wrapperDecls(call)...)
	}
}

func (r *rewriter) outline(plan *lower.Site) {
	r.outlining = plan.Block
	defer func() { r.outlining = nil }()
	defer r.standAt(standPos(plan))()
	s := r.sourceSite(plan)
	r.added = append(r.added, s.blockFunc())
	r.support = append(r.support, s.announceDecls()...)
}

// variables returns the variable through which each site is known to the registry.
func (r *rewriter) variables() (vars []writer.Variable) {
	add := func(stem, name string, pos token.Pos) {
		vars = append(vars, func(f *writer.File) jen.Code {
			return jen.Var().Id(r.generated("site", stem)).Op("=").Add(f.Impl("Site")).Values(
				writer.Field("Package", jen.Lit(r.decl.Place.Package)),
				writer.Field("Func", jen.Lit(cmp.Or(name, r.Pkg.Name()+"."+r.decl.Place.Func))),
				writer.Field("File", jen.Lit(r.src.Name())),
				writer.Field("Line", jen.Lit(r.line(pos))))
		})
	}
	sites := slices.Clone(r.decl.Sites)
	for _, call := range r.decl.Calls {
		sites = append(sites, call.Sites...)
	}
	for _, s := range sites {
		add(r.siteStems[s], s.Name, s.Pos)
	}
	for _, a := range r.decl.Actives {
		add(r.callStems[a.Expr], "", a.Expr.Pos())
	}
	return vars
}

// resultTypes returns a function's result types, as its source has them. That
// keeps types from C, and lengths that depend on the platform.
func (r *rewriter) resultTypes(fn *ast.FuncType) (list []jen.Code) {
	if fn.Results == nil {
		return nil
	}
	for _, field := range fn.Results.List {
		for id := range flow.Unqualified(field.Type) {
			if obj := r.pkg.Info.Uses[id]; obj != nil {
				r.nameAt(obj)
			}
		}
		typ := text(linecomment.Unmarked(r.rewrite(ast.Unparen(field.Type), &region{})))
		list = append(list, slices.Repeat([]jen.Code{typ}, max(len(field.Names), 1))...)
	}
	return list
}
