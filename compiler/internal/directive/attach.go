package directive

import (
	"go/ast"
	"go/token"
	"strings"

	"github.com/ptolemygo/ptolemygo/compiler/internal/diag"
)

// Scan returns the directives of a file, and reports each that is malformed or
// stands where it would have no effect.
func Scan(file *ast.File, errs *diag.List) *File {
	s := &scan{out: &File{}, errs: errs, found: map[*ast.CommentGroup][]*Directive{}}
	for _, group := range file.Comments {
		for _, c := range group.List {
			if !strings.Contains(c.Text, ":") {
				continue
			}
			if d := Parse(c, errs); d != nil {
				s.found[group] = append(s.found[group], d)
			}
		}
	}
	if len(s.found) == 0 {
		return s.out
	}
	for _, decl := range file.Decls {
		switch decl := decl.(type) {
		case *ast.FuncDecl:
			s.attachFunc(decl)
		case *ast.GenDecl:
			for _, spec := range decl.Specs {
				if spec, ok := spec.(*ast.TypeSpec); ok {
					s.attachType(decl, spec)
				}
			}
		}
	}
	for _, group := range file.Comments {
		for _, d := range s.found[group] {
			s.misplaced(d)
		}
	}
	return s.out
}

type scan struct {
	out   *File
	errs  *diag.List
	found map[*ast.CommentGroup][]*Directive // those not yet attached
}

func (s *scan) take(group *ast.CommentGroup) []*Directive {
	found := s.found[group]
	delete(s.found, group)
	return found
}

func (s *scan) misplaced(d *Directive) {
	if d.Broken {
		return
	}
	target := "a function or method"
	if d.Verb == Event || d.Verb == At {
		target = "a package-level func type"
	}
	s.errs.Addf(d.Pos, "misplaced directive: %s%s goes directly above %s, with no blank line between", prefix, d.Verb, target)
}

func (s *scan) attachFunc(decl *ast.FuncDecl) {
	f := &FuncDecl{Decl: decl}
	for _, d := range s.take(decl.Doc) {
		switch {
		case d.Verb == Announce:
			f.Announces = append(f.Announces, d)
		case d.Verb.Binds():
			f.Bindings = append(f.Bindings, d)
		default:
			s.misplaced(d)
		}
	}
	if len(f.Announces)+len(f.Bindings) > 0 {
		s.out.Funcs = append(s.out.Funcs, f)
	}
}

func (s *scan) attachType(decl *ast.GenDecl, spec *ast.TypeSpec) {
	doc := spec.Doc
	if decl.Lparen == token.NoPos {
		doc = decl.Doc
	}
	e := &EventDecl{Decl: decl, Spec: spec}
	for _, d := range s.take(doc) {
		switch {
		case d.Verb == At:
			e.At = append(e.At, d)
		case d.Verb != Event:
			s.misplaced(d)
		case e.Directive != nil:
			s.errs.Addf(d.Pos, "%s is already an event: put all its options on one %sevent line", spec.Name, prefix)
		default:
			e.Directive = d
		}
	}
	if e.Directive != nil {
		s.out.Events = append(s.out.Events, e)
	} else if len(e.At) > 0 {
		s.errs.Addf(e.At[0].Pos, "%sat belongs to an event: add %sevent above %s", prefix, prefix, spec.Name)
	}
}
