package source

import (
	"fmt"
	"go/ast"
	"go/build"
	"go/build/constraint"
	"go/token"
	"io"
	"slices"
	"strings"
)

// Tag is the build tag of a file that has a generated twin.
const Tag = "ptolemy"

// A Constraint is a file's //go:build line.
type Constraint struct {
	Expr constraint.Expr // nil if there is none
	// Lines are the byte ranges of its comments, old-style ones included.
	Lines [][2]int
}

func readConstraint(fset *token.FileSet, file *ast.File) (c Constraint) {
	var old constraint.Expr
	for _, group := range file.Comments {
		for _, comment := range group.List {
			if file.Package.IsValid() && comment.Pos() > file.Package {
				break
			}
			expr, err := constraint.Parse(comment.Text)
			if err != nil {
				continue
			}
			switch {
			case constraint.IsGoBuild(comment.Text):
				c.Expr = expr
			case group == file.Doc:
				continue // go ignores an old-style line that no blank line follows
			default:
				old = And(old, expr)
			}
			start := fset.PositionFor(comment.Pos(), false).Offset
			c.Lines = append(c.Lines, [2]int{start, start + len(comment.Text)})
		}
	}
	if c.Expr == nil {
		c.Expr = old
	}
	return c
}

// And returns a && b, or b if a is nil.
func And(a, b constraint.Expr) constraint.Expr {
	if a == nil {
		return b
	}
	return &constraint.AndExpr{X: a, Y: b}
}

// Tags returns the tags that the constraint mentions, sorted.
func (c Constraint) Tags() (tags []string) {
	if c.Expr != nil {
		// Eval does not short-circuit.
		c.Expr.Eval(func(tag string) bool { tags = append(tags, tag); return true })
	}
	slices.Sort(tags)
	return slices.Compact(tags)
}

// Tagged reports whether the file is never built without the ptolemy tag.
func (c Constraint) Tagged() bool {
	if c.Expr == nil {
		return false
	}
	rest, value := assume(c.Expr, false)
	return rest == nil && !value
}

// Rest returns what a tagged file's constraint asks besides the tag, or any
// other file's whole constraint. It is nil if that is nothing.
func (c Constraint) Rest() constraint.Expr {
	if c.Expr == nil {
		return nil
	}
	rest, _ := assume(c.Expr, c.Tagged())
	return rest
}

// Twin returns the constraint of a tagged file's twin.
func (c Constraint) Twin() constraint.Expr {
	return c.with(&constraint.NotExpr{X: &constraint.TagExpr{Tag: Tag}})
}

// WithTag returns the constraint that makes the file a tagged one.
func (c Constraint) WithTag() constraint.Expr { return c.with(&constraint.TagExpr{Tag: Tag}) }

func (c Constraint) with(first constraint.Expr) constraint.Expr {
	if rest := c.Rest(); rest != nil {
		return And(first, rest)
	}
	return first
}

// assume simplifies x for one value of the ptolemy tag. If nothing is left, it
// returns nil and the outcome.
func assume(x constraint.Expr, tag bool) (constraint.Expr, bool) {
	binary := func(a, b constraint.Expr, decisive bool, join func(a, b constraint.Expr) constraint.Expr) (constraint.Expr, bool) {
		a, aValue := assume(a, tag)
		b, bValue := assume(b, tag)
		switch {
		case a == nil && aValue == decisive, b == nil && bValue == decisive:
			return nil, decisive
		case a == nil:
			return b, bValue
		case b == nil:
			return a, false
		}
		return join(a, b), false
	}
	switch x := x.(type) {
	case *constraint.AndExpr:
		return binary(x.X, x.Y, false, And)
	case *constraint.OrExpr:
		return binary(x.X, x.Y, true, func(a, b constraint.Expr) constraint.Expr { return &constraint.OrExpr{X: a, Y: b} })
	case *constraint.NotExpr:
		inner, value := assume(x.X, tag)
		if inner == nil {
			return nil, !value
		}
		if double, ok := inner.(*constraint.NotExpr); ok {
			return double.X, false
		}
		return &constraint.NotExpr{X: inner}, false
	case *constraint.TagExpr:
		if x.Tag == Tag {
			return nil, tag
		}
	}
	return x, false
}

// Condition returns the constraint of a file that must be built exactly when
// this one or its twin is, and has a name that ends alike. It may be nil.
func (f *File) Condition() constraint.Expr {
	h := f.Header()
	if h.Cgo {
		return And(h.Constraint.Rest(), &constraint.TagExpr{Tag: "cgo"})
	}
	return h.Constraint.Rest()
}

// Builds reports whether the file, or its twin, is built in a context.
func (f *File) Builds(ctx build.Context) bool {
	h := f.Header()
	if h.Cgo && !ctx.CgoEnabled {
		return false
	}
	return matches(ctx, f.Name(), h.Constraint.Rest())
}

// matches asks go/build, which knows the platforms and what they imply.
func matches(ctx build.Context, name string, expr constraint.Expr) bool {
	text := "package p\n"
	if expr != nil {
		text = "//go:build " + expr.String() + "\n\n" + text
	}
	ctx.OpenFile = func(string) (io.ReadCloser, error) { return io.NopCloser(strings.NewReader(text)), nil }
	ok, _ := ctx.MatchFile("", name)
	return ok
}

// Portable reports whether the file is built on every platform and under
// every tag.
func (f *File) Portable() bool {
	h := f.Header()
	return !h.Cgo && h.Constraint.Rest() == nil && matches(build.Context{}, f.Name(), nil)
}

// BuildsWherever reports whether f is sure to be built whenever other is.
func (f *File) BuildsWherever(other *File) bool {
	return f == other || f.Portable() && (!f.IsTest() || other.IsTest())
}

// SameConstraints reports whether two files are visibly built together: they
// have one constraint, and names that end alike.
func (f *File) SameConstraints(other *File) bool {
	key := func(f *File) string {
		stem, _, _ := strings.Cut(strings.TrimSuffix(f.Name(), "_test.go"), ".")
		suffix := ""
		if !matches(build.Context{}, f.Name(), nil) {
			suffix = stem[strings.LastIndexByte(stem, '_'):]
		}
		return fmt.Sprint(f.Header().Constraint.Rest(), f.Header().Cgo, f.IsTest(), suffix)
	}
	return key(f) == key(other)
}
