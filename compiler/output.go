package compiler

import (
	"fmt"
	"go/types"
	"runtime"
	"strings"
	"sync"

	"golang.org/x/sync/errgroup"

	"github.com/ptolemygo/ptolemygo/compiler/internal/emit"
	"github.com/ptolemygo/ptolemygo/compiler/internal/load"
	"github.com/ptolemygo/ptolemygo/compiler/internal/source"
)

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

// checkNames reports the user's own files that have the name of an output.
func (s *session) checkNames(d *load.Dir, outputs []output) {
	for _, o := range outputs {
		for _, f := range d.Files {
			if f.Path == o.Path && f != o.source {
				s.errs.Addf(f.Start(), "ptolemygo did not write %s, and needs that name for the code generated from %s: rename or remove it",
					f.Name(), o.source.Name())
				s.failed[d] = true
			}
		}
	}
}
