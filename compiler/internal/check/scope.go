package check

import (
	"cmp"
	"go/ast"
	"go/token"
	"go/types"
	"path/filepath"
	"slices"
	"strconv"

	"github.com/ptolemygo/ptolemygo/compiler/internal/model"
	"github.com/ptolemygo/ptolemygo/compiler/internal/source"
)

// A scope resolves the names in a directive: those of its file, with blank
// imports under their package's name.
type scope struct {
	*pkg
	file       *source.File
	typeParams []*types.TypeParam
}

// imports returns the file's imports by the name that a directive uses. Blank
// imports can share a name; one that Go knows by that name comes first.
func (s scope) imports() map[string][]*types.PkgName {
	byName := map[string][]*types.PkgName{}
	for _, spec := range s.file.Syntax().Imports {
		switch name := s.Info.PkgNameOf(spec); {
		case name == nil || name.Name() == ".":
		case name.Name() != "_":
			byName[name.Name()] = slices.Insert(byName[name.Name()], 0, name)
		default:
			byName[name.Imported().Name()] = append(byName[name.Imported().Name()], name)
		}
	}
	return byName
}

// choose returns which of the imports under one name declares member, or the
// first if none does. If that is ambiguous, it reports so and returns nil.
// An empty member stands for the package itself.
func (s scope) choose(id *ast.Ident, imports []*types.PkgName, member string) *types.Package {
	var chosen *types.Package
	for _, name := range imports {
		switch p := name.Imported(); {
		case p == chosen || member != "" && p.Scope().Lookup(member) == nil:
		case name.Name() != "_":
			return p
		case chosen != nil:
			s.errs.Addf(id.Pos(), "%s is ambiguous: it names both %s and %s; import one under another name", id.Name, chosen.Path(), p.Path())
			return nil
		default:
			chosen = p
		}
	}
	return cmp.Or(chosen, imports[0].Imported())
}

// visible returns the packages whose names need no qualifier.
func (s scope) visible() []*types.Package {
	packages := []*types.Package{s.Types}
	for _, spec := range s.file.Syntax().Imports {
		if name := s.Info.PkgNameOf(spec); name != nil && name.Name() == "." {
			packages = append(packages, name.Imported())
		}
	}
	return packages
}

// lookup returns what an unqualified name means, or nil.
func (s scope) lookup(name string) types.Object {
	for _, tp := range s.typeParams {
		if tp.Obj().Name() == name {
			return tp.Obj()
		}
	}
	for _, p := range s.visible() {
		if obj := p.Scope().Lookup(name); obj != nil && (p == s.Types || obj.Exported()) {
			return obj
		}
	}
	return nil
}

// object resolves x or pkg.x. If it fails, it reports the error and suggests
// one of the names that satisfy wanted.
func (s scope) object(expr ast.Expr, kind string, wanted func(types.Object) bool) types.Object {
	var id *ast.Ident
	var obj types.Object
	among := s.visible()
	switch e := ast.Unparen(expr).(type) {
	case *ast.Ident:
		id, obj = e, s.lookup(e.Name)
	case *ast.SelectorExpr:
		qualifier, ok := e.X.(*ast.Ident)
		if !ok {
			break
		}
		imported := s.qualifier(qualifier, e.Sel.Name)
		if imported == nil || !imported.Complete() && imported != s.Types {
			return nil
		}
		id, obj, among = e.Sel, imported.Scope().Lookup(e.Sel.Name), []*types.Package{imported}
	}
	if id == nil {
		s.errs.Addf(expr.Pos(), "expected the name of %s, found %s", kind, types.ExprString(expr))
		return nil
	}
	if obj == nil && !slices.ContainsFunc(among, s.partial) {
		var candidates []string
		for _, p := range among {
			for _, name := range p.Scope().Names() {
				if wanted(p.Scope().Lookup(name)) {
					candidates = append(candidates, name)
				}
			}
		}
		s.errs.Addf(id.Pos(), "undefined: %s is not the name of %s", types.ExprString(expr), kind).Suggest(id.Pos(), id.Name, candidates)
	}
	return obj
}

// qualifier returns the package that id means in id.member, or nil.
func (s scope) qualifier(id *ast.Ident, member string) *types.Package {
	imports := s.imports()
	if named := imports[id.Name]; named != nil {
		return s.choose(id, named, member)
	}
	if id.Name == s.Types.Name() {
		return s.Types
	}
	var candidates []string
	for name := range imports {
		candidates = append(candidates, name)
	}
	slices.Sort(candidates)
	s.errs.Addf(id.Pos(), `this file imports no package %s: if only directives use it, import it as _ "path/to/%[1]s"`, id.Name).
		Suggest(id.Pos(), id.Name, candidates)
	return nil
}

// eventRef resolves E, pkg.E or E[T].
func (s scope) eventRef(expr ast.Expr) (model.Ref, bool) {
	var args []ast.Expr
	name := ast.Unparen(expr)
	switch e := name.(type) {
	case *ast.IndexExpr:
		name, args = e.X, []ast.Expr{e.Index}
	case *ast.IndexListExpr:
		name, args = e.X, e.Indices
	}
	obj := s.object(name, "an event", func(obj types.Object) bool {
		typeName, ok := obj.(*types.TypeName)
		if p := s.packages[obj.Pkg()]; ok && p != nil {
			return p.decls[typeName].file != nil
		}
		return ok && s.event(typeName) != nil
	})
	if obj == nil {
		return model.Ref{}, false
	}
	if _, ok := obj.(*types.TypeName); !ok {
		s.errs.Addf(name.Pos(), "%s is not an event: that is a func type marked //ptolemy:event", types.ExprString(name)).
			See(obj.Pos(), "%s is declared here", obj.Name())
		return model.Ref{}, false
	}
	if home := s.testFileOf(obj); home != nil && (!s.file.IsTest() || filepath.Dir(home.Path) != filepath.Dir(s.file.Path)) {
		s.errs.Addf(name.Pos(), "%s is declared in a test file, which %s cannot see: move one of them", types.ExprString(name), s.file.Name()).
			See(obj.Pos(), "%s is declared here", obj.Name())
		return model.Ref{}, false
	}
	typ := obj.Type()
	if alias, ok := typ.(*types.Alias); ok && args == nil && alias.TypeParams().Len() > 0 {
		s.errs.Addf(name.Pos(), "%s is a generic alias: give its type arguments, or name the event itself", types.ExprString(name))
		return model.Ref{}, false
	}
	if args != nil && (obj.Exported() || obj.Pkg() == s.Types) {
		if s.refuseCArgument(expr) {
			return model.Ref{}, false
		}
		if typ = s.typeOf(expr); typ == nil {
			return model.Ref{}, false
		}
	}
	return s.asEvent(typ, name.Pos())
}

// testFileOf returns the test file that declares obj, or nil.
func (c *Checker) testFileOf(obj types.Object) *source.File {
	if p := c.packages[obj.Pkg()]; p != nil {
		if f := p.fileOf(obj); f != nil && f.IsTest() {
			return f
		}
	}
	return nil
}

// asEvent returns a type as an event that this package can use.
func (p *pkg) asEvent(typ types.Type, pos token.Pos) (model.Ref, bool) {
	named, _ := types.Unalias(typ).(*types.Named)
	var e *model.Event
	if named != nil {
		e = p.event(named.Obj())
	}
	switch {
	case e != nil:
	case model.IsUnknown(typ):
		return model.Ref{}, false
	case named == nil:
		p.errs.Addf(pos, "%s is not an event: name a func type that is marked //ptolemy:event", p.describe(typ))
		return model.Ref{}, false
	default:
		advice := "put //ptolemy:event above a package-level func type"
		if _, isFunc := named.Underlying().(*types.Signature); isFunc && p.packages[named.Obj().Pkg()] == nil {
			advice = "if it is marked //ptolemy:event, run ptolemygo generate in its own module"
		}
		p.errs.Addf(pos, "%s is not an event: %s", p.describe(typ), advice).
			See(named.Obj().Pos(), "%s is declared here", named.Obj().Name())
		return model.Ref{}, false
	}
	home := e.Obj.Pkg()
	switch {
	case e.Broken:
		p.blocked = append(p.blocked, home)
		return model.Ref{}, false
	case home != p.Types && (!e.Obj.Exported() || !model.Importable(p.Types.Path(), home.Path())):
		p.errs.Addf(pos, "the event %s is not exported to this package: give it an exported name, in a package that this one may import", e.Name()).
			See(e.Obj.Pos(), "%s is declared here", e.Obj.Name())
		return model.Ref{}, false
	}
	return model.Ref{Event: e, Type: named}, true
}

// typeOf evaluates a type. The names that it mentions are copied to a package
// of their own, since the real scopes lack blank imports and must not change.
func (s scope) typeOf(expr ast.Expr) types.Type {
	scratch := types.NewPackage(s.Types.Path(), s.Types.Name())
	imports, ambiguous := s.imports(), false
	ast.Inspect(expr, func(n ast.Node) bool {
		if sel, ok := n.(*ast.SelectorExpr); ok {
			if id, ok := sel.X.(*ast.Ident); ok && imports[id.Name] != nil {
				ambiguous = !s.importInto(scratch, id, imports[id.Name], sel.Sel.Name) || ambiguous
			}
			return false
		}
		if id, ok := n.(*ast.Ident); ok && s.lookup(id.Name) != nil {
			scratch.Scope().Insert(s.lookup(id.Name))
		}
		return true
	})
	if ambiguous {
		return nil
	}
	info := &types.Info{Types: map[ast.Expr]types.TypeAndValue{}}
	if err := types.CheckExpr(s.fset, scratch, token.NoPos, expr, info); err != nil {
		if failure := err.(types.Error); !s.partial(s.Types) {
			s.errs.Addf(failure.Pos, "%s", failure.Msg)
		}
		return nil
	}
	return info.TypeOf(expr)
}

// importInto makes id.member mean in scratch what it does in a directive. It
// reports false if that is ambiguous.
func (s scope) importInto(scratch *types.Package, id *ast.Ident, imports []*types.PkgName, member string) bool {
	from := s.choose(id, imports, member)
	if from == nil {
		return false
	}
	imported := from
	if len(imports) > 1 {
		// Members of several packages may have to go under the one name.
		imported = types.NewPackage(from.Path(), from.Name())
	}
	scratch.Scope().Insert(types.NewPkgName(token.NoPos, scratch, id.Name, imported))
	if obj := from.Scope().Lookup(member); obj != nil && imported != from {
		if name, ok := scratch.Scope().Lookup(id.Name).(*types.PkgName); ok {
			name.Imported().Scope().Insert(obj)
		}
	}
	return true
}

// place resolves the operand of within.
func (s scope) place(expr ast.Expr) (model.Place, bool) {
	const kind = "a package, type, function or method"
	expr = ast.Unparen(expr)
	switch e := expr.(type) {
	case *ast.BasicLit:
		if name, err := strconv.Unquote(e.Value); err == nil && e.Kind == token.STRING {
			return model.ParsePlace(name), true
		}
	case *ast.Ident:
		hidden := placeOf(s.lookup(e.Name)) != model.Place{}
		if named := s.imports()[e.Name]; named != nil && !hidden {
			if p := s.choose(e, named, ""); p != nil {
				return model.Place{Package: p.Path()}, true
			}
			return model.Place{}, false
		}
		if e.Name == s.Types.Name() && !hidden {
			return model.Place{Package: s.Types.Path()}, true
		}
		if e.Name == "init" { // which is in no scope
			return model.Place{Package: s.Types.Path(), Func: e.Name}, true
		}
	case *ast.StarExpr, *ast.IndexExpr, *ast.IndexListExpr:
		return s.place(source.BaseType(e))
	case *ast.TypeAssertExpr: // pkg.(*T)
		if name, ok := source.BaseType(e.Type).(*ast.Ident); ok {
			return s.place(&ast.SelectorExpr{X: e.X, Sel: name})
		}
	case *ast.SelectorExpr:
		id, _ := e.X.(*ast.Ident)
		if id == nil {
			return s.methodPlace(e)
		}
		// A function or variable has no methods of its own, so it does not hide a package.
		_, isType := s.lookup(id.Name).(*types.TypeName)
		if isType || s.imports()[id.Name] == nil && id.Name != s.Types.Name() && (s.lookup(id.Name) != nil || token.IsExported(id.Name)) {
			return s.methodPlace(e)
		}
	}
	obj := s.object(expr, kind, func(obj types.Object) bool { return placeOf(obj) != model.Place{} })
	if obj == nil {
		return model.Place{}, false
	}
	place := placeOf(obj)
	if place == (model.Place{}) {
		s.errs.Addf(expr.Pos(), "within needs %s, and %s is none of those", kind, types.ExprString(expr))
	}
	return place, place != model.Place{}
}

func placeOf(obj types.Object) model.Place {
	if name, ok := obj.(*types.TypeName); ok {
		named, ok := types.Unalias(name.Type()).(*types.Named)
		if !ok || named.Obj().Pkg() == nil || types.IsInterface(named) {
			return model.Place{}
		}
		obj = named.Obj()
	} else if _, ok := obj.(*types.Func); !ok {
		return model.Place{}
	}
	return model.Place{Package: obj.Pkg().Path(), Func: obj.Name()}
}

// methodPlace resolves T.m, (*T).m and their qualified forms.
func (s scope) methodPlace(e *ast.SelectorExpr) (model.Place, bool) {
	place, ok := s.place(e.X)
	if !ok {
		return place, false
	}
	var methods []string
	for _, p := range append(s.visible(), s.Types.Imports()...) {
		if p.Path() == place.Package && s.partial(p) {
			return place, false
		}
		if obj := p.Scope().Lookup(place.Func); obj != nil && p.Path() == place.Package {
			if named, ok := obj.Type().(*types.Named); ok {
				for m := range named.Methods() {
					methods = append(methods, m.Name())
				}
			}
		}
	}
	if !slices.Contains(methods, e.Sel.Name) {
		s.errs.Addf(e.Sel.Pos(), "%s declares no method %s", place.Func, e.Sel.Name).Suggest(e.Sel.Pos(), e.Sel.Name, methods)
		return place, false
	}
	place.Func += "." + e.Sel.Name
	return place, true
}

// renames splits E{a: b} into E and its pairs.
func (p *pkg) renames(expr ast.Expr) (event ast.Expr, pairs [][2]*ast.Ident, ok bool) {
	lit, isLit := ast.Unparen(expr).(*ast.CompositeLit)
	if !isLit {
		return expr, nil, true
	}
	ok = true
	for _, elt := range lit.Elts {
		var key, value *ast.Ident
		if kv, isPair := elt.(*ast.KeyValueExpr); isPair {
			key, _ = kv.Key.(*ast.Ident)
			value, _ = kv.Value.(*ast.Ident)
		}
		switch {
		case key == nil || value == nil:
			p.errs.Addf(elt.Pos(), "expected a pair of names, as in %s{variable: name}", types.ExprString(lit.Type))
			ok = false
		case slices.ContainsFunc(pairs, func(pair [2]*ast.Ident) bool { return pair[0].Name == key.Name }):
			p.errs.Addf(key.Pos(), "%s is given twice: remove one", key.Name)
			ok = false
		default:
			pairs = append(pairs, [2]*ast.Ident{key, value})
		}
	}
	return lit.Type, pairs, ok
}

// noVariable reports a name that an event does not have.
func (p *pkg) noVariable(r model.Ref, id *ast.Ident) {
	p.about(r, id.Pos(), "%s has no context variable %s", p.describeEvent(r), id.Name).Suggest(id.Pos(), id.Name, names(r.Context()))
}
