package load

import (
	"cmp"
	"errors"
	"fmt"
	"go/build"
	"io/fs"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
)

// ErrOutside is returned for a pattern that names nothing in the main modules.
var ErrOutside = errors.New("matches no package of the main modules")

// Match returns the directories that a package pattern names. Unlike go list,
// it finds those whose files are all for another platform, or all generated.
func (w *Workspace) Match(pattern string) ([]*Dir, error) {
	if len(w.modules) == 0 {
		return nil, fmt.Errorf("%s %w: there is no go.mod in %s or above it", pattern, ErrOutside, w.Dir)
	}
	onDisk := build.IsLocalImport(filepath.ToSlash(pattern)) || filepath.IsAbs(pattern)
	if w.IsFile(pattern) {
		pattern, onDisk = filepath.Dir(w.Abs(pattern)), true
	}
	var dirs []*Dir
	var err error
	switch {
	case pattern == "all" || pattern == "work":
		dirs, err = w.All()
	case strings.Contains(pattern, "..."):
		dirs, err = w.matchTree(pattern, onDisk)
	case onDisk:
		dirs, err = w.matchDir(w.Abs(pattern))
	default:
		var d *Dir
		if d, err = w.local(pattern); d != nil {
			dirs = []*Dir{d}
		}
	}
	if err == nil && len(dirs) == 0 {
		err = fmt.Errorf("%s %w", pattern, ErrOutside)
	}
	return dirs, err
}

// IsFile reports whether a pattern names a Go file. A package's path can end in ".go" too.
func (w *Workspace) IsFile(pattern string) bool {
	info, err := os.Stat(w.Abs(pattern))
	return strings.HasSuffix(pattern, ".go") && (err == nil && !info.IsDir() || w.Overlay[w.Abs(pattern)] != nil)
}

// Abs resolves a path against the working directory.
func (w *Workspace) Abs(path string) string {
	if filepath.IsAbs(path) {
		return filepath.Clean(path)
	}
	return filepath.Join(w.Dir, path)
}

// All returns every directory of the main modules that has Go files.
func (w *Workspace) All() ([]*Dir, error) { return w.matchTree("...", false) }

func (w *Workspace) matchDir(dir string) ([]*Dir, error) {
	m := w.moduleOf(dir)
	if m == nil {
		return nil, nil
	}
	d, err := w.read(m, dir)
	if err != nil || d.empty() {
		return nil, err
	}
	return []*Dir{d}, nil
}

func (d *Dir) empty() bool { return len(d.Files)+len(d.Generated) == 0 }

// matchTree matches a pattern with "...", against directories or import paths.
func (w *Workspace) matchTree(pattern string, onDisk bool) (dirs []*Dir, err error) {
	if onDisk {
		pattern = filepath.ToSlash(w.Abs(pattern))
	}
	expr := regexp.QuoteMeta(pattern)
	if rest, ok := strings.CutSuffix(expr, `/\.\.\.`); ok {
		expr = rest + `(/\.\.\.)?`
	}
	matches, err := regexp.Compile("^" + strings.ReplaceAll(expr, `\.\.\.`, `.*`) + "$")
	if err != nil {
		return nil, err
	}
	fixed := pattern[:strings.LastIndexByte(pattern[:strings.Index(pattern, "...")], '/')+1]

	for _, m := range w.modules {
		name, root := m.importPath, m.dir
		if onDisk {
			name = filepath.ToSlash
		}
		// Starting at the pattern's own directory lets it name one that a walk skips.
		if rest, ok := strings.CutPrefix(fixed, name(m.dir)+"/"); ok {
			root = filepath.Join(m.dir, filepath.FromSlash(rest))
		} else if !strings.HasPrefix(name(m.dir)+"/", fixed) {
			continue
		}
		if w.moduleOf(root) != m {
			continue
		}
		w.inputs[root] = true // it may not exist yet
		err := m.walk(root, func(dir string) error {
			w.inputs[dir] = true
			if !matches.MatchString(name(dir)) {
				return nil
			}
			d, err := w.read(m, dir)
			if pattern == "..." && errors.Is(err, fs.ErrPermission) {
				return filepath.SkipDir // nobody asked for it, and go cannot build it either
			}
			if err == nil && !d.empty() {
				dirs = append(dirs, d)
			}
			return err
		})
		if err != nil {
			return nil, err
		}
	}
	slices.SortFunc(dirs, func(a, b *Dir) int { return cmp.Compare(a.Path, b.Path) })
	return dirs, nil
}

// walk visits the directories under root that "..." matches.
func (m *module) walk(root string, visit func(dir string) error) error {
	// The separator makes the walk follow a root that is a symbolic link.
	return filepath.WalkDir(root+string(filepath.Separator), func(dir string, entry fs.DirEntry, err error) error {
		dir = filepath.Clean(dir)
		switch {
		case os.IsNotExist(err):
			return nil
		case err != nil || !entry.IsDir():
			return err
		case dir != root && m.skips(dir):
			return filepath.SkipDir
		}
		return visit(dir)
	})
}

func (m *module) skips(dir string) bool {
	name := filepath.Base(dir)
	if name[0] == '.' || name[0] == '_' || name == "testdata" || name == "vendor" || hasGoMod(dir) {
		return true
	}
	rel := strings.TrimPrefix(m.importPath(dir), m.path)
	return slices.ContainsFunc(m.ignore, func(path string) bool {
		if rooted, ok := strings.CutPrefix(path, "./"); ok {
			return rel == "/"+strings.TrimSuffix(rooted, "/")
		}
		return strings.HasSuffix(rel, "/"+strings.Trim(path, "/"))
	})
}
