package twin

import (
	"go/ast"
	"go/token"
	"go/types"

	"github.com/dave/jennifer/jen"

	"github.com/ptolemygo/ptolemygo/compiler/internal/emit/linecomment"
	"github.com/ptolemygo/ptolemygo/compiler/internal/emit/writer"
	"github.com/ptolemygo/ptolemygo/compiler/internal/lower"
	"github.com/ptolemygo/ptolemygo/compiler/internal/source"
)

func (r *rewriter) wrapperName(c *lower.Call) string { return r.generated("call", r.callStems[c.Expr]) }

// callHead returns what replaces an implicitly announced call, up to its arguments.
func (r *rewriter) callHead(c *lower.Call, in *region) jen.Code {
	defer r.standAt(c.Expr.Pos())()
	wrapper, scope := jen.Id(r.wrapperName(c)).Add(r.typeArgs(r.decl.TypeParams)), optional(r.scopeName(c.Scope))
	switch {
	case c.Curried != "" && c.Receiver != nil && !c.Bound:
		return wrapper.Call(scope, r.receiver(c, in), r.funcValue(c, in)).Op("(")
	case c.Curried != "":
		return wrapper.Call(scope, r.funcValue(c, in)).Op("(")
	}
	wrapper.Op("(").List(scope, r.receiver(c, in))
	if len(c.Expr.Args) > 0 && (c.Scope != nil || c.Receiver != nil) {
		wrapper.Op(",")
	}
	return wrapper
}

// receiver returns the receiver of a method call as the method takes it, or nothing.
func (r *rewriter) receiver(c *lower.Call, in *region) jen.Code {
	if c.Receiver == nil {
		return jen.Null()
	}
	code := text(c.Operator).Parens(r.code(c.Operand, in))
	for _, field := range c.Path {
		code.Dot(field.Name())
	}
	return code
}

// funcValue returns the called function as a value. A method takes its receiver
// as a parameter, unless that is bound.
func (r *rewriter) funcValue(c *lower.Call, in *region) jen.Code {
	switch {
	case c.Receiver != nil && !c.Bound:
		return jen.Parens(r.Type(c.Inputs[0].Type())).Dot(c.Callee.Name()).Add(r.TypeArgs(c.TypeArgs))
	case c.TypeArgs.Len() == 0 || len(c.StandIns) == 0 && !c.Bound:
		// Go infers the type arguments from the wrapper's parameter.
		return r.code(ast.Unparen(c.Expr.Fun), in)
	}
	return r.code(source.BaseType(c.Expr.Fun), in).Add(r.TypeArgs(c.TypeArgs))
}

// wrapperDecls returns the wrapper of a call, and the blocks of its sites. It adds their other parts to the support.
func (r *rewriter) wrapperDecls(c *lower.Call) (decls []jen.Code) {
	defer r.standAt(token.NoPos)()
	sites := r.callSites(c)
	results := r.Types(c.Results)
	returning := func(call jen.Code) jen.Code {
		if len(results) == 0 {
			return lines(call, jen.Return())
		}
		return jen.Return(call)
	}
	announce := func(s *site) jen.Code {
		return returning(s.announceCall(writer.IDs(writer.Map(s.Captures, s.varName)...), nil))
	}

	var body []jen.Code
	inner := returning(r.innerCall(c))
	for i, s := range sites {
		body = append(body, jen.If(s.condition()).Block(announce(s)))
		rest := inner
		if i+1 < len(sites) {
			rest = announce(sites[i+1])
		}
		head, params := s.blockHead(&region{})
		r.support = append(r.support, s.announceDecls()...)
		decls = append(decls, r.pinned(c.Expr.Lparen, head.Add(writer.Signature(params, results)).Block(rest)))
	}
	if c.Direct != nil && c.Direct.Inferred {
		decls = append(decls, r.zerosFunc(c, sites[0].typeParams()))
	}
	return append(decls, r.pinned(c.Expr.Lparen, r.wrapper(c, sites[0].typeParams(), append(body, inner))))
}

// callSites names a wrapper's parameters, and returns the printers of its sites.
func (r *rewriter) callSites(c *lower.Call) []*site {
	for _, v := range c.Params {
		r.given[v] = r.local("argument", v.Name())
	}
	for _, tp := range c.StandIns {
		r.given[tp.Obj()] = r.local("stand-in", tp.Obj().Name())
	}
	if c.Func != nil {
		r.given[c.Func] = r.local("argument", c.Func.Name())
	}
	return writer.Map(c.Sites, func(plan *lower.Site) *site {
		s := r.newSite(plan)
		s.standIns, s.resultTypes = c.StandIns, func() []jen.Code { return r.Types(c.Results) }
		return s
	})
}

// innerCall returns the call that the source made, on the wrapper's parameters.
func (r *rewriter) innerCall(c *lower.Call) jen.Code {
	args := writer.Map(c.Params, func(v *types.Var) jen.Code { return jen.Id(r.name(v)) })
	if last := len(args) - 1; c.Signature.Variadic() {
		args[last] = jen.Add(args[last]).Op("...")
	}
	switch {
	case c.Func != nil:
		return jen.Id(r.name(c.Func)).Call(args...)
	case c.Receiver != nil:
		return jen.Add(args[0]).Dot(c.Callee.Name()).Add(r.TypeArgs(c.TypeArgs)).Call(args[1:]...)
	}
	return text(linecomment.Unmarked(r.rewrite(c.Expr.Fun, &region{}))).Call(args...)
}

// wrapper returns the declaration of a wrapper with the given body.
func (r *rewriter) wrapper(c *lower.Call, typeParams jen.Code, body []jen.Code) jen.Code {
	params := writer.Map(c.Params, func(v *types.Var) jen.Code { return jen.Id(r.name(v)).Add(r.Type(v.Type())) })
	if last := len(params) - 1; c.Signature.Variadic() {
		v := c.Params[last]
		params[last] = jen.Id(r.name(v)).Op("...").Add(r.Type(v.Type().(*types.Slice).Elem()))
	}
	results := r.Types(c.Results)
	if c.Func != nil {
		// The receiver is evaluated before the arguments, so it goes with the function.
		var first []jen.Code
		if c.Receiver != nil && !c.Bound {
			first, params = params[:1:1], params[1:]
		}
		body = []jen.Code{jen.Return(writer.Func(params, results, body...))}
		results = []jen.Code{jen.Func().Add(writer.Signature(params, results))}
		params = append(first, jen.Id(r.name(c.Func)).Add(r.Type(c.Func.Type())))
	}
	decl := jen.Null()
	if c.Addresses {
		decl = jen.Comment("//go:uintptrescapes").Line()
	}
	params = append([]jen.Code{r.scopeParam(c.Scope)}, params...)
	return decl.Func().Id(r.wrapperName(c)).Add(typeParams, writer.Signature(params, results)).Block(body...)
}
