package source

import (
	"go/ast"
	"slices"
	"strconv"
	"strings"
)

// Import paths of the runtime.
const (
	runtimeRoot = "github.com/ptolemygo/ptolemygo/runtime/"
	RuntimePath = runtimeRoot + "ptolemy"
	ImplPath    = runtimeRoot + "ptolemyimpl"
)

// ImportPath returns the path that a spec imports.
func ImportPath(spec *ast.ImportSpec) string {
	path, _ := strconv.Unquote(spec.Path.Value)
	return path
}

// UsesC reports whether one of the files imports "C".
func UsesC(files []*File) bool {
	return slices.ContainsFunc(files, func(f *File) bool { return f.Header().Cgo })
}

// IsRuntime reports whether an import path is one of the runtime's packages.
func IsRuntime(path string) bool { return strings.HasPrefix(path, runtimeRoot) }

// IsStandard reports whether an import path is in the standard library. It goes
// by the first element, since a module's path need not have a dot.
func IsStandard(path string) bool {
	first, _, _ := strings.Cut(path, "/")
	return slices.Contains(standardRoots, first)
}

var standardRoots = strings.Fields(`archive bufio bytes cmp compress container context crypto database debug
	embed encoding errors expvar flag fmt go hash html image index io iter log maps math mime net os path plugin
	reflect regexp runtime slices sort strconv strings structs sync syscall testing text time unicode unique unsafe weak C`)
