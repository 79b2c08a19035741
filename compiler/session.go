package compiler

import (
	"cmp"
	"context"
	"fmt"
	"go/ast"
	"go/build"
	"go/token"
	"go/types"
	"runtime"
	"slices"
	"strings"
	"sync"

	"golang.org/x/sync/errgroup"

	"github.com/ptolemygo/ptolemygo/compiler/internal/check"
	"github.com/ptolemygo/ptolemygo/compiler/internal/diag"
	"github.com/ptolemygo/ptolemygo/compiler/internal/emit"
	"github.com/ptolemygo/ptolemygo/compiler/internal/flow"
	"github.com/ptolemygo/ptolemygo/compiler/internal/load"
	"github.com/ptolemygo/ptolemygo/compiler/internal/model"
	"github.com/ptolemygo/ptolemygo/compiler/internal/source"
)

// A session takes packages through the stages, in one build context or several.
type session struct {
	*load.Workspace
	ctx      context.Context
	progress func(string)

	checker *check.Checker // of the latest pass
	errs    diag.List
	failed  map[*load.Dir]bool
}

func (s *session) report(format string, args ...any) {
	if s.progress != nil {
		s.progress(fmt.Sprintf(format, args...))
	}
}

// match returns the directories that patterns name. The default is the current one.
func (s *session) match(patterns []string) (dirs []*load.Dir, err error) {
	if len(patterns) == 0 {
		patterns = []string{"."}
	}
	seen := map[*load.Dir]bool{}
	for _, pattern := range patterns {
		matched, err := s.Match(pattern)
		if err != nil {
			return nil, err
		}
		for _, d := range matched {
			if !seen[d] {
				seen[d], dirs = true, append(dirs, d)
			}
		}
	}
	return dirs, nil
}

// A pass says what to check in one build context.
type pass struct {
	context build.Context
	roots   []load.Root
	needTag bool
	bodies  bool // of all files, not only those that mention the language
	// runs is set if the result is about to be run. A broken package that is no
	// part of it then does not excuse a pattern that matches nothing.
	runs bool
	// weaves reports whether a root's implicit announcements apply. Nil means none do.
	weaves func(*load.Package) bool
	// matters reports whether a root's errors are to be reported.
	matters func(*load.Package) bool
	// excuses, if set, reports whether a root's errors do not count at all.
	excuses func(*load.Graph, *load.Package, diag.List) bool
}

// A unit is a root package that has no errors.
type unit struct {
	*load.Package
	model *model.Package
}

// run loads and checks the roots of a pass.
func (s *session) run(p pass) (*load.Graph, []unit, error) {
	graph, err := s.Graph(p.context, p.roots)
	if err != nil || len(p.roots) == 0 {
		return graph, nil, err
	}
	s.report("loading %d packages for %s/%s", len(graph.Packages), p.context.GOOS, p.context.GOARCH)
	if err := graph.Check(s.ctx, p.bodies); err != nil {
		return nil, nil, err
	}

	checker := check.New(s.Fset, check.Options{NeedTag: p.needTag})
	s.checker = checker
	byTypes := map[*types.Package]*load.Package{}
	var woven []*types.Package
	for _, pkg := range graph.Packages {
		checker.Add(check.Input{Types: pkg.Types, Info: pkg.Info, Index: pkg.Index, Files: pkg.Files})
		if byTypes[pkg.Types] = pkg; pkg.Root && p.weaves != nil && p.weaves(pkg) {
			woven = append(woven, pkg.Types)
		}
	}
	checker.Weave(woven)
	var roots []unit
	spoilt, whole := spoilers{}, true
	for _, pkg := range graph.Packages {
		if !pkg.Root {
			continue
		}
		roots = append(roots, unit{pkg, checker.Check(pkg.Types)})
		whole = whole && (len(spoilt.of(pkg)) == 0 && pkg.Parsed() || p.runs && !p.matters(pkg))
	}
	if whole {
		checker.FinishWeaving()
	}

	var units []unit
	for _, u := range roots {
		errs, blockers := checker.Errors(u.Types)
		// The errors of a package that this one relies on stand for those that follow from them.
		causes := spoilt.of(u.Package)
		if len(causes) == 0 || !u.Parsed() {
			errs = slices.Concat(errs, u.Errors)
		}
		for _, blocker := range blockers {
			theirs, _ := checker.Errors(blocker)
			errs, causes = slices.Concat(errs, theirs), append(causes, byTypes[blocker])
		}
		for _, cause := range causes {
			errs = slices.Concat(errs, cause.Errors)
		}
		switch {
		case len(errs) == 0:
			units = append(units, u)
		case p.excuses != nil && p.excuses(graph, u.Package, errs):
		default:
			if s.failed[u.Dir] = true; p.matters(u.Package) {
				s.errs = append(s.errs, errs...)
			}
		}
	}
	return graph, units, nil
}

// spoilers remembers, for each package, the imported ones whose declarations have errors.
type spoilers map[*load.Package][]*load.Package

func (s spoilers) of(p *load.Package) []*load.Package {
	found, known := s[p]
	if known {
		return found
	}
	s[p] = nil // imports can have cycles
	for _, imported := range p.Imports {
		if deeper := s.of(imported); len(deeper) > 0 {
			found = append(found, deeper[0])
		} else if slices.ContainsFunc(imported.Errors, func(d *diag.Diagnostic) bool { return affectsImporters(imported, d.Pos) }) {
			found = append(found, imported)
		}
	}
	s[p] = found
	return found
}

// affectsImporters reports whether an error at pos can leave a package's API incomplete.
func affectsImporters(p *load.Package, pos token.Pos) bool {
	i := slices.IndexFunc(p.Files, func(f *source.File) bool { return f.Has(pos) })
	if i < 0 {
		return slices.ContainsFunc(p.Files, func(f *source.File) bool { return f.Syntax() == nil && !f.IsTest() })
	}
	return !p.Files[i].IsTest() && !slices.ContainsFunc(p.Files[i].Syntax().Decls, func(decl ast.Decl) bool {
		fn, ok := decl.(*ast.FuncDecl)
		return ok && fn.Body != nil && flow.SpanOf(fn.Body).Has(pos)
	})
}

// An output is a generated file, and where it comes from.
type output struct {
	emit.File
	dir    *load.Dir
	source *source.File
}

// emit generates the files for those sources of the units that are wanted.
func (s *session) emit(graph *load.Graph, units []unit, mode emit.Mode, wanted func(*source.File) bool) ([]output, error) {
	varies := func(*source.File, types.Object) bool { return false }
	if mode == emit.Commit {
		varies = s.varies(graph)
	}
	var (
		tasks   errgroup.Group
		mu      sync.Mutex
		outputs []output
		done    int
	)
	tasks.SetLimit(runtime.GOMAXPROCS(0))
	for _, u := range units {
		pkg := sync.OnceValue(func() *emit.Package { return emit.NewPackage(u.model, mode, varies) })
		for _, f := range u.model.Files {
			if !emit.Needs(f) || !wanted(f.Source) {
				continue
			}
			tasks.Go(func() error {
				files, errs, err := pkg().File(f)
				mu.Lock()
				defer mu.Unlock()
				for _, file := range files {
					outputs = append(outputs, output{file, u.Dir, f.Source})
				}
				if len(errs) > 0 {
					s.errs, s.failed[u.Dir], err = append(s.errs, errs...), true, nil
				}
				done++
				s.report("compiled %d files", done)
				return err
			})
		}
	}
	if err := tasks.Wait(); err != nil {
		return nil, err
	}
	if len(outputs) > 0 {
		if err := graph.RuntimeError(); err != nil {
			return nil, fmt.Errorf("generated code needs the runtime, which this module must require: %w", err)
		}
	}
	return outputs, nil
}

// varies returns the test for an object that may differ between the platforms
// on which a file is built. It must give one answer on every host, so outside
// the main modules it goes by the package, not by the file that this host has.
func (s *session) varies(graph *load.Graph) func(*source.File, types.Object) bool {
	files := map[string]*source.File{}
	for _, p := range graph.Packages {
		for _, f := range p.Files {
			if !f.Portable() {
				files[f.Path] = f
			}
		}
	}
	return func(in *source.File, obj types.Object) bool {
		if obj.Pkg() == nil {
			return false
		}
		if path := obj.Pkg().Path(); path == "syscall" || strings.HasPrefix(path, "golang.org/x/sys/") {
			return true
		}
		home := files[s.Fset.PositionFor(obj.Pos(), false).Filename]
		return home != nil && !home.SameConstraints(in)
	}
}

// result returns the session's outcome with the given files.
func (s *session) result(files []File) *Result {
	slices.SortFunc(files, func(a, b File) int { return cmp.Compare(a.Path, b.Path) })
	return &Result{Files: files, Diagnostics: s.diagnostics(), Inputs: s.Inputs()}
}

func (s *session) diagnostics() (list []Diagnostic) {
	for _, d := range s.errs {
		out := Diagnostic{Pos: s.Fset.Position(d.Pos), Message: d.Message}
		for _, r := range d.Related {
			out.Related = append(out.Related, Related{s.Fset.Position(r.Pos), r.Message})
		}
		list = append(list, out)
	}
	compare := func(a, b Diagnostic) int {
		return cmp.Or(cmp.Compare(a.Pos.Filename, b.Pos.Filename), a.Pos.Line-b.Pos.Line, a.Pos.Column-b.Pos.Column, cmp.Compare(a.Message, b.Message))
	}
	slices.SortFunc(list, compare)
	return slices.CompactFunc(list, func(a, b Diagnostic) bool { return compare(a, b) == 0 })
}
