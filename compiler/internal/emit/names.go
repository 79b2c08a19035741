package emit

import (
	"go/ast"
	"go/token"
	"go/types"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"unicode"

	"github.com/ptolemygo/ptolemygo/compiler/internal/flow"
	"github.com/ptolemygo/ptolemygo/compiler/internal/source"
)

// packageNames chooses the package-level names of generated code. It goes by
// the syntax of all the package's files, so that files which are generated for
// different platforms never collide.
type packageNames struct {
	index *source.Index
	stems map[ast.Decl]string
	files map[*source.File]string
}

func newPackageNames(index *source.Index) *packageNames {
	n := &packageNames{index, map[ast.Decl]string{}, map[*source.File]string{}}
	declStems, fileStems := namer{}, namer{}
	// Test files go last, and files with no tag after those with one, so that
	// neither changes a name that is committed in a twin.
	rank := func(f *source.File) (r int) {
		if f.IsTest() {
			r += 2
		}
		if !f.Header().Constraint.Tagged() {
			r++
		}
		return r
	}
	for _, f := range slices.SortedStableFunc(slices.Values(index.Files), func(a, b *source.File) int { return rank(a) - rank(b) }) {
		n.files[f] = fileStems.fresh(camel(strings.TrimSuffix(f.Name(), ".go")))
		for _, decl := range f.Syntax().Decls {
			var name string
			if fn, ok := decl.(*ast.FuncDecl); ok {
				name = source.ReceiverName(fn) + "_" + fn.Name.Name
			} else if ids := source.DeclaredNames(decl); len(ids) > 0 && decl.(*ast.GenDecl).Tok != token.TYPE {
				name = ids[0].Name
			}
			n.stems[decl] = declStems.fresh(camel(name))
		}
	}
	return n
}

// camel joins the words of a name. The result has no underscore, which leaves
// that free to separate a number.
func camel(name string) string {
	var b strings.Builder
	for word := range strings.FieldsFuncSeq(name, func(r rune) bool { return !unicode.IsLetter(r) && !unicode.IsDigit(r) }) {
		b.WriteString(source.Capitalize(word))
	}
	if b.Len() == 0 {
		return "Blank"
	}
	return b.String()
}

// free returns name, extended until neither the package nor avoid has it.
func (n *packageNames) free(name string, avoid namer) string {
	for n.index.Declared[name] != token.NoPos || n.index.Imported[name] || avoid.has(name) {
		name += "_"
	}
	return name
}

// A namer is a set of names that are taken. It maps each to the last number
// that was tried after it.
type namer map[string]int

func (n namer) has(name string) bool {
	_, taken := n[name]
	return taken
}

// fresh takes and returns base, or base with a number.
func (n namer) fresh(base string) string {
	name := base
	for n.has(name) || token.IsKeyword(name) {
		n[base]++
		name = base + strconv.Itoa(n[base])
	}
	n[name] = 0
	return name
}

var identifier = regexp.MustCompile(`\.?[\pL_][\pL\pN_]*`)

// avoid takes every unqualified identifier in some pieces of code.
func (n namer) avoid(code ...string) namer {
	for _, text := range code {
		for _, name := range identifier.FindAllString(strings.ReplaceAll(text, "...", ""), -1) {
			n[name] += 0
		}
	}
	return n
}

// identifiers returns the names that occur in a node, other than after a dot.
func identifiers(root ast.Node) namer {
	names := namer{}
	var visit func(ast.Node) bool
	visit = func(n ast.Node) bool {
		switch n := n.(type) {
		case *ast.SelectorExpr:
			ast.Inspect(n.X, visit)
			return false
		case *ast.Ident:
			names[n.Name] = 0
		}
		return true
	}
	ast.Inspect(root, visit)
	return names
}

// locals returns the objects that are declared inside a node's functions, by name
// and by where they are in scope.
func locals(info *types.Info, root ast.Node) map[string]flow.Spans[types.Object] {
	byName := map[string]flow.Spans[types.Object]{}
	ast.Inspect(root, func(n ast.Node) bool {
		obj := info.Implicits[n]
		if id, ok := n.(*ast.Ident); ok {
			obj = info.Defs[id]
		}
		if flow.IsLocal(obj) {
			spans := byName[obj.Name()]
			spans.Add(flow.Span{Pos: max(obj.Pos()+1, obj.Parent().Pos()), End: obj.Parent().End()}, obj)
			byName[obj.Name()] = spans
		}
		return true
	})
	for _, spans := range byName {
		spans.Index()
	}
	return byName
}
