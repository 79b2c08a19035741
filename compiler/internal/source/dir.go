package source

import (
	"go/token"
	"io/fs"
	"maps"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"sync"
)

// A Dir is the Go files of one directory.
type Dir struct {
	Path      string
	Files     []*File // sorted by name
	Generated []*Generated

	mu      sync.Mutex
	indexes map[string]*Index
}

// An Overlay maps absolute paths to the content that stands for them. Nil
// content hides a file.
type Overlay map[string][]byte

// isGoFile reports whether go would look at a file of this name.
func isGoFile(name string) bool {
	return strings.HasSuffix(name, ".go") && name[0] != '.' && name[0] != '_'
}

// ReadDir reads the Go files in a directory.
func ReadDir(fset *token.FileSet, path string, overlay Overlay) (*Dir, error) {
	contents, err := readContents(path, overlay)
	if err != nil {
		return nil, err
	}
	d := &Dir{Path: path}
	for _, name := range slices.Sorted(maps.Keys(contents)) {
		file := filepath.Join(path, name)
		if g := AsGenerated(file, name, contents[name]); g != nil {
			d.Generated = append(d.Generated, g)
		} else {
			d.Files = append(d.Files, NewFile(fset, file, contents[name]))
		}
	}
	return d, nil
}

// readContents returns the Go files in a directory by name. A directory that
// does not exist has none.
func readContents(path string, overlay Overlay) (map[string][]byte, error) {
	entries, err := os.ReadDir(path)
	if err != nil && !os.IsNotExist(err) {
		return nil, err
	}
	contents := map[string][]byte{}
	for _, e := range entries {
		if !isGoFile(e.Name()) || e.IsDir() {
			continue
		}
		content, err := os.ReadFile(filepath.Join(path, e.Name()))
		switch {
		case err == nil:
			contents[e.Name()] = content
		case os.IsNotExist(err), e.Type()&fs.ModeSymlink != 0:
			// Another run has just removed it, or the link leads to no file.
		default:
			return nil, err
		}
	}
	for file, content := range overlay {
		if name := filepath.Base(file); filepath.Dir(file) == path && isGoFile(name) {
			if contents[name] = content; content == nil {
				delete(contents, name)
			}
		}
	}
	return contents, nil
}

// Index returns the index of the files that belong to the named package.
func (d *Dir) Index(pkg string) *Index {
	d.mu.Lock()
	defer d.mu.Unlock()
	if d.indexes[pkg] == nil {
		if d.indexes == nil {
			d.indexes = map[string]*Index{}
		}
		d.indexes[pkg] = NewIndex(slices.DeleteFunc(slices.Clone(d.Files), func(f *File) bool { return f.Header().Package != pkg }))
	}
	return d.indexes[pkg]
}
