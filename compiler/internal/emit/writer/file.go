// Package writer is what the printers of package emit have in common. It writes
// types and qualified names as jennifer code, chooses names that hide nothing,
// and knows which imports a file needs.
//
// Imports follow from the text. Asking for a type imports nothing; only code
// that goes through [File.Render] does:
//
//	result := f.Type(response) // *http.Response, which the adapter turns out not to mention
//	f.Render(adapter)          // so net/http is not imported
package writer

import (
	"go/types"
	"maps"
	"path"
	"slices"
	"strconv"
	"strings"

	"github.com/dave/jennifer/jen"

	"github.com/ptolemygo/ptolemygo/compiler/internal/source"
)

// A File writes code for one generated file.
type File struct {
	// Pkg is the package that the file belongs to.
	Pkg *types.Package
	// Hidden has the names that an import must not have, and those that imports do have.
	Hidden Names
	// NameOf returns the name of an object that needs no qualifier. A printer
	// that renames things sets it.
	NameOf func(types.Object) string

	index   *source.Index
	aliases map[string]string // the name of each package that was asked about, by path
	// written renders the file's text, and so collects its imports. Scratch renders the rest.
	written, scratch *jen.File
}

// NewFile returns the writer of a file that is generated from src.
func NewFile(pkg *types.Package, index *source.Index, src *source.File) *File {
	f := &File{
		Pkg: pkg, Hidden: Names{}, NameOf: types.Object.Name,
		index: index, aliases: map[string]string{}, written: unformatted(), scratch: unformatted(),
	}
	// Generated code repeats the names of type parameters.
	for spec := range src.TypeSpecs {
		if spec.TypeParams != nil {
			for _, field := range spec.TypeParams.List {
				for _, name := range field.Names {
					f.Hidden.Take(name.Name)
				}
			}
		}
	}
	return f
}

// unformatted returns a jennifer file for fragments. A generated file is
// formatted once it is whole.
func unformatted() *jen.File {
	file := jen.NewFile("p")
	file.NoFormat = true
	return file
}

// UseImport makes the file call a package by a name that its source has for it.
func (f *File) UseImport(importPath, name string) {
	// jennifer would number such a name.
	if jen.IsReservedWord(name) {
		return
	}
	f.aliases[importPath] = name
	f.written.ImportAlias(importPath, name)
	f.scratch.ImportAlias(importPath, name)
}

// IsImport reports whether the file calls some package by a name.
func (f *File) IsImport(name string) bool {
	for _, alias := range f.aliases {
		if alias == name {
			return true
		}
	}
	return false
}

// Qual returns a name from the package with the given path and name.
func (f *File) Qual(importPath, pkgName, name string) *jen.Statement {
	if importPath == f.Pkg.Path() {
		return jen.Id(name)
	}
	for f.aliases[importPath] == "" {
		alias := f.Hidden.Fresh(pkgName)
		if !f.index.Declared[alias].IsValid() && types.Universe.Lookup(alias) == nil {
			f.UseImport(importPath, alias)
		}
	}
	return jen.Qual(importPath, name)
}

// Impl returns a name from package ptolemyimpl.
func (f *File) Impl(name string) *jen.Statement { return f.Qual(source.ImplPath, "ptolemyimpl", name) }

// Runtime returns a name from package ptolemy.
func (f *File) Runtime(name string) *jen.Statement {
	return f.Qual(source.RuntimePath, "ptolemy", name)
}

// Member returns a package-level name, which may be a generated one.
func (f *File) Member(pkg *types.Package, name string) *jen.Statement {
	return f.object(types.NewVar(0, pkg, name, nil))
}

func (f *File) object(obj types.Object) *jen.Statement {
	switch obj.Pkg() {
	case nil:
		return f.Builtin(obj.Name())
	case f.Pkg:
		return jen.Id(f.NameOf(obj))
	}
	return f.Qual(obj.Pkg().Path(), obj.Pkg().Name(), obj.Name())
}

// Builtin returns a predeclared name, or another way to say it if the package hides it.
func (f *File) Builtin(name string) *jen.Statement {
	if f.index.Declared[name].IsValid() || f.index.Imported[name] {
		switch name {
		case "error":
			return f.Impl("Error")
		case "any":
			return jen.Interface()
		case "true":
			return jen.Lit(0).Op("<").Lit(1)
		}
	}
	return jen.Id(f.NameOf(types.Universe.Lookup(name)))
}

// Render returns the text of code that goes into the file, which then imports what it mentions.
func (f *File) Render(code jen.Code) string {
	_, text := render(f.written, code)
	return text
}

// RenderDecls is Render for declarations, which it sets apart by blank lines.
func (f *File) RenderDecls(decls []jen.Code) string {
	return f.Render(jen.CustomFunc(jen.Options{Multi: true}, func(g *jen.Group) {
		for _, decl := range decls {
			g.Add(decl).Line()
		}
	})) + "\n"
}

// RenderEach is Render for several pieces of code. It leaves out those that are empty.
func (f *File) RenderEach(code []jen.Code) []string {
	const separator = "\x02"
	return strings.Split(f.Render(jen.Custom(jen.Options{Separator: separator}, code...)), separator)
}

// Avoid takes, in names, every unqualified identifier of some code, so that a
// variable cannot hide one. It imports nothing.
func (f *File) Avoid(names Names, code ...jen.Code) Names {
	_, text := render(f.scratch, jen.List(code...))
	return names.avoid(text)
}

// render returns code as text, and the imports of all that file has rendered.
func render(file *jen.File, code jen.Code) (imports, text string) {
	const start = "\x01" // not valid in an import path
	file.Group = &jen.Group{}
	file.Custom(jen.Options{Open: start}, code)
	var b strings.Builder
	_ = file.Render(&b) // it fails only to format or to write
	imports, text, _ = strings.Cut(b.String(), start)
	return imports, text
}

// Imports returns the name of each package that the rendered code mentions, by path.
func (f *File) Imports() map[string]string {
	decl, _ := render(f.written, nil)
	imports := maps.Clone(f.aliases)
	maps.DeleteFunc(imports, func(importPath, _ string) bool {
		return !strings.Contains(decl, strconv.Quote(importPath))
	})
	return imports
}

// ImportDecl returns the declaration of the imports, the standard library first.
func (f *File) ImportDecl() string {
	var standard, other string
	imports := f.Imports()
	for _, importPath := range slices.Sorted(maps.Keys(imports)) {
		line := strconv.Quote(importPath) + "\n"
		if name := imports[importPath]; name != path.Base(importPath) {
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

// A Variable is a package-level variable, written for whichever file gets it.
type Variable func(*File) jen.Code
