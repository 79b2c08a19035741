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

// An adapter prints the typed way from one event to a handler.
type adapter struct {
	*binder
	*lower.Binding
	lower.Adapter
	names writer.Names
	// context and results are the parameters for the event's values, which
	// variables and outcome read. They differ if the values are packed.
	context, results   list
	variables, outcome []jen.Code
	at                 string // the place of the announcements
}

func (b *binder) adapter(binding *lower.Binding, plan lower.Adapter) jen.Code {
	a := &adapter{binder: b, Binding: binding, Adapter: plan, names: maps.Clone(b.reserved)}
	a.nameValues()
	declared := nameList(b.File, writer.Map(append(plan.Event.Context(), plan.Event.Results()...), nameOf))
	fields := one(jen.List(writer.Field("Event", b.EventValue(plan.Event)), writer.Field("Names", declared)))
	if plan.Packed.Yes {
		fields = append(fields, writer.Field("Packed", b.Builtin("true")))
	}
	if len(plan.FromFrames) > 0 {
		fields = append(fields, writer.Field("ReadsFrames", b.Builtin("true")))
	}
	maker := func(field string, params list, body ...jen.Code) {
		fields = append(fields, writer.Field(field, writer.Func(params.declared(), one(b.Impl("Value")), body...)))
	}

	observer, typed := param(a.names.Fresh("observer"), b.Impl("Value")), jen.Return(a.function())
	at := param(a.at, jen.Op("*").Add(b.Impl("Point")))
	maker("For", list{observer, at}, b.observerFrom(jen.Id(observer.name)), typed)
	if plan.CallsEnd.Yes {
		fields = append(fields, writer.Field("End", a.end()))
	}
	if binding.Group.Yes {
		boxed, observers := param(a.names.Fresh("group"), b.Impl("Values")), a.names.Fresh("observers")
		maker("Group", list{boxed},
			jen.Id(observers).Op(":=").Add(b.Impl("Receivers")).Types(b.self).Call(jen.Id(boxed.name)),
			jen.Return(a.hook(observers)))
	}
	if binding.Override.Yes {
		method := binding.Func.Signature()
		signature := writer.Signature(b.Types(method.Params()), b.Types(method.Results()))
		outer := jen.Id(observer.name).Assert(jen.Interface(jen.Id(binding.Func.Name()).Add(signature)))
		maker("Override", list{observer}, jen.Id(a.observer).Op(":=").Add(outer), typed)
	}
	return writer.Literal(jen.Null(), fields...)
}

func (a *adapter) nameValues() {
	contextTypes, resultTypes := a.EventTypes(a.Event)
	if a.Packed.Yes {
		types := writer.Pack(a.Event.Event, contextTypes, resultTypes)
		ctx, v, r, err := a.names.Fresh("ctx"), a.names.Fresh("v"), a.names.Fresh("r"), a.names.Fresh("err")
		a.context = list{param(ctx, a.Context()), param(v, a.TupleType(types.Variables))}
		a.results = list{param(r, a.TupleType(types.Results)), param(err, a.Builtin("error"))}
		a.variables, a.outcome = unpacked(a.Event.Event, ctx, v, r, err)
	} else {
		a.context, a.results = nameVariables(a.names, a.Event.Signature(), contextTypes, resultTypes)
		a.variables, a.outcome = a.context.ids(), a.results.ids()
	}
	a.at = "_"
	if a.JoinPoint || len(a.FromFrames) > 0 {
		a.at = a.names.Fresh("at")
	}
}

// function returns the function that the chain holds.
func (a *adapter) function() jen.Code {
	switch {
	case a.Verb == directive.When:
		return a.when()
	case a.End != nil:
		start := returnStart(a.Binding, a.call(nil, a.joinPoint(jen.Nil())))
		return writer.Func(a.context.declared(), []jen.Code{a.Context(), a.Impl("Value")}, start)
	}
	return a.hook("")
}

// value returns the variable or result that a parameter stands for.
func (a *adapter) value(v *types.Var) jen.Code {
	if slices.Contains(a.FromFrames, v.Name()) {
		turn := a.Impl("Under").Call(jen.Id(a.at), a.variables[a.Event.Carrier()])
		return a.Impl("Arg").Types(a.File.Type(v.Type())).Call(turn, jen.Lit(slices.Index(a.Variables(), v)))
	}
	return join(a.variables, a.outcome)[a.Sources[v.Name()]]
}

// call returns the call of the handler.
func (a *adapter) call(next, joinPoint jen.Code) *jen.Statement {
	return a.handler(a.Binding).Call(arguments(a.Binding.Func.Signature(), a.value, next, joinPoint)...)
}

// joinPoint returns the handler's join point. Results is a function that boxes the results so far, or nil.
func (a *adapter) joinPoint(results jen.Code) jen.Code {
	return a.Impl("JoinPoint").Call(jen.Id(a.at), a.boxing(jen.Return(box(a.File, a.variables))), results)
}

func (a *adapter) boxing(body ...jen.Code) jen.Code {
	return writer.Func(nil, one(a.Impl("Values")), body...)
}

// end returns the function that calls the handler's end.
func (a *adapter) end() jen.Code {
	end := param(a.names.Fresh("end"), a.Impl("Value"))
	return writer.Func(list{end}.with(a.results...).declared(), nil,
		a.callEnd(a.Binding, end.name, writer.Map(a.End.Results(), a.value)))
}

// hook returns the function for a before or after handler. It calls that on
// each element of the named slice, if one is named.
func (a *adapter) hook(observers string) jen.Code {
	params, joinPoint := a.context, a.joinPoint(jen.Nil())
	if a.Verb == directive.After {
		params, joinPoint = params.with(a.results...), a.joinPoint(a.boxing(jen.Return(box(a.File, a.outcome))))
		if a.Event.CanFail() {
			joinPoint = a.Impl("Ended").Call(joinPoint, a.outcome[len(a.outcome)-1])
		}
	}
	var body jen.Code = a.call(nil, joinPoint)
	if a.Steers() {
		err := a.results.last()
		if observers == "" {
			return writer.Func(params.declared(), one(err.typ), jen.Return(body))
		}
		id := jen.Id(err.name)
		body = jen.If(jen.Add(id).Op(":=").Add(body), jen.Add(id).Op("!=").Nil()).Block(jen.Return(id))
	}
	if observers != "" {
		body = each(a.observer, jen.Id(observers), body)
	}
	if a.Verb == directive.Before && a.Event.CanFail() && !a.Packed.Yes {
		return writer.Func(params.declared(), one(a.results.last().typ), body, jen.Return(jen.Nil()))
	}
	return writer.Func(params.declared(), nil, body)
}

// when returns the function for a wrapping handler. It calls that statically,
// so the closure for next stays on the stack.
func (a *adapter) when() jen.Code {
	thunk := param(a.names.Fresh("next"), a.thunk(a.Event))
	// The closure's parameters hide the variables that they replace.
	var replaced, passed list
	for v := range a.Next().Params().Variables() {
		replaced = append(replaced, a.context[a.Sources[v.Name()]])
	}
	for i, v := range a.context {
		if a.Event.Replace[i] {
			passed = append(passed, v)
		}
	}
	rest := jen.Id(thunk.name).Dot("Invoke").Call(passed.ids()...)
	params, resultTypes := a.context.with(thunk).declared(), a.results.types()
	if a.KeepsResults.Yes {
		return writer.Func(params, resultTypes, a.keepResults(replaced, rest)...)
	}
	next := writer.Func(replaced.declared(), resultTypes, writer.ReturnCall(len(a.results) > 0, rest))
	return writer.Func(params, resultTypes, writer.ReturnCall(len(a.results) > 0, a.call(next, a.joinPoint(jen.Nil()))))
}

// keepResults returns the statements that run a wrapping handler and remember
// what its next returned: for the results that it leaves out, or for its join point.
func (a *adapter) keepResults(replaced list, rest jen.Code) []jen.Code {
	last, got, ok, record := a.names.Fresh("last"), a.names.Fresh("got"), a.names.Fresh("ok"), a.names.Fresh("results")
	left := len(a.results) - a.Binding.Func.Signature().Results().Len()
	own := a.results[left:]
	fields := writer.Map(a.results, func(v variable) jen.Code { return jen.Id(got).Dot(v.name) })
	kept := a.results.readFrom(a.File, fields)
	results := jen.Id(record).Values(a.results.read(a.File)...)
	get := func(method string, args ...jen.Code) jen.Code {
		return writer.Assign(writer.IDs(got, ok), ":=", jen.Id(last).Dot(method).Call(args...))
	}

	// A handler that gives only the error chooses with that between its calls of next.
	keep, decide, missing := jen.Id(last).Dot("Set").Call(results), get("Get"), jen.Op("!").Id(ok)
	if left > 0 && len(own) > 0 {
		err := jen.Id(own[0].name)
		keep, decide = jen.Id(last).Dot("Add").Call(results, err), get("Deciding", err)
		missing.Op("&&").Add(err).Op("==").Nil()
	}
	next := writer.Func(replaced.declared(), own.types(),
		writer.Assign(a.results.ids(), ":=", rest), keep, writer.ReturnAny(own.read(a.File)...))
	soFar := a.boxing(jen.If(get("Get"), jen.Id(ok)).Block(jen.Return(box(a.File, kept))), jen.Return(jen.Nil()))
	handler := a.call(next, a.joinPoint(soFar))

	body := []jen.Code{
		jen.Type().Id(record).Struct(a.results.declared()...),
		jen.Var().Id(last).Add(a.Impl("Last")).Types(jen.Id(record)),
	}
	if left == 0 {
		return append(body, jen.Return(handler))
	}
	gate := jen.Op("&").Add(a.Gate(a.Event.Event))
	noResults := a.Impl("NoResults").Call(jen.Lit(model.FuncName(a.Binding.Func)), gate)
	return append(body,
		writer.Assign(own.ids(), ":=", handler),
		decide,
		jen.If(missing).Block(noResults),
		jen.Return(join(kept[:left], own.ids())...))
}
