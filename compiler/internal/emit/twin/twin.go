// Package twin prints the compiled form of a source file, as package lower has
// planned it.
//
// The user's own text is kept by splicing, because reprinting would move its
// comments. What is new is jennifer code. An outlined site gives four things:
//
//	if PtolemyChange.Active() {   // the site, in place (site.go)
//		announceSetX(p, x)
//	} else {
//		p.x = x
//	}
//
//	func blockSetX(...)           // the moved copy of the block (block.go)
//	func announceSetX(...)        // runs the handlers (announce.go)
//	type envSetX struct{ ... }    // the environment, for handlers that wrap (env.go)
package twin

import (
	"bytes"
	"fmt"
	"go/ast"
	"go/token"
	"go/types"
	"maps"
	"path/filepath"

	"github.com/dave/jennifer/jen"

	"github.com/ptolemygo/ptolemygo/compiler/internal/emit/linecomment"
	"github.com/ptolemygo/ptolemygo/compiler/internal/emit/writer"
	"github.com/ptolemygo/ptolemygo/compiler/internal/lower"
	"github.com/ptolemygo/ptolemygo/compiler/internal/model"
	"github.com/ptolemygo/ptolemygo/compiler/internal/source"
	"github.com/ptolemygo/ptolemygo/internal/edit"
)

// A Twin is a source file with its announcements compiled.
type Twin struct {
	*writer.File
	// Decls and Support are the declarations that it needs besides the source's own.
	// Those of Decls stand for lines of the source, and the others only for themselves.
	Decls, Support []jen.Code
	// Variables are the package-level variables that it needs.
	Variables []writer.Variable
	// Proxies are the events that it needs declared.
	Proxies []Proxy

	pkg    *model.Package
	src    *source.File
	names  *writer.PackageNames
	idents writer.Names // every name in the source
	body   string       // the source after its imports, rewritten

	// usedImports and usedDotImports hold what the kept text refers to.
	usedImports    map[*types.PkgName]bool
	usedDotImports map[*types.Package]bool
}

// A Proxy is a planned proxy with the names of its declarations.
type Proxy struct {
	*lower.Event
	Type, Gate, Thunk, Chain string
}

// New rewrites a source file.
func New(pkg *model.Package, src *source.File, plan *lower.Twin, names *writer.PackageNames) *Twin {
	t := &Twin{
		File: writer.NewFile(pkg.Types, pkg.Index, src),
		pkg:  pkg, src: src, names: names, idents: identifiers(src.Syntax()),
		usedImports: map[*types.PkgName]bool{}, usedDotImports: map[*types.Package]bool{},
	}
	maps.Copy(t.Hidden, t.idents)
	t.reuseImports()
	for i, proxy := range plan.Proxies {
		name := func(part string) string {
			return names.Free(fmt.Sprintf("%s%s_%d", part, names.FileStem(src), i), t.idents)
		}
		t.Proxies = append(t.Proxies, Proxy{
			proxy, name("proxy"), name("proxyEvent"), name("proxyThunk"), name("proxyChain"),
		})
	}

	planned := map[ast.Decl]*lower.Decl{}
	for _, decl := range plan.Decls {
		planned[decl.Syntax] = decl
	}
	var edits edit.Buffer
	for _, decl := range src.Syntax().Decls {
		if planned[decl] == nil {
			t.noteImports(decl)
		} else {
			edits.Replace(t.offset(decl.Pos()), t.offset(decl.End()), t.rewriteDecl(planned[decl]))
		}
	}
	t.body = edits.Apply(t.bodyStart(), len(src.Content), t.copied)
	return t
}

// Layout says how a twin's text is framed.
type Layout struct {
	// Header has the comments that open the file, and Trailer the declarations after the source's.
	Header, Trailer string
	// Appendix ends the file. It is already formatted.
	Appendix []byte
	// Name is what the twin's own lines are called.
	Name string
	// Relative is set if line comments name the source as from its own directory.
	Relative bool
}

// Text returns the finished file.
func (t *Twin) Text(layout Layout) ([]byte, error) {
	prologue, err := t.prologue()
	if err != nil {
		return nil, err
	}
	locate := func(offset int) token.Position {
		position := t.pkg.Fset.Position(t.src.Syntax().FileStart + token.Pos(offset))
		if layout.Relative {
			position.Filename = t.relative(position.Filename)
		}
		return position
	}
	text, err := linecomment.LayOut(layout.Header+prologue, t.body+layout.Trailer, layout.Name, locate)
	if err != nil {
		return nil, err
	}
	return linecomment.Append(text, layout.Appendix, layout.Name), nil
}

// relative returns a path as from the source's directory, unless one of the
// source's own line comments gave it in full.
func (t *Twin) relative(path string) string {
	if path == t.src.Path {
		return t.src.Name()
	}
	rel, err := filepath.Rel(filepath.Dir(t.src.Path), path)
	if err != nil || bytes.Contains(t.src.Content, []byte("line "+path)) {
		return path
	}
	return filepath.ToSlash(rel)
}

func (t *Twin) offset(pos token.Pos) int { return int(pos - t.src.Syntax().FileStart) }

func (t *Twin) line(pos token.Pos) int { return t.pkg.Fset.PositionFor(pos, false).Line }

// copied returns source text that is kept as it is.
func (t *Twin) copied(start, end int) string {
	return linecomment.Copied.Text(start, string(t.src.Content[start:end]))
}

// pinned returns generated code that stands for the source at pos.
func (t *Twin) pinned(pos token.Pos, code jen.Code) *jen.Statement {
	return linecomment.Pinned.Code(t.offset(pos), code)
}

// closingBrace returns the end of a block, which keeps its line.
func (t *Twin) closingBrace(block *ast.BlockStmt) *jen.Statement {
	return text(t.copied(t.offset(block.Rbrace), t.offset(block.End())))
}

// text returns the user's own text as code.
func text(s string) *jen.Statement {
	if s == "" {
		return jen.Null()
	}
	return jen.Op(s)
}

// joined returns code with nothing between its parts, since the user's text has its own line breaks.
func joined(code ...jen.Code) *jen.Statement { return jen.Custom(jen.Options{}, code...) }

// lines returns statements, one to a line.
func lines(code ...jen.Code) *jen.Statement { return jen.Custom(jen.Options{Separator: "\n"}, code...) }

// optional returns an identifier, or nothing for "".
func optional(name string) *jen.Statement {
	if name == "" {
		return jen.Null()
	}
	return jen.Id(name)
}
