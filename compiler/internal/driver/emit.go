package driver

import (
	"fmt"
	"go/types"
	"path/filepath"
	"runtime"
	"slices"
	"strings"
	"sync"

	"golang.org/x/sync/errgroup"

	"github.com/ptolemygo/ptolemygo/compiler/internal/emit"
	"github.com/ptolemygo/ptolemygo/compiler/internal/explain"
	"github.com/ptolemygo/ptolemygo/compiler/internal/load"
	"github.com/ptolemygo/ptolemygo/compiler/internal/lower"
	"github.com/ptolemygo/ptolemygo/compiler/internal/source"
)

// emit plans and prints the wanted files of an outcome, and adds what comes of them to their units.
func (s *session) emit(o *outcome, purpose lower.Purpose, wanted map[*source.File]bool) error {
	varies := func(*source.File, types.Object) bool { return false }
	if purpose == lower.Commit {
		varies = s.varies(o.graph)
	}
	var tasks errgroup.Group
	var mu sync.Mutex
	var printers emit.Printer
	tasks.SetLimit(runtime.GOMAXPROCS(0))
	for _, u := range o.units {
		prepare := sync.OnceValues(func() (*lower.Package, *emit.Package) {
			return lower.NewPackage(u.model, purpose, varies), printers.Package(u.model)
		})
		implicit := awaitsOverlay(u.Package)
		for _, f := range u.model.Files {
			if !wanted[f.Source] || !lower.Needs(f) {
				continue
			}
			if err := o.graph.RuntimeError(); err != nil {
				return fmt.Errorf("generated code needs the runtime, which this module must require: %w", err)
			}
			s.report("compiling %s", u.Path)
			tasks.Go(func() error {
				planner, printer := prepare()
				plan := planner.File(f)
				files, err := printer.File(plan)
				mu.Lock()
				defer mu.Unlock()
				if f.Source.Path == s.explained {
					s.explanations = explain.File(plan)
				}
				for _, out := range files {
					u.outputs = append(u.outputs, File{out.Path, f.Source.Path, out.Content, nil, implicit})
				}
				return err
			})
		}
	}
	return tasks.Wait()
}

// awaitsOverlay reports whether a package, or one that it imports, has a //ptolemy:at and no committed code for it.
func awaitsOverlay(p *load.Package) bool {
	return slices.ContainsFunc(append([]*load.Package{p}, p.Imports...), func(p *load.Package) bool {
		return slices.ContainsFunc(p.Files, func(f *source.File) bool {
			return len(f.Patterns()) > 0 && !p.Dir.HasOutput(f)
		})
	})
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

// reportClashes reports and returns the user's own files that have the name of an output.
func (s *session) reportClashes(d *load.Dir, outputs []File) (clashes []*source.File) {
	for _, o := range outputs {
		for _, f := range d.Files {
			if f.Path == o.Path && f.Path != o.Source {
				s.errs.Addf(f.Start(), "ptolemygo did not write %s, and needs that name for the code "+
					"generated from %s: rename or remove it", f.Name(), filepath.Base(o.Source))
				clashes = append(clashes, f)
			}
		}
	}
	return clashes
}
