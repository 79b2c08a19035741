package check

import (
	"go/ast"
	"go/token"
	"go/types"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/ptolemygo/ptolemygo/compiler/internal/directive"
	"github.com/ptolemygo/ptolemygo/compiler/internal/model"
	"github.com/ptolemygo/ptolemygo/compiler/internal/source"
)

var patternForms = map[string]model.Op{"call": model.OpCall, "execution": model.OpExecution, "within": model.OpWithin}

// pattern resolves a //ptolemy:at. It returns nil if that has an error.
func (s scope) pattern(d *directive.Directive) *model.Pattern {
	pattern := s.patternExpr(d.Expr)
	if pattern != nil && !bounded(pattern) {
		s.errs.Addf(d.Expr.Pos(), `this pattern does not say which functions it means: give each alternative a call("...") or execution("...")`)
		return nil
	}
	return pattern
}

func (s scope) patternExpr(expr ast.Expr) *model.Pattern {
	p := &model.Pattern{Pos: expr.Pos()}
	if op, left, right, ok := logic(expr); ok {
		if p.Op, p.Left = op, s.patternExpr(left); right != nil {
			p.Right = s.patternExpr(right)
		}
		if p.Left == nil || right != nil && p.Right == nil {
			return nil
		}
		return p
	}
	call, ok := ast.Unparen(expr).(*ast.CallExpr)
	if !ok {
		s.errs.Addf(expr.Pos(), `expected call("..."), execution("...") or within(...), found %s`, types.ExprString(expr))
		return nil
	}
	op, operand := s.form(call, patternForms, "call, execution and within")
	if p.Op = op; operand == nil {
		return nil
	}
	if op == model.OpWithin {
		place, ok := s.place(operand)
		if p.Text = place.String(); !ok {
			return nil
		}
		return p
	}
	if lit, ok := operand.(*ast.BasicLit); ok && lit.Kind == token.STRING {
		p.Text, _ = strconv.Unquote(lit.Value)
		p.Pos = lit.Pos()
		return p
	}
	s.errs.Addf(operand.Pos(), `%s takes a function's full name as a string, as in "os.Open"`, types.ExprString(call.Fun))
	return nil
}

// bounded reports whether a pattern matches only functions that it names.
func bounded(p *model.Pattern) bool {
	switch p.Op {
	case model.OpAnd:
		return bounded(p.Left) || bounded(p.Right)
	case model.OpOr:
		return bounded(p.Left) && bounded(p.Right)
	}
	return p.Op == model.OpCall || p.Op == model.OpExecution
}

// typeParameters matches those of a generic function or receiver, which a pattern may spell out.
var typeParameters = regexp.MustCompile(`\[[^\]]*\]`)

// fullName returns a function's name as a pattern writes it.
func fullName(fn *types.Func) string { return fn.Pkg().Path() + "." + model.LocalName(fn) }

// names reports whether a call or execution pattern names a function.
func (im *implicit) names(p *model.Pattern, fn *types.Func) bool {
	glob := im.globs[p]
	if glob == nil {
		expr := strings.NewReplacer(`\(\*`, `\(\*`, `\*`, `.*`).Replace(regexp.QuoteMeta(typeParameters.ReplaceAllString(strings.ToValidUTF8(p.Text, "?"), "")))
		glob = regexp.MustCompile("^" + expr + "$")
		im.globs[p] = glob
	}
	local := []string{model.LocalName(fn)}
	if receiver, method, ok := strings.Cut(local[0], "."); ok && receiver[0] != '(' {
		// T.m is accepted too, but must not pass for a function in pkg.T*.
		local = []string{"(" + receiver + ")." + method}
		if strings.Count(p.Text[strings.LastIndexByte(p.Text, '/')+1:], ".") > 1 {
			local = append(local, receiver+"."+method)
		}
	}
	return slices.ContainsFunc(local, func(name string) bool {
		return glob.MatchString(fn.Pkg().Path()+"."+name) || fn.Pkg().Name() == "main" && glob.MatchString("main."+name)
	})
}

func (im *implicit) matches(p *model.Pattern, kind model.Op, fn *types.Func, at model.Place) bool {
	switch p.Op {
	case model.OpAnd:
		return im.matches(p.Left, kind, fn, at) && im.matches(p.Right, kind, fn, at)
	case model.OpOr:
		return im.matches(p.Left, kind, fn, at) || im.matches(p.Right, kind, fn, at)
	case model.OpNot:
		return !im.matches(p.Left, kind, fn, at)
	case model.OpWithin:
		return at.Within(p.Text)
	}
	return p.Op == kind && im.names(p, fn)
}

// match returns the first of the event's patterns that matches, or nil.
func (im *implicit) match(kind model.Op, fn *types.Func, at model.Place) (first *model.Pattern) {
	// The runtime must not announce, even when it is in a main module.
	if source.IsRuntime(at.Package) {
		return nil
	}
	for _, p := range slices.Backward(im.At) {
		if im.matches(p, kind, fn, at) {
			im.used[p], first = true, p
		}
	}
	return first
}
