package load

import (
	"context"
	"go/build"
	"go/token"
	"regexp"
	"slices"
	"strings"

	"github.com/ptolemygo/ptolemygo/compiler/internal/diag"
	"github.com/ptolemygo/ptolemygo/compiler/internal/source"
)

var missing = regexp.MustCompile(`^(?:undefined: (?:([\pL\pN_]+)\.)?([\pL\pN_]+)|could not import (\S+))`)

// Lacking returns a file that the graph's context leaves out, and that has a
// name or is of a package which one of the errors misses; or nil.
func (g *Graph) Lacking(errs diag.List) *source.File {
	for _, d := range errs {
		m, p := missing.FindStringSubmatch(d.Message), g.packageAt(d.Pos)
		if m == nil || p == nil {
			continue
		}
		qualifier, name, path := m[1], m[2], m[3]
		var dirs []*Dir
		switch {
		case path != "":
			if dir, _ := g.w.local(path); dir != nil {
				dirs = append(dirs, dir)
			}
		case qualifier == "":
			dirs = append(dirs, p.Dir)
		default:
			for _, imported := range p.Imports {
				dirs = append(dirs, imported.Dir)
			}
		}
		for _, dir := range dirs {
			for _, f := range dir.Files {
				if f.IsTest() && dir != p.Dir || f.Builds(g.context) || name != "" && !f.Declares(name).IsValid() {
					continue
				}
				if _, ok := ContextFor(g.context, f); ok {
					return f
				}
			}
		}
	}
	return nil
}

func (g *Graph) packageAt(pos token.Pos) *Package {
	for _, p := range g.Packages {
		if slices.ContainsFunc(p.Files, func(f *source.File) bool { return f.Has(pos) }) {
			return p
		}
	}
	return nil
}

// ReachGenerated reports whether, in a build context, some files import
// generated code, however indirectly. It compiles nothing.
func (w *Workspace) ReachGenerated(ctx context.Context, in build.Context, files []*source.File) bool {
	var paths []string
	for _, f := range files {
		for _, path := range f.Header().Imports {
			if !source.IsStandard(path) && isPlainPath(path) && !slices.Contains(paths, path) {
				paths = append(paths, path)
			}
		}
	}
	if len(paths) == 0 {
		return false
	}
	out, err := w.list(ctx, in, append([]string{"-e", "-deps"}, paths...)...)
	// If go cannot tell, loading will say why.
	return err != nil || slices.Contains(strings.Fields(out), source.ImplPath)
}
