package stencil

import (
	"go/format"
	"strings"
	"testing"
)

// Each declaration is formatted with short names and then with long ones, so
// that the second would show a layout which the first had wrongly left behind.
func TestFormatAgreesWithGofmt(t *testing.T) {
	decls := []string{
		`var NAME = impl.Site {Package : "example.com/X" ,Func : "p.(*T).NAME" ,Line : 12}`,
		`var NAME = impl.Site {File : "a\"b.go" ,Func : "it's"}`,
		"// NAME is the block at x.go:3. \n func NAME (p * T , xs ... int) (r0 []X) {\nif chain == nil {\nreturn\n}\n}",
		"// NAME is at a''b.go:3. \n func NAME () (int) {\nreturn env . NAME (& x)\n}",
		"type env [T any] struct{\nNAME int\nñandú * pkg.T\nXX map[string] [4] T\n}",
		"type NAME struct{}",
		"type env struct{\nNAME struct {NAME NAME}\nb chan struct{}\n}",
		"type env [T interface {NAME}] struct{\na T\n}",
		"func f () (struct{ a int; NAME int }) {\nreturn\n}",
		"func f () ([1e+3]int) {\nreturn\n}",
		"func f () ([int(.5*4)]int, [0X1F]NAME, [2.]int) {\nreturn\n}",
		"func f () (func(\nNAME int, // one\nb int, // two\n)) {\nreturn\n}",
		"var f = func() { NAME() }",
		"var v = T{\nNAME: 1,\nb: 2,\n}",
	}
	var set Set
	for _, name := range []string{"a", "longer", strings.Repeat("long", 30)} {
		var named []string
		for _, decl := range decls {
			named = append(named, strings.ReplaceAll(decl, "NAME", name))
		}
		got, err := set.Format(named)
		if err != nil {
			t.Fatal(err)
		}
		want, err := format.Source([]byte("package p\n\n" + strings.Join(named, "\n\n")))
		if err != nil {
			t.Fatal(err)
		}
		if "package p\n"+string(got) != string(want) {
			t.Errorf("got:\n%s\nwant:\n%s", got, want)
		}
	}
}

func TestNamesDoNotMakeNewStencils(t *testing.T) {
	var set Set
	_, err := set.Format([]string{
		"// one. \n func announceGet (key string) {\nblockGet (key , 1)\n}",
		"// and two. \n func announcePut (v store.Value) {\nblockPut (v , \"two\")\n}",
	})
	if err != nil || len(set.layouts) != 1 {
		t.Errorf("got %d stencils and error %v, want one", len(set.layouts), err)
	}
}

func TestInvalidCode(t *testing.T) {
	for _, decl := range []string{"func f ( {", "var v = 'x"} {
		if _, err := new(Set).Format([]string{decl}); err == nil {
			t.Errorf("%s gave no error", decl)
		}
	}
}
