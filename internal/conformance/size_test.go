package conformance

import (
	"go/ast"
	"go/parser"
	"go/token"
	"slices"
	"strings"
	"testing"

	"github.com/ptolemygo/ptolemygo/internal/testkit"
)

// An event's generated file is read in reviews, so it must stay short and begin with what users call.
func TestSizeOfAnEvent(t *testing.T) {
	const signature = " func(ctx context.Context, key string, limit int) (n int, err error)\n"
	m := testkit.NewModule(t)
	m.Write("load.go", "package m\n\nimport \"context\"\n\n//ptolemy:event\ntype Load"+signature)
	m.Write("query.go", "package m\n\nimport \"context\"\n\n//ptolemy:event observe\ntype Query"+signature)
	m.Run("ptolemygo", "generate")

	for _, test := range []struct {
		file  string
		lines int // of the whole file, of which 15 are not the event's
		first []string
	}{
		{"load.ptolemy.go", 125, []string{"LoadHandler", "LoadThunk", "Invoke", "RegisterLoad", "OnLoad"}},
		{"query.ptolemy.go", 60, []string{"QueryHandler", "RegisterQuery", "OnQuery"}},
	} {
		text := m.Read(test.file)
		if n := strings.Count(text, "\n"); n > test.lines {
			t.Errorf("%s has %d lines, want at most %d", test.file, n, test.lines)
		}
		names := exported(t, text)
		if !slices.Equal(names[:len(test.first)], test.first) {
			t.Errorf("%s exports %v, want %v first", test.file, names, test.first)
		}
		if extra := names[len(test.first):]; test.file == "query.ptolemy.go" && len(extra) > 3 {
			t.Errorf("an observed event also exports %v, want at most three", extra)
		}
	}
	if summary := m.Run("go", "doc", "."); strings.Contains(summary, "Ptolemy") {
		t.Errorf("go doc lists what is only for generated code:\n%s", summary)
	}
}

// exported returns the exported names that a file declares, methods included, in order.
func exported(t *testing.T, text string) (names []string) {
	file, err := parser.ParseFile(token.NewFileSet(), "", text, parser.SkipObjectResolution)
	if err != nil {
		t.Fatal(err)
	}
	ast.Inspect(file, func(n ast.Node) bool {
		var declared []*ast.Ident
		switch n := n.(type) {
		case *ast.FuncDecl:
			declared = append(declared, n.Name)
		case *ast.TypeSpec:
			declared = append(declared, n.Name)
		case *ast.ValueSpec:
			declared = n.Names
		}
		for _, id := range declared {
			if id.IsExported() {
				names = append(names, id.Name)
			}
		}
		return declared == nil
	})
	return names
}
