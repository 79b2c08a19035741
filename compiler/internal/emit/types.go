package emit

import (
	"fmt"
	"go/types"
	"maps"
	"path"
	"slices"
	"strconv"
	"strings"

	"github.com/ptolemygo/ptolemygo/compiler/internal/lower"
	"github.com/ptolemygo/ptolemygo/compiler/internal/model"
	"github.com/ptolemygo/ptolemygo/compiler/internal/source"
)

// A typeWriter writes types and qualified names for one file, and keeps the
// imports that they need.
type typeWriter struct {
	pkg     *types.Package
	index   *source.Index
	imports map[string]string // path to name
	used    map[string]bool   // paths
	hidden  namer             // names that an import must not have

	// nameOf returns the name of an object that needs no qualifier.
	nameOf func(types.Object) string
}

func (p *Package) newTypeWriter(src *source.File) *typeWriter {
	w := &typeWriter{
		pkg: p.Types, index: p.Index, nameOf: types.Object.Name,
		imports: map[string]string{}, used: map[string]bool{}, hidden: namer{},
	}
	// Generated code repeats the names of type parameters.
	for spec := range src.TypeSpecs {
		if spec.TypeParams != nil {
			for _, field := range spec.TypeParams.List {
				for _, name := range field.Names {
					w.hidden[name.Name] = 0
				}
			}
		}
	}
	return w
}

// qualify returns a name of another package, and imports that.
func (w *typeWriter) qualify(importPath, pkgName, name string) string {
	if importPath == w.pkg.Path() {
		return name
	}
	if w.imports[importPath] == "" {
		alias := w.hidden.fresh(pkgName)
		for w.index.Declared[alias].IsValid() || types.Universe.Lookup(alias) != nil {
			alias = w.hidden.fresh(pkgName)
		}
		w.imports[importPath] = alias
	}
	w.used[importPath] = true
	return w.imports[importPath] + "." + name
}

// impl returns a name of package ptolemyimpl.
func (w *typeWriter) impl(name string) string { return w.qualify(source.ImplPath, "ptolemyimpl", name) }

// runtime returns a name of package ptolemy.
func (w *typeWriter) runtime(name string) string {
	return w.qualify(source.RuntimePath, "ptolemy", name)
}

// member returns a package-level name, which may be a generated one.
func (w *typeWriter) member(pkg *types.Package, name string) string {
	if pkg == w.pkg {
		return w.nameOf(types.NewVar(0, pkg, name, nil))
	}
	return w.qualify(pkg.Path(), pkg.Name(), name)
}

func (w *typeWriter) object(obj types.Object) string {
	switch obj.Pkg() {
	case nil:
		return w.builtin(obj.Name())
	case w.pkg:
		return w.nameOf(obj)
	}
	return w.member(obj.Pkg(), obj.Name())
}

// builtin returns a predeclared name.
func (w *typeWriter) builtin(name string) string {
	if w.index.Declared[name].IsValid() || w.index.Imported[name] {
		switch name {
		case "error":
			return w.impl("Error")
		case "any":
			return "interface{}"
		}
	}
	return w.nameOf(types.Universe.Lookup(name))
}

// importDecl returns the declaration of the imports, the standard library first.
func (w *typeWriter) importDecl() string {
	var standard, other string
	for _, importPath := range slices.Sorted(maps.Keys(w.used)) {
		line := strconv.Quote(importPath) + "\n"
		if name := w.imports[importPath]; name != path.Base(importPath) {
			line = name + " " + line
		}
		if source.IsStandard(importPath) {
			standard += line
		} else {
			other += line
		}
	}
	return "import (\n" + standard + "\n" + other + ")\n\n"
}

// typ writes a type. It keeps an alias where that can be named.
func (w *typeWriter) typ(t types.Type) string {
	switch t := t.(type) {
	case *types.Basic:
		if t.Kind() == types.UnsafePointer {
			return w.qualify("unsafe", "unsafe", "Pointer")
		}
		return w.builtin(t.Name())
	case *types.Alias:
		if !lower.AliasWritable(t, w.pkg) {
			return w.typ(types.Unalias(t))
		}
		return w.object(t.Obj()) + w.typeArgs(t.TypeArgs())
	case *types.Named:
		return w.object(t.Obj()) + w.typeArgs(t.TypeArgs())
	case *types.TypeParam:
		return w.nameOf(t.Obj())
	case *types.Pointer:
		return "*" + w.typ(t.Elem())
	case *types.Slice:
		return "[]" + w.typ(t.Elem())
	case *types.Array:
		return fmt.Sprintf("[%d]%s", t.Len(), w.typ(t.Elem()))
	case *types.Map:
		return "map[" + w.typ(t.Key()) + "]" + w.typ(t.Elem())
	case *types.Chan:
		return w.channel(t)
	case *types.Signature:
		return "func" + w.funcType(t)
	case *types.Struct:
		return w.structure(t)
	case *types.Interface:
		return w.iface(t)
	case *types.Union:
		return joinMap(slices.Collect(t.Terms()), " | ", func(term *types.Term) string {
			if term.Tilde() {
				return "~" + w.typ(term.Type())
			}
			return w.typ(term.Type())
		})
	}
	panic(fmt.Sprintf("emit: unexpected type %T", t))
}

func (w *typeWriter) typeArgs(args *types.TypeList) string {
	return brackets(mapSlice(slices.Collect(args.Types()), w.typ))
}

func (w *typeWriter) channel(t *types.Chan) string {
	elem := w.typ(t.Elem())
	switch {
	case t.Dir() == types.RecvOnly:
		return "<-chan " + elem
	case t.Dir() == types.SendOnly:
		return "chan<- " + elem
	case strings.HasPrefix(elem, "<-"):
		return "chan (" + elem + ")"
	}
	return "chan " + elem
}

func (w *typeWriter) funcType(t *types.Signature) string {
	params := w.types(t.Params())
	if last := len(params) - 1; t.Variadic() {
		params[last] = "..." + strings.TrimPrefix(params[last], "[]")
	}
	return "(" + list(params...) + ")" + resultList(w.types(t.Results()))
}

func (w *typeWriter) types(vars *types.Tuple) []string {
	return mapSlice(slices.Collect(vars.Variables()), func(v *types.Var) string { return w.typ(v.Type()) })
}

func (w *typeWriter) structure(t *types.Struct) string {
	var fields []string
	for i := range t.NumFields() {
		field := w.typ(t.Field(i).Type())
		if !t.Field(i).Embedded() {
			field = t.Field(i).Name() + " " + field
		}
		if t.Tag(i) != "" {
			field += " " + strconv.Quote(t.Tag(i))
		}
		fields = append(fields, field)
	}
	return "struct" + braces(fields)
}

func (w *typeWriter) iface(t *types.Interface) string {
	elements := mapSlice(slices.Collect(t.EmbeddedTypes()), w.typ)
	for m := range t.ExplicitMethods() {
		elements = append(elements, m.Name()+w.funcType(m.Signature()))
	}
	return "interface" + braces(elements)
}

// braces returns the members of a struct or interface. It breaks the line
// wherever gofmt might, which would otherwise need a second pass to settle.
func braces(members []string) string {
	text := strings.Join(members, "\n")
	if len(text) > 28 || strings.ContainsAny(text, "\n\"") {
		return " {\n" + text + "\n}"
	}
	return "{" + text + "}"
}

// typeParamList returns the declarations of some type parameters.
func (w *typeWriter) typeParamList(params []*types.TypeParam) []string {
	return mapSlice(params, func(tp *types.TypeParam) string { return w.typ(tp) + " " + w.typ(tp.Constraint()) })
}

// An eventText is how one file writes an event.
type eventText struct {
	value string // a value of its type
	typ   string
	gate  string
}

// event writes an event with its type arguments.
func (w *typeWriter) event(ref model.Ref) eventText {
	e := eventText{typ: w.typ(ref.Type), gate: w.gateOf(ref.Event)}
	e.value = e.typ + "(" + w.builtin("nil") + ")"
	return e
}

func (w *typeWriter) gateOf(e *model.Event) string { return w.member(e.Obj.Pkg(), e.API().Var) }

// eventTypes writes the types of an event's variables and of its results.
func (w *typeWriter) eventTypes(ref model.Ref) (context, results []string) {
	var all []string
	for i := range len(ref.Context()) + len(ref.Results()) {
		all = append(all, w.eventType(ref, i))
	}
	return all[:len(ref.Context())], all[len(ref.Context()):]
}

// eventType writes the type of an event's i'th variable or, after those, result.
func (w *typeWriter) eventType(ref model.Ref, i int) string {
	t := append(ref.Context(), ref.Results()...)[i].Type()
	if alias := typeAlias(ref.Event, i); alias != "" && !lower.Writable(t, w.pkg) {
		return w.member(ref.Obj.Pkg(), alias) + w.typeArgs(ref.Type.TypeArgs())
	}
	return w.typ(t)
}

// typeAlias returns the name under which an event's package exports the type
// of a variable or result that other packages could not write, or "".
func typeAlias(e *model.Event, i int) string {
	if v := append(e.Own().Context(), e.Own().Results()...)[i]; !e.Obj.Exported() || lower.Writable(v.Type(), nil) {
		return ""
	}
	return e.API().Var + "_" + strconv.Itoa(i)
}
