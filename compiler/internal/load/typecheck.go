package load

import (
	"errors"
	"fmt"
	"go/ast"
	"go/types"
	"slices"
	"strings"

	"github.com/ptolemygo/ptolemygo/compiler/internal/source"
)

// check type-checks a package after its imports, without its own test files.
func (g *Graph) check(p *Package) {
	if p.checker != nil || p.visiting {
		return
	}
	p.visiting = true
	defer func() { p.visiting = false }()

	files := slices.DeleteFunc(slices.Clone(p.Files), func(f *source.File) bool { return f.IsTest() && !p.external })
	p.Types, p.Info, p.checker = g.newChecker(p, false)
	g.checkFiles(p, files)
}

func (g *Graph) checkTests(p *Package) {
	if files := slices.DeleteFunc(slices.Clone(p.Files), func(f *source.File) bool { return !f.IsTest() }); len(files) > 0 {
		g.checkFiles(p, files)
	}
}

// newChecker returns a checker for the package. A trial one looks only at
// declarations, and reports nothing.
func (g *Graph) newChecker(p *Package, trial bool) (*types.Package, *types.Info, *types.Checker) {
	pkg := types.NewPackage(p.Path, p.Name)
	info := &types.Info{
		Types:        map[ast.Expr]types.TypeAndValue{},
		Instances:    map[*ast.Ident]types.Instance{},
		Defs:         map[*ast.Ident]types.Object{},
		Uses:         map[*ast.Ident]types.Object{},
		Implicits:    map[ast.Node]types.Object{},
		Selections:   map[*ast.SelectorExpr]*types.Selection{},
		Scopes:       map[ast.Node]*types.Scope{},
		FileVersions: map[*ast.File]string{},
	}
	cfg := &types.Config{
		Importer:         importer(g.importPackage),
		Sizes:            types.SizesFor("gc", g.context.GOARCH),
		FakeImportC:      true, // so that generating needs no C compiler
		IgnoreFuncBodies: trial || !p.Root,
		Error: func(err error) {
			if !trial {
				g.report(p, err.(types.Error))
			}
		},
	}
	if v := p.Dir.GoVersion; v != "" {
		cfg.GoVersion = "go" + v
	}
	return pkg, info, types.NewChecker(cfg, g.w.Fset, pkg, info)
}

// checkFiles adds files, and the stubs of their events, to a package.
func (g *Graph) checkFiles(p *Package, files []*source.File) {
	var syntax []*ast.File
	for _, f := range files {
		switch {
		case f.Syntax() == nil:
			p.Errors = append(p.Errors, f.Errors()...)
		case g.bodies || f.Mentions():
			syntax = append(syntax, f.Syntax())
		default:
			syntax = append(syntax, withoutBodies(f.Syntax()))
		}
	}
	// Errors go to the handler.
	_ = p.checker.Files(append(syntax, g.stubs(p, files)...))
}

// withoutBodies returns a copy of a file whose functions all loop for ever.
func withoutBodies(file *ast.File) *ast.File {
	stripped := *file
	stripped.Decls = slices.Clone(file.Decls)
	for i, decl := range file.Decls {
		if fn, ok := decl.(*ast.FuncDecl); ok && fn.Body != nil {
			bare := *fn
			at, end := fn.Body.Lbrace, fn.Body.Rbrace
			loop := &ast.ForStmt{For: at, Body: &ast.BlockStmt{Lbrace: at, Rbrace: end}}
			bare.Body = &ast.BlockStmt{Lbrace: at, List: []ast.Stmt{loop}, Rbrace: end}
			stripped.Decls[i] = &bare
		}
	}
	return &stripped
}

// report records a type error, unless it comes of how the package was loaded.
func (g *Graph) report(p *Package, err types.Error) {
	i := slices.IndexFunc(p.Files, func(f *source.File) bool { return f.Has(err.Pos) })
	if strings.HasPrefix(err.Msg, "\t") {
		// go/types gives a related position as an error of its own.
		if p.last != nil && i >= 0 {
			p.last.See(err.Pos, "%s", strings.TrimSpace(err.Msg))
		}
		return
	}
	p.last = nil
	switch {
	case i < 0: // in a stub, whose event has the same error
	case !p.Parsed(): // names are missing, so it could be noise
	case err.Soft && !g.bodies && !p.Files[i].Mentions():
	case strings.HasPrefix(err.Msg, "file requires newer Go version"): // this Go will not build it
	default:
		p.last = p.Errors.Addf(err.Pos, "%s", err.Msg)
		p.advise(p.last, p.Files[i])
	}
}

type importer func(path string) (*types.Package, error)

// Import implements types.Importer.
func (i importer) Import(path string) (*types.Package, error) { return i(path) }

func (g *Graph) importPackage(path string) (*types.Package, error) {
	if path == "unsafe" {
		return types.Unsafe, nil
	}
	if p := g.byPath[path]; p != nil {
		if p.visiting {
			return nil, errors.New("import cycle")
		}
		g.check(p)
		p.Types.MarkComplete()
		return p.Types, nil
	}
	p := g.foreign[path]
	if p == nil {
		return nil, fmt.Errorf("no Go files for %s", Describe(g.context))
	}
	if len(p.Errors) > 0 {
		return nil, errors.New(strings.Join(strings.Fields(p.Errors[0].Msg), " "))
	}
	return p.Types, nil
}

// RuntimeError returns why the runtime cannot be imported, or nil if it can.
func (g *Graph) RuntimeError() error {
	_, err := g.importPackage(source.RuntimePath)
	return err
}
