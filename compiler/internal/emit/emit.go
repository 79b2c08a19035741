// Package emit prints the files that package lower has planned. It decides
// nothing, and finds no error in the user's source.
//
// A source file gives up to three, and this package puts each together:
//
//   - a twin, which is its own text with the announcements compiled (package twin);
//   - a companion, with the API of its events and the adapters of its bindings (package api);
//   - an early file, with the variables of the other two, where those must be declared first.
package emit

import (
	"cmp"
	"fmt"
	"go/format"
	"path/filepath"
	"slices"

	"github.com/dave/jennifer/jen"

	"github.com/ptolemygo/ptolemygo/compiler/internal/emit/api"
	"github.com/ptolemygo/ptolemygo/compiler/internal/emit/stencil"
	"github.com/ptolemygo/ptolemygo/compiler/internal/emit/twin"
	"github.com/ptolemygo/ptolemygo/compiler/internal/emit/writer"
	"github.com/ptolemygo/ptolemygo/compiler/internal/lower"
	"github.com/ptolemygo/ptolemygo/compiler/internal/model"
	"github.com/ptolemygo/ptolemygo/compiler/internal/source"
)

// A File is a generated file.
type File struct {
	Path    string
	Content []byte
}

// A Package prints the files of one package. It may be used concurrently.
type Package struct {
	pkg      *model.Package
	names    *writer.PackageNames
	stencils *stencil.Set
}

// A Printer prints packages. The zero value is ready, and may be used concurrently.
type Printer struct{ stencils stencil.Set }

// Package prepares a package.
func (p *Printer) Package(pkg *model.Package) *Package {
	return &Package{pkg, writer.NewPackageNames(pkg.Index), &p.stencils}
}

// File returns what is generated for a source file. An error is a fault in the compiler.
func (p *Package) File(plan *lower.File) ([]File, error) {
	out := &output{Package: p, plan: plan}
	if plan.Twin != nil {
		out.twin()
	}
	if plan.Companion != nil {
		out.companion()
	}
	if len(out.earlyVars) > 0 {
		out.early()
	}
	return out.files, out.err
}

// An output collects the files that are generated for one source file.
type output struct {
	*Package
	plan      *lower.File
	earlyVars []writer.Variable

	files []File
	err   error
}

func (o *output) path(name string) string {
	return filepath.Join(filepath.Dir(o.plan.Source.Path), name)
}

func (o *output) add(file lower.Output, content []byte, err error) {
	o.files = append(o.files, File{o.path(file.Name), content})
	if err != nil {
		o.err = fmt.Errorf("internal error: the code generated for %s is not valid Go: %w", o.plan.Source.Path, err)
	}
}

// place returns the declarations of the variables, unless they go in the early file.
func (o *output) place(w *writer.File, vars []writer.Variable) []jen.Code {
	if o.plan.Early {
		o.earlyVars = append(o.earlyVars, vars...)
		return nil
	}
	return declarations(w, vars)
}

func declarations(w *writer.File, vars []writer.Variable) []jen.Code {
	return writer.Map(vars, func(v writer.Variable) jen.Code { return v(w) })
}

func (o *output) twin() {
	plan, file := o.plan.Twin, o.plan.TwinFile
	t := twin.New(o.pkg, o.plan.Source, plan, o.names)
	decls, vars := t.Decls, t.Variables
	for _, proxy := range t.Proxies {
		names := api.EventNames{Type: proxy.Type, Gate: proxy.Gate, Thunk: proxy.Thunk, Chain: proxy.Chain}
		proxyDecls, gate := api.Proxy(t.File, proxy.Event, names)
		decls, vars = append(decls, proxyDecls...), append(vars, gate)
	}
	layout := twin.Layout{Header: o.header(file), Name: file.Name, Relative: true}
	if len(plan.Decls) > 0 {
		layout.Trailer = "\n\n" + t.RenderDecls(decls)
		support := slices.Concat(t.Support, o.place(t.File, vars), []jen.Code{versionCheck(t.File)})
		var err error
		if layout.Appendix, err = o.stencils.Format(t.RenderEach(support)); err != nil {
			o.add(file, nil, err)
			return
		}
	}
	if o.plan.Purpose != lower.Commit {
		// The twin has its source's name, but its own lines are not the source's.
		layout.Name, layout.Relative = o.path(source.GeneratedName(file.Name, "")), false
	}
	content, err := t.Text(layout)
	o.add(file, content, err)
}

func (o *output) newWriter() *writer.File {
	return writer.NewFile(o.pkg.Types, o.pkg.Index, o.plan.Source)
}

func (o *output) companion() {
	w := o.newWriter()
	decls, vars := api.Companion(w, o.names, o.plan.Companion)
	body := w.RenderDecls(slices.Concat(decls, o.place(w, vars), []jen.Code{versionCheck(w)}))
	content, err := format.Source([]byte(o.head(o.plan.CompanionFile, w) + body))
	o.add(o.plan.CompanionFile, content, err)
}

func (o *output) early() {
	const why = "// This file's name sorts first, so that using its variables does not change\n" +
		"// the order in which the package's own are initialised.\n"
	w := o.newWriter()
	vars, err := o.stencils.Format(w.RenderEach(append(declarations(w, o.earlyVars), versionCheck(w))))
	head, headErr := format.Source([]byte(o.head(o.plan.EarlyFile, w) + why))
	o.add(o.plan.EarlyFile, append(head, vars...), cmp.Or(err, headErr))
}

// head returns a file that has only generated declarations, up to those.
func (o *output) head(file lower.Output, w *writer.File) string {
	return o.header(file) + "package " + w.Pkg.Name() + "\n\n" + w.ImportDecl()
}

// header returns the comments that open a generated file.
func (o *output) header(file lower.Output) string {
	text := source.HeaderComment(o.plan.Source, o.plan.Source.Digest()) + "\n"
	if file.Build != nil {
		text += "//go:build " + file.Build.String() + "\n\n"
	}
	return text
}

// versionCheck returns the declaration that ties a file to its format.
func versionCheck(w *writer.File) jen.Code {
	return writer.Doc("If this does not compile, the runtime is too old for this file: update it.").
		Const().Id("_").Op("=").Add(w.Impl("Format2"))
}
