package load

import (
	"cmp"
	"context"
	"go/build"
	"go/types"
	"runtime"
	"slices"
	"strings"

	"golang.org/x/sync/errgroup"
	"golang.org/x/tools/go/packages"

	"github.com/ptolemygo/ptolemygo/compiler/internal/diag"
	"github.com/ptolemygo/ptolemygo/compiler/internal/source"
)

// A Root is a directory to load in full.
type Root struct {
	Dir   *Dir
	Tests bool
	// Files, if set, are the package whatever their constraints say, as when
	// they are named on go's command line.
	Files []*source.File
}

// A Package is a package of a main module, type-checked in one build context
// together with its own test files. An external test package is another.
type Package struct {
	Dir   *Dir
	Path  string
	Name  string
	Root  bool
	Files []*source.File
	Index *source.Index

	Types   *types.Package
	Info    *types.Info
	Imports []*Package // those that are read from source
	Errors  diag.List

	named    bool // its files were named, and the rest of its directory is no part of it
	external bool // an external test package
	checker  *types.Checker
	visiting bool
	last     *diag.Diagnostic // the latest type error, unless that was dropped
}

// A Graph is the packages that some roots need, before type-checking.
type Graph struct {
	Packages []*Package

	w       *Workspace
	context build.Context
	roots   []Root
	byPath  map[string]*Package
	foreign map[string]*packages.Package
	// bodies says that every function body is checked, not only those in
	// files that mention the language.
	bodies bool
}

// Graph finds the packages of the main modules that the roots import.
func (w *Workspace) Graph(ctx build.Context, roots []Root) (*Graph, error) {
	g := &Graph{w: w, context: ctx, roots: roots, byPath: map[string]*Package{}, foreign: map[string]*packages.Package{source.RuntimePath: nil}}
	added := map[*Dir]bool{}
	for _, root := range roots {
		if !added[root.Dir] {
			added[root.Dir] = true
			g.add(root, true)
		}
	}
	// The list grows as the loop finds imports.
	for i := 0; i < len(g.Packages); i++ {
		p := g.Packages[i]
		for _, path := range p.importPaths() {
			if _, known := g.foreign[path]; known && path != source.RuntimePath {
				continue
			}
			if g.byPath[path] == nil {
				dir, err := w.local(path)
				if err != nil {
					return nil, err
				}
				if dir = cmp.Or(dir, w.bridges[path]); dir == nil {
					g.foreign[path] = nil
					continue
				}
				if !added[dir] {
					added[dir] = true
					g.add(Root{Dir: dir}, false)
				}
			}
			if dep := g.byPath[path]; dep != nil {
				p.Imports = append(p.Imports, dep)
			}
		}
	}
	if g.byPath[source.RuntimePath] != nil {
		delete(g.foreign, source.RuntimePath)
	}
	return g, nil
}

// add adds the package in a directory, and its external test package.
func (g *Graph) add(root Root, isRoot bool) {
	files := root.Files
	if files == nil {
		files = slices.DeleteFunc(slices.Clone(root.Dir.Files), func(f *source.File) bool {
			return f.IsTest() && !root.Tests || !f.Builds(g.context)
		})
	}
	p := &Package{Dir: root.Dir, Path: root.Dir.ImportPath, Root: isRoot, named: root.Files != nil}
	if i := slices.IndexFunc(files, func(f *source.File) bool { return !f.IsTest() && f.Header().Package != "" }); i >= 0 {
		p.Name = files[i].Header().Package
	} else if len(files) > 0 {
		p.Name = strings.TrimSuffix(files[0].Header().Package, "_test")
	}
	xtest := &Package{Dir: root.Dir, Path: p.Path + "_test", Name: p.Name + "_test", Root: isRoot, named: p.named, external: true}
	for _, f := range files {
		if f.IsTest() && f.Header().Package == xtest.Name {
			xtest.Files = append(xtest.Files, f)
		} else {
			p.Files = append(p.Files, f)
		}
	}
	if len(p.Files) > 0 {
		g.byPath[p.Path] = p
		g.Packages = append(g.Packages, p)
	}
	if len(xtest.Files) > 0 {
		g.Packages = append(g.Packages, xtest)
	}
}

// importPaths returns what the package imports, the stubs of its events included.
func (p *Package) importPaths() (paths []string) {
	for _, f := range p.Files {
		paths = append(paths, f.Header().Imports...)
		if f.Mentions() && len(f.Directives().Events) > 0 {
			paths = append(paths, source.RuntimePath)
		}
	}
	slices.Sort(paths)
	return slices.DeleteFunc(slices.Compact(paths), func(path string) bool { return path == "C" || path == "unsafe" })
}

// Check type-checks the graph's packages. With bodies unset, it skips the
// function bodies of files that do not mention the language.
func (g *Graph) Check(ctx context.Context, bodies bool) error {
	g.bodies = bodies
	bridges := len(g.w.bridges)
	var tasks errgroup.Group
	tasks.SetLimit(runtime.GOMAXPROCS(0) + 1)
	tasks.Go(func() error { return g.loadForeign(ctx) })
	for _, p := range g.Packages {
		tasks.Go(func() error {
			if p.named {
				p.Index = source.NewIndex(p.Files)
			} else {
				p.Index = p.Dir.Index(p.Name)
			}
			return nil
		})
	}
	if err := tasks.Wait(); err != nil {
		return err
	}
	if len(g.w.bridges) > bridges {
		wider, err := g.w.Graph(g.context, g.roots)
		if err != nil {
			return err
		}
		*g = *wider
		return g.Check(ctx, bodies)
	}
	// Test files are added once every package has been checked without them,
	// because the tests of two packages may import each other's package.
	for _, p := range g.Packages {
		if !p.external {
			g.check(p)
		}
	}
	for _, p := range g.Packages {
		if !p.external {
			g.checkTests(p)
		}
	}
	for _, p := range g.Packages {
		if p.external {
			g.check(p)
		}
	}
	g.excuseCgo()
	return ctx.Err()
}

// Foreign returns the imports that the graph does not read from source.
func (g *Graph) Foreign() (paths []string) {
	for path := range g.foreign {
		if isPlainPath(path) {
			paths = append(paths, path)
		}
	}
	slices.Sort(paths)
	return paths
}

// loadForeign reads the export data of the packages outside the main modules.
func (g *Graph) loadForeign(ctx context.Context) error {
	paths := g.Foreign()
	if len(paths) == 0 {
		return nil
	}
	loaded, err := packages.Load(g.w.packagesConfig(ctx, g.context, packages.NeedTypes), paths...)
	if err == nil && len(loaded) == 0 {
		// When it asks for export data, go/packages hides that go has failed.
		_, err = g.w.list(ctx, g.context, append([]string{"-e"}, paths...)...)
	}
	if err != nil {
		return err
	}
	for _, p := range loaded {
		g.foreign[p.PkgPath] = p
	}
	_, err = g.w.noteDependencies(loaded)
	return err
}

// isPlainPath reports whether go would read an import path as one, not as a
// flag or a pattern. Any other is left to fail as an import.
func isPlainPath(path string) bool {
	return path != "" && path[0] != '-' && path[0] != '.' && !strings.ContainsAny(path, "=@ ") && !strings.Contains(path, "...")
}

// Parsed reports whether all the package's files are valid Go.
func (p *Package) Parsed() bool {
	return !slices.ContainsFunc(p.Files, func(f *source.File) bool { return f.Syntax() == nil })
}
