package api

import (
	"go/types"
	"maps"
	"slices"

	"github.com/dave/jennifer/jen"

	"github.com/ptolemygo/ptolemygo/compiler/internal/directive"
	"github.com/ptolemygo/ptolemygo/compiler/internal/emit/writer"
	"github.com/ptolemygo/ptolemygo/compiler/internal/lower"
	"github.com/ptolemygo/ptolemygo/compiler/internal/model"
)

// A general prints the adapter that serves every event which the pointcut
// matches. It reads the handler's arguments from the announcement's record.
type general struct {
	*binder
	*lower.Binding
	names writer.Names
	turn  variable
}

// general returns the binding's fields for its general adapter.
func (b *binder) general(binding *lower.Binding) []jen.Code {
	g := &general{binder: b, Binding: binding, names: maps.Clone(b.reserved)}
	g.turn = param(g.names.Fresh("t"), b.Impl("Turn"))
	t, params := jen.Id(g.turn.name), list{g.turn}
	observer := b.observerFrom(jen.Id(g.turn.name).Dot("Observer").Call())
	joinPoint := b.Impl("JoinPointAt").Call(t)
	call := g.call(nil, joinPoint)

	var body []jen.Code
	switch {
	case binding.End != nil:
		end := param(g.names.Fresh("end"), b.Impl("Value"))
		first := len(binding.Variables())
		endArgs := g.arguments(binding.End.Signature, binding.End.Results(), first, nil, joinPoint)
		return []jen.Code{
			writer.Field("Start", writer.Func(params.declared(), []jen.Code{b.Context(), b.Impl("Value")},
				observer, returnStart(binding, call))),
			writer.Field("End", writer.Func(params.with(end).declared(), nil, b.callEnd(binding, end.name, endArgs))),
		}
	case binding.Verb == directive.When:
		body = g.when()
	case binding.Steers():
		body = one(jen.Return(jen.Id(g.turn.name).Dot("Refuse").Call(call)))
	default:
		body = []jen.Code{call, jen.Return(jen.Nil())}
	}
	handle := writer.Func(params.declared(), one(b.Impl("Outcome")), join(one(observer), body)...)
	return one(writer.Field("Handle", handle))
}

// call returns the call of the handler.
func (g *general) call(next, joinPoint jen.Code) jen.Code {
	return g.handler(g.Binding).Call(g.arguments(g.Binding.Func.Signature(), g.Variables(), 0, next, joinPoint)...)
}

// arguments returns those for a signature whose variables the turn counts from first.
func (g *general) arguments(s *types.Signature, variables []*types.Var, first int, next, joinPoint jen.Code) []jen.Code {
	value := func(v *types.Var) jen.Code {
		index := jen.Lit(first + slices.Index(variables, v))
		return g.Impl("Arg").Types(g.File.Type(v.Type())).Call(jen.Id(g.turn.name), index)
	}
	if i := slices.Index(model.Names(variables), "next"); i >= 0 {
		next = value(variables[i]) // to an end, that is only the name of a result
	}
	return arguments(s, value, next, joinPoint)
}

// when returns the statements that run a wrapping handler. They call it
// statically, so the closure for next stays on the stack.
func (g *general) when() []jen.Code {
	w, signature := g.names.Fresh("w"), g.Next()
	resultTypes := g.Types(signature.Results())
	replaced, _ := nameVariables(g.names, signature, g.Types(signature.Params()), nil)

	turn, first := jen.Id(g.turn.name), len(g.Variables())
	for i, v := range replaced {
		turn.Dot("With").Call(jen.Lit(first+i), jen.Id(v.name))
	}
	rest := jen.Id(w).Dot("Next").Call(turn)
	if len(replaced) == 1 && model.IsContext(signature.Params().At(0).Type()) {
		rest = jen.Id(w).Dot("NextWith").Call(jen.Lit(first), jen.Id(replaced[0].name))
	}
	call := func(next ...jen.Code) jen.Code {
		closure := writer.Func(replaced.declared(), resultTypes, next...)
		return g.call(closure, g.Impl("JoinPointIn").Call(jen.Op("&").Id(w)))
	}

	wrap := jen.Id(w).Op(":=").Add(g.Impl("Wrap")).Values(writer.Field("Turn", jen.Id(g.turn.name)))
	switch {
	case len(resultTypes) == 0:
		return []jen.Code{wrap, call(rest), jen.Return(jen.Id(w).Dot("Pass").Call())}
	case model.OnlyError(signature.Results()):
		return []jen.Code{wrap, jen.Return(jen.Id(w).Dot("Fail").Call(call(jen.Return(rest.Dot("Err").Call()))))}
	}
	done := g.names.Fresh("done")
	var results []jen.Code
	for i, typ := range resultTypes {
		results = append(results, g.Impl("As").Types(typ).Call(jen.Id(done).Dot("Result").Call(jen.Lit(i))))
	}
	handler := call(jen.Id(done).Op(":=").Add(rest), jen.Return(results...))
	return []jen.Code{wrap, jen.Return(jen.Id(w).Dot("Return").Call(handler))}
}
