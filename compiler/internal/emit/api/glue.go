package api

import (
	"github.com/dave/jennifer/jen"

	"github.com/ptolemygo/ptolemygo/compiler/internal/emit/writer"
	"github.com/ptolemygo/ptolemygo/compiler/internal/model"
)

// A glue prints an event's glue: the typed functions with which the runtime
// builds its chains. Most of them pack its values into tuples, or unpack them.
type glue struct {
	*event
	varsType, resultsType  jen.Code // local names of the tuples
	ctx, vars, packed, err variable // the parameters for packed values
}

func (e *event) newGlue() *glue {
	g := &glue{event: e, varsType: jen.Id(e.names.Fresh("vars")), resultsType: jen.Id(e.names.Fresh("results"))}
	g.ctx, g.err = param(e.local("ctx"), e.File.Context()), param(e.local("err"), e.Builtin("error"))
	if i := e.Carrier(); i >= 0 {
		g.ctx.name = e.context[i].name
	}
	if e.Fails {
		g.err.name = e.results.last().name
	}
	g.vars, g.packed = param(e.names.Fresh("v"), g.varsType), param(e.names.Fresh("r"), g.resultsType)
	return g
}

func (g *glue) unpacked() (variables, results []jen.Code) {
	return unpacked(g.Event.Event, g.ctx.name, g.vars.name, g.packed.name, g.err.name)
}

func (e *event) packedTypes() writer.Packing {
	return writer.Pack(e.Event.Event, e.context.types(), e.results.types())
}

// packedVariables returns the event's context, or none, and the tuple of its other variables.
func (e *event) packedVariables() (ctx, vars jen.Code) {
	p := writer.Pack(e.Event.Event, e.context.ids(), nil)
	return e.OrNoContext(p.Context), e.Tuple(p.Variables)
}

// returnPacked returns the statement that returns the tuple of the results, and the error or nil.
func (e *event) returnPacked() jen.Code {
	p := writer.Pack(e.Event.Event, e.context.ids(), e.results.read(e.File))
	return jen.Return(e.Tuple(p.Results), e.OrNil(p.Err))
}

// describe returns the method that gives the registry the glue, which has the given type and fields.
func (g *glue) describe(typ jen.Code, fields []jen.Code) jen.Code {
	parent, carrier, types := jen.Nil(), "", g.packedTypes()
	if g.Extends() {
		parent = g.EventValue(*g.Parent)
	}
	if g.InheritsPacked.Yes {
		fields = append(fields, writer.Field("Inherit", g.inheritPacked()))
	}
	if i := g.Carrier(); i >= 0 {
		carrier = g.Own().Context()[i].Name()
	}
	return jen.Func().Params(g.self).Id(model.EventMethod).Params().Add(g.Impl("Description")).Block(
		jen.Type().Add(g.varsType).Op("=").Add(g.TupleType(types.Variables)),
		jen.Type().Add(g.resultsType).Op("=").Add(g.TupleType(types.Results)),
		jen.Return(writer.Literal(typ, fields...).Dot("Describe").Call(g.gate(), parent, jen.Lit(carrier))))
}

func (e *event) describeOrdinary() jen.Code {
	g := e.newGlue()
	fields := []jen.Code{
		writer.Field("Around", e.around()),
		writer.Field("Enter", g.enter()),
		writer.Field("Resume", g.resume()),
	}
	if e.SmallThunk.Yes {
		runBlock := jen.Id(e.next).Dot(e.block).Dot("PtolemyRun").Call(e.context.ids()...)
		fields = append(fields, writer.Field("Block", e.handler(e.giving(runBlock))))
	}
	if e.Fails && !e.isWide() {
		after := param(e.local("after"), e.Impl("Value"))
		params := list{after}.with(e.context...).with(e.results.last())
		refuse := jen.Id(after.name).Assert(e.afterType()).Call(e.refusal()...)
		fields = append(fields, writer.Field("Refuse", writer.Func(params.declared(), nil, refuse)))
	}
	if e.InheritsTyped.Yes {
		fields = append(fields, e.inheritTyped()...)
	}
	typ := e.Impl("Ordinary").Types(e.chain(), e.whenType(), e.blockType(), g.varsType, g.resultsType)
	return g.describe(typ, fields)
}

// handler returns a when handler with the given body.
func (e *event) handler(body ...jen.Code) jen.Code {
	return writer.Func(e.handlerParams().declared(), e.results.types(), body...)
}

// around returns the when handler that runs some before and after handlers.
func (e *event) around() jen.Code {
	c := e.local("c")
	chain := jen.Id(c).Op(":=").Id(e.next).Dot(e.link).Dot("Data").Assert(jen.Op("*").Add(e.chain()))
	body := join(one(chain), e.between(c, e.invoke(jen.Id(e.next), e.context.ids())))
	return writer.Func(e.handlerParams().declared(), e.results.declared(), body...)
}

// enter returns the when handler that takes a detour.
func (g *glue) enter() jen.Code {
	ctx, vars := g.packedVariables()
	run := g.Impl("Detour").Types(g.resultsType).Call(jen.Id(g.next).Dot(g.link), jen.Id(g.next).Dot(g.block), ctx, vars)
	_, results := g.unpacked()
	packed, err := "_", "_"
	if len(g.packedTypes().Results) > 0 {
		packed = g.packed.name
	}
	if g.Fails {
		err = g.err.name
	}
	if len(results) > 0 {
		run = writer.Assign(writer.IDs(packed, err), ":=", run)
	}
	return g.handler(run, writer.ReturnAny(g.results.readFrom(g.File, results)...))
}

// resume returns the function that runs what is inside a link, with packed values.
func (g *glue) resume() jen.Code {
	params := list{param(g.link, g.linkType()), param(g.block, g.blockType()), g.ctx, g.vars}
	variables, _ := g.unpacked()
	run := g.invoke(g.thunkOf(jen.Id(g.link), jen.Id(g.block), variables), variables)
	return writer.Func(params.declared(), []jen.Code{g.resultsType, g.err.typ},
		writer.Assign(g.results.ids(), ":=", run), g.returnPacked())
}

// inheritPacked returns the glue that fits the parent's packed handlers to the event.
func (g *glue) inheritPacked() jen.Code {
	variables, _ := g.unpacked()
	parentTypes, _ := g.EventTypes(*g.Parent)
	passed := pick(variables, g.Inherited)
	for i, v := range g.Parent.Context() {
		// The tuple must have the parent's types, to which the child's are only assignable.
		if !model.Identical(v.Type(), g.Own().Context()[g.Inherited[i]].Type()) {
			passed[i] = jen.Parens(parentTypes[i]).Call(passed[i])
		}
	}
	types, values := writer.Pack(g.Parent.Event, parentTypes, nil), writer.Pack(g.Parent.Event, passed, nil)
	return g.Impl("Inherit").Types(g.resultsType).Call(
		writer.Func(list{g.ctx, g.vars}.declared(), one(g.TupleType(types.Variables)),
			jen.Return(g.Tuple(values.Variables))))
}

// inheritTyped returns the glue's fields that fit the parent's other handlers to the event.
func (e *event) inheritTyped() []jen.Code {
	parentTypes, _ := e.EventTypes(*e.Parent)
	passed := pick(e.context, e.Inherited)
	handler, typed := e.local("handler"), e.local("typed")
	fit := func(name string, parentType, adapter jen.Code) jen.Code {
		return writer.Field(name, writer.Func(one(jen.Id(handler).Add(e.Impl("Value"))), one(e.Impl("Value")),
			jen.Id(typed).Op(":=").Id(handler).Assert(parentType),
			jen.Return(adapter)))
	}
	// The parent's handler takes the given results, and gives the others.
	hook := func(name string, takes list, gives []jen.Code) jen.Code {
		parentGives, run := gives, jen.Id(typed).Call(passed.with(takes...).ids()...)
		body := one(writer.ReturnCall(len(gives) > 0, run))
		if len(gives) > 0 && !e.Parent.CanFail() {
			// The parent's last result is a type parameter, so its before handlers give nothing.
			parentGives, body = nil, []jen.Code{run, jen.Return(jen.Nil())}
		}
		return fit(name, funcType(join(parentTypes, takes.types()), parentGives),
			writer.Func(e.context.with(takes...).declared(), gives, body...))
	}
	// The parent's chain runs the rest of this one as its block, whose
	// parameters hide the variables that they replace.
	var replaced list
	for i, replace := range e.Parent.Replace {
		replaced = append(replaced, param("_", parentTypes[i]))
		if replace {
			replaced[i].name = passed[i].name
		}
	}
	results := e.results.types()
	runParams := join(one(e.blockTaking(parentTypes)), parentTypes)
	chain := jen.Interface(jen.Id("Run").Add(writer.Signature(runParams, results)))
	rest := writer.Func(replaced.declared(), results, e.giving(e.invoke(jen.Id(e.next), e.context.ids())))
	run := jen.Id(typed).Dot("Run").Call(join(one(e.Type(e.Parent.Type).Call(rest)), passed.ids())...)
	return []jen.Code{
		fit("When", chain, e.handler(e.giving(run))),
		hook("Before", nil, e.beforeResults()),
		hook("After", e.results, nil),
	}
}
