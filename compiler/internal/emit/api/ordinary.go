package api

import (
	"go/token"
	"slices"
	"strconv"

	"github.com/dave/jennifer/jen"

	"github.com/ptolemygo/ptolemygo/compiler/internal/emit/writer"
)

// This file prints the thunk and the chain of an ordinary event. Sites of every
// format call their methods, so those keep their names and signatures.

func (e *event) thunk() *jen.Statement { return e.instance(e.named.Thunk) }

func (e *event) chain() *jen.Statement { return e.instance(e.named.Chain) }

func (e *event) handlerParams() list { return e.context.with(param(e.next, e.thunk())) }

// whenType returns the type of the event's when handlers.
func (e *event) whenType() jen.Code {
	if e.named.when != "" {
		return jen.Id(e.named.when)
	}
	return funcType(e.handlerParams().types(), e.results.types())
}

// blockType returns the type of the event's blocks.
func (e *event) blockType() jen.Code {
	if e.named.block != "" {
		return jen.Id(e.named.block)
	}
	return e.blockTaking(e.context.types())
}

func (e *event) blockTaking(context []jen.Code) jen.Code {
	return jen.Interface(jen.Id("PtolemyRun").Add(writer.Signature(context, e.results.types())))
}

func (e *event) linkType() jen.Code { return jen.Op("*").Add(e.Impl("Link")).Types(e.whenType()) }

func (e *event) beforeResults() []jen.Code {
	if e.Fails {
		return one(e.results.last().typ)
	}
	return nil
}

// thunkField returns the thunk's field for the i'th variable, which is never exported.
func (e *event) thunkField(i int) string {
	if name := e.context[i].name; token.IsExported(name) {
		return e.local("_" + name)
	}
	return e.context[i].name
}

// thunkOf returns a thunk, given the values of all the variables.
func (e *event) thunkOf(link, block jen.Code, values []jen.Code) *jen.Statement {
	return e.thunk().Values(join([]jen.Code{link, block}, pick(values, e.Fixed))...)
}

// invoke returns the call of a thunk, given the values of all the variables.
func (e *event) invoke(thunk jen.Code, values []jen.Code) jen.Code {
	return jen.Add(thunk).Dot("Invoke").Call(pick(values, e.Replaceable)...)
}

func (e *event) thunkDecls() []jen.Code {
	fields := list{param(e.link, e.linkType()), param(e.block, e.blockType())}
	values := e.context.ids()
	for _, i := range e.Fixed {
		fields = append(fields, param(e.thunkField(i), e.context[i].typ))
		values[i] = jen.Id(e.next).Dot(e.thunkField(i))
	}
	const (
		thunkDoc  = "%s is the rest of an announcement of [%s]. The zero value is an empty block."
		invokeDoc = "Invoke runs the rest of the chain. It may be called again, from any goroutine, or not at all."
	)
	return []jen.Code{
		writer.Doc(thunkDoc, e.named.Thunk, e.named.Type).
			Type().Id(e.named.Thunk).Add(e.typeParams).Struct(fields.declared()...),
		writer.Doc(invokeDoc).Func().Params(jen.Id(e.next).Add(e.thunk())).Id("Invoke").
			Add(e.invokeFunc(values)),
	}
}

// invokeFunc returns the signature and body of Invoke, given the values of all the variables.
//
// A thunk has the link of the handler that it was given to. Moving the receiver
// on, to be the next thunk, keeps the method small enough to be inlined.
func (e *event) invokeFunc(values []jen.Code) jen.Code {
	params, link := pick(e.context, e.Replaceable).declared(), jen.Id(e.next).Dot(e.link)
	isLink := jen.Add(link).Op("!=").Nil()
	handle := e.giving(jen.Add(link).Dot("Handle").Call(join(values, writer.IDs(e.next))...))
	if e.SmallThunk.Yes {
		body := one(jen.If(isLink).Block(jen.Add(link).Op("=").Add(link).Dot("Next"), handle))
		if len(e.results) > 0 {
			body = append(body, jen.Return())
		}
		return writer.Signature(params, e.results.declared()).Block(body...)
	}
	block := e.Impl("OrEmpty").Types(e.blockType()).Call(jen.Id(e.next).Dot(e.block), e.value())
	run := e.giving(block.Dot("PtolemyRun").Call(values...))
	inner := jen.If(jen.Add(link).Op("=").Add(link).Dot("Inner").Call(), isLink).Block(handle)
	if len(e.results) == 0 {
		return writer.Signature(params, nil).Block(inner.Else().Block(run))
	}
	return writer.Signature(params, e.results.types()).Block(inner, run)
}

// isWide reports whether after handlers have more parameters than the runtime has code for.
func (e *event) isWide() bool { return len(e.context)+len(e.results) > writer.MaxArity }

// chainDecls returns the event's chain, and the methods that run it.
func (e *event) chainDecls() []jen.Code {
	c := e.local("c")
	method := func(name string, params list, results []jen.Code, body ...jen.Code) jen.Code {
		return jen.Func().Params(jen.Id(c).Op("*").Add(e.chain())).Id(name).
			Add(writer.Signature(params.declared(), results)).Block(body...)
	}
	rest := e.thunkOf(jen.Id(c).Dot("First"), jen.Id(e.block), e.context.ids())
	decls := []jen.Code{
		e.chainTypes(),
		method("Run", list{param(e.block, e.blockType())}.with(e.context...), e.results.types(),
			e.giving(jen.Id(c).Dot("First").Dot("Handle").Call(join(e.context.ids(), one(rest))...))),
	}
	if !e.isWide() {
		return decls
	}
	// vet objects to a parameter that holds a lock, so such a result is boxed.
	afterParams, afterArgs := e.context.with(e.results...), e.context.with(e.results...).ids()
	for i, v := range afterParams {
		if v.lock {
			afterParams[i].typ, afterArgs[i] = e.Impl("Value"), e.Impl("As").Types(v.typ).Call(afterArgs[i])
		}
	}
	after := e.local("after")
	return append(decls,
		method("Before", e.context, e.beforeResults(), e.runBefores(c)...),
		method("After", afterParams, nil, each(after, jen.Id(c).Dot("Afters"), jen.Id(after).Call(afterArgs...))))
}

func (e *event) afterType() jen.Code { return funcType(e.context.with(e.results...).types(), nil) }

// chainParts returns the types that the chain embeds.
func (e *event) chainParts() []jen.Code {
	if e.isWide() {
		return one(e.Impl("Chain").Types(e.whenType(), funcType(e.context.types(), e.beforeResults()), e.afterType()))
	}
	hooks := func(name string, params list) jen.Code {
		return e.Impl(name + strconv.Itoa(len(params))).Add(writer.Brackets(params.types()...))
	}
	befores := hooks("Befores", e.context)
	if e.Fails {
		befores = hooks("Guards", e.context)
	}
	return []jen.Code{e.Impl("Whens").Types(e.whenType()), befores, hooks("Afters", e.context.with(e.results...))}
}

func (e *event) chainTypes() jen.Code {
	chain := jen.Id(e.named.Chain).Add(e.typeParams).Struct(e.chainParts()...)
	doc := writer.Doc("The rest of the code for %s is how sites and the registry run its handlers.", e.named.Type)
	if e.named.when == "" {
		return doc.Type().Add(chain)
	}
	return doc.Type().Defs(
		jen.Id(e.named.when).Op("=").Add(funcType(e.handlerParams().types(), e.results.types())),
		jen.Id(e.named.block).Op("=").Add(e.blockTaking(e.context.types())),
		chain)
}

// refusal returns what an after handler gets when a before handler inside it has failed.
func (e *event) refusal() []jen.Code {
	args := e.context.ids()
	for _, typ := range e.results[:len(e.results)-1].types() {
		args = append(args, e.Impl("Zero").Types(typ).Call())
	}
	return append(args, jen.Id(e.results.last().name))
}

// runBefores returns the statements that run a chain's before handlers. If one
// fails, the after handlers outside it still run.
func (e *event) runBefores(c string) []jen.Code {
	hook, after := e.local("hook"), e.local("after")
	befores, run := jen.Id(c).Dot("Befores"), jen.Id(hook).Dot("Func").Call(e.context.ids()...)
	if !e.Fails {
		return one(each(hook, befores, run))
	}
	err := e.results.last().name
	outer := jen.Id(c).Dot("Afters").Index(jen.Id(hook).Dot("Outer"), jen.Empty())
	return []jen.Code{
		each(hook, befores, jen.If(jen.Id(err).Op(":=").Add(run), jen.Id(err).Op("!=").Nil()).Block(
			each(after, outer, jen.Id(after).Call(e.refusal()...)),
			jen.Return(jen.Id(err)))),
		jen.Return(jen.Nil()),
	}
}

// between returns the statements that run a call between a chain's before and
// after handlers, in a function with named results.
func (e *event) between(chain string, inner jen.Code) []jen.Code {
	before := jen.Id(chain).Dot("Before").Call(e.context.ids()...)
	rest := []jen.Code{
		writer.Assign(e.results.ids(), "=", inner),
		jen.Id(chain).Dot("After").Call(e.context.with(e.results...).read(e.File)...),
	}
	if !e.Fails {
		return slices.Concat(one(before), rest, one(e.returnResults()))
	}
	err := e.results.last().name
	unlessFailed := jen.If(jen.Id(err).Op("=").Add(before), jen.Id(err).Op("==").Nil()).Block(rest...)
	return []jen.Code{unlessFailed, e.returnResults()}
}

// siteMethods returns the methods that announcing code calls. They are on the
// event's own type, which other packages can name.
func (e *event) siteMethods() []jen.Code {
	site, c, chainType := list{e.siteParam()}, e.local("c"), one(jen.Op("*").Add(e.chain()))
	method := func(receiver jen.Code, name string, params list, results []jen.Code, body ...jen.Code) jen.Code {
		return jen.Func().Params(receiver).Id(name).Add(writer.Signature(params.declared(), results)).Block(body...)
	}
	block, withSite := jen.Id(e.block).Add(e.self), site.with(e.context...)
	ctx, vars := e.packedVariables()
	wrapped := one(e.giving(jen.Id(c).Dot("Run").Call(join(writer.IDs(e.block), e.context.ids())...)))
	if len(e.results) == 0 {
		wrapped = append(wrapped, jen.Return())
	}
	resolve := jen.Id(e.block).Dot("PtolemyResolve").Call(withSite.ids()...)
	announce := []jen.Code{
		jen.Id(c).Op(":=").Id(e.block).Dot("PtolemyChain").Call(site.ids()...),
		jen.If(jen.Id(c).Op("==").Nil()).Block(jen.Id(c).Op("=").Add(resolve)),
		jen.If(jen.Id(c).Dot("Wraps").Call()).Block(wrapped...),
	}
	return []jen.Code{
		method(e.self, "PtolemyChain", site, chainType,
			jen.Return(e.Impl("ChainAt").Types(e.chain()).Call(site.ids()...))),
		method(e.self, "PtolemyResolve", withSite, chainType,
			jen.Return(e.Impl("Choose").Call(site.ids()[0], e.value(), ctx, vars).Assert(chainType[0]))),
		method(block, "PtolemyRun", e.context, e.results.declared(), e.runBlock(), e.returnResults()),
		method(block, "PtolemyAnnounce", withSite, e.results.declared(),
			append(announce, e.between(c, jen.Id(e.block).Dot("PtolemyRun").Call(e.context.ids()...))...)...),
	}
}
