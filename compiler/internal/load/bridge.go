package load

import (
	"context"
	"path/filepath"
	"slices"
	"strings"

	"golang.org/x/tools/go/packages"

	"github.com/ptolemygo/ptolemygo/compiler/internal/source"
)

// A bridge is a package of another module that imports one of the main modules,
// however indirectly, as can happen in a workspace or where two modules require
// each other. It is read from source, like theirs: what it imports must be
// compiled, and its export data would have a second copy of their types.

// Reached returns the directories of the main modules that some packages of
// other modules import, however indirectly. It compiles nothing.
func (w *Workspace) Reached(ctx context.Context, patterns []string, tests bool) ([]*Dir, error) {
	patterns = slices.DeleteFunc(slices.Clone(patterns), func(pattern string) bool {
		return source.IsStandard(pattern) || source.IsRuntime(pattern) ||
			strings.HasPrefix(pattern, "-") || strings.Contains(pattern, "=")
	})
	if len(patterns) == 0 || len(w.modules) == 0 {
		return nil, nil
	}
	cfg := w.packagesConfig(ctx, w.Context, 0)
	cfg.Tests = tests
	loaded, err := packages.Load(cfg, patterns...)
	if err != nil {
		return nil, err
	}
	return w.noteDependencies(loaded)
}

// noteDependencies records the inputs and the bridges among loaded packages and
// their imports. It returns the main modules' directories that they reach.
func (w *Workspace) noteDependencies(loaded []*packages.Package) (reached []*Dir, err error) {
	reaches := map[*packages.Package]bool{}
	for p := range packages.Postorder(loaded) {
		own, err := w.local(p.PkgPath)
		if err != nil {
			return nil, err
		}
		if own != nil {
			reaches[p], reached = true, append(reached, own)
			continue
		}
		m := p.Module
		if m == nil || p.Dir == "" {
			continue
		}
		// Without a version and a directory of its own, a module is not in the cache.
		if m.Dir == "" || m.Replace != nil && m.Replace.Version == "" {
			w.inputs[p.Dir] = true
		}
		for _, imported := range p.Imports {
			reaches[p] = reaches[p] || reaches[imported]
		}
		if reaches[p] && w.bridges[p.PkgPath] == nil {
			files, err := source.ReadDir(w.Fset, filepath.Clean(p.Dir), w.Overlay)
			if err != nil {
				return nil, err
			}
			w.bridges[p.PkgPath] = &Dir{Dir: files, ImportPath: p.PkgPath, Bridge: true, GoVersion: m.GoVersion}
		}
	}
	return reached, nil
}
