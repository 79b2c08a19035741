package emit

import (
	"fmt"
	"go/types"
	"maps"
	"slices"

	"github.com/dave/jennifer/jen"

	"github.com/ptolemygo/ptolemygo/compiler/internal/model"
)

func (x *eventWriter) handlerTypes() string {
	when, before, after := x.funcTypes()
	return brackets([]string{when, before, after})
}

// each returns a loop over the elements of a slice.
func each(element, slice string, body ...jen.Code) jen.Code {
	return jen.For(jen.List(jen.Id("_"), jen.Id(element)).Op(":=").Range().Id(slice)).Block(body...)
}

// chainDecls returns the event's chain, and the methods that run it.
func (x *eventWriter) chainDecls() []jen.Code {
	chain, hook, after := x.fresh("c"), x.fresh("hook"), x.fresh("after")
	method := func(name string, params, results []string, body ...jen.Code) jen.Code {
		return jen.Func().Params(jen.Id(chain + " *" + x.chainT)).Id(name).Add(signature(params, results)).Block(body...)
	}
	runAfter := call(after, slices.Concat(x.context, x.results)...)
	before := []jen.Code{each(hook, chain+".Befores", call(hook+".Func", x.context...))}
	if x.fails {
		last := len(x.results) - 1
		var failed []jen.Code
		for _, result := range declare(x.results, x.resultTypes)[:last] {
			failed = append(failed, jen.Var().Id(result))
		}
		err := x.results[last]
		failed = append(failed, each(after, chain+".Afters["+hook+".Outer:]", runAfter), returning(err))
		before = []jen.Code{
			each(hook, chain+".Befores", jen.If(setting([]string{err}, ":=", call(hook+".Func", x.context...)), jen.Id(err+" != nil")).Block(failed...)),
			returning("nil"),
		}
	}
	results := declare(x.results, x.resultTypes)
	return []jen.Code{
		doc("%s holds the handlers of an announcement of %s.", x.chain, x.name).
			Type().Id(x.chain + x.typeParams).Struct(jen.Id(x.impl("Chain") + x.handlerTypes())),
		method("Before", x.contextParams(), x.beforeResults(), before...),
		method("After", slices.Concat(x.contextParams(), results), nil, each(after, chain+".Afters", runAfter)),
		method("Run", append([]string{x.block + " " + x.blockType()}, x.contextParams()...), x.resultTypes,
			x.enter(chain+".First", x.block, x.context)),
		method("around", x.handlerParams(), results, x.between(chain, call(x.next+".Invoke", pick(x.context, x.replaceable)...))...),
	}
}

// between returns the statements that run a call between a chain's before and
// after handlers, in a function with named results.
func (x *eventWriter) between(chain string, inner jen.Code) []jen.Code {
	var before jen.Code = call(chain+".Before", x.context...)
	if x.fails {
		err := x.results[len(x.results)-1]
		before = jen.If(setting([]string{err}, "=", before), jen.Id(err+" != nil")).Block(returning(x.results...))
	}
	return []jen.Code{
		before, setting(x.results, "=", inner),
		call(chain+".After", slices.Concat(x.context, x.results)...), returning(x.results...),
	}
}

// siteMethods returns the methods that announcing code calls. They are on the
// event's own type, which other packages can name.
func (x *eventWriter) siteMethods() []jen.Code {
	site, chain, index := x.fresh("site"), x.fresh("chain"), x.fresh("i")
	siteParam, chainType := site+" *"+x.impl("Site"), "*"+x.chainT
	method := func(receiver, name, what string, params, results []string, body ...jen.Code) jen.Code {
		return doc("%s %s.\nOnly generated code calls it.", name, what).
			Func().Params(jen.Id(receiver + x.self)).Id(name).Add(signature(params, results)).Block(body...)
	}
	var cases []jen.Code
	for i, name := range x.context {
		cases = append(cases, jen.Case(jen.Lit(i)).Block(returning(name)))
	}
	values := []jen.Code{returning("nil")}
	if len(cases) > 0 {
		values = slices.Insert(values, 0, jen.Code(jen.Switch(jen.Id(index)).Block(cases...)))
	}
	withSite, results := append([]string{siteParam}, x.contextParams()...), declare(x.results, x.resultTypes)
	run := call(x.block+".PtolemyRun", x.context...)
	return []jen.Code{
		method("", "PtolemyChain", "returns a site's memoized chain, or nil", []string{siteParam}, []string{chainType},
			jen.List(jen.Id(chain), jen.Id("_")).Op(":=").Add(call(site+".Chain")).Assert(jen.Id(chainType)),
			returning(chain)),
		method("", "PtolemyResolve", "returns the chain for one announcement", withSite, []string{chainType},
			jen.Return(jen.Id(x.impl("Resolve")).Call(jen.Id(site), jen.Id(x.self+"(nil)"),
				function([]string{index + " " + x.impl("Index")}, []string{x.impl("Value")}, values...)).Assert(jen.Id(chainType)))),
		method(x.block+" ", "PtolemyRun", "runs a block, which is empty if nil", x.contextParams(), results,
			jen.If(jen.Id(x.block+" != nil")).Block(setting(x.results, "=", call(x.block, x.context...))),
			returning(x.results...)),
		method(x.block+" ", "PtolemyAnnounce", "announces around a block", withSite, results, append([]jen.Code{
			jen.Id(chain).Op(":=").Add(call(x.block+".PtolemyChain", site)),
			jen.If(jen.Id(chain + " == nil")).Block(jen.Id(chain).Op("=").Add(call(x.block+".PtolemyResolve", append([]string{site}, x.context...)...))),
			jen.If(call(chain+".Wraps")).Block(
				setting(x.results, "=", call(chain+".Run", append([]string{x.block}, x.context...)...)),
				jen.Return(code(x.results...)...)),
		}, x.between(chain, run)...)...),
	}
}

// unbox returns expressions for the elements of a boxed slice.
func (w *typeWriter) unbox(slice string, typs []string) []string {
	out := make([]string, len(typs))
	for i, typ := range typs {
		out[i] = fmt.Sprintf("%s[%s](%s[%d])", w.impl("As"), typ, slice, i)
	}
	return out
}

func (w *typeWriter) box(values []string) string {
	return w.impl("Values") + "{" + list(values...) + "}"
}

// describe returns the method that gives the registry the event's typed code.
func (x *eventWriter) describe(parent string) jen.Code {
	steps, chain, advice, values, boxed := x.fresh("steps"), x.fresh("made"), x.fresh("advice"), x.fresh("values"), x.fresh("results")
	when, _, _ := x.funcTypes()
	valuesParam, valuesType := values+" "+x.impl("Values"), []string{x.impl("Values")}
	unboxed := x.unbox(values, x.contextTypes)
	var keep []string
	if len(x.results) > 0 {
		keep = []string{boxed}
	}
	fields := []jen.Code{
		field("New", function([]string{steps + " " + x.impl("Chain") + x.handlerTypes()}, []string{x.impl("Value"), when},
			jen.Id(chain).Op(":=").Id("&"+x.chainT+"{"+steps+"}"),
			returning(chain, chain+".around"))),
		field("Block", function(x.handlerParams(), x.resultTypes, giving(x.results, call(x.next+"."+x.block+".PtolemyRun", x.context...)))),
		field("Box", function([]string{advice + " " + x.impl("Advice")}, []string{when},
			jen.Return(function(x.handlerParams(), x.resultTypes,
				setting(keep, ":=", jen.Id(advice).Call(jen.Id(x.box(x.context)), function([]string{valuesParam}, valuesType,
					setting(x.results, ":=", call(x.next+".Invoke", pick(unboxed, x.replaceable)...)),
					returning(x.box(x.results))))),
				returning(x.unbox(boxed, x.resultTypes)...))))),
		field("Run", function([]string{x.link + " " + x.linkType(), valuesParam}, valuesType,
			jen.Id(chain).Op(":=").Id(x.chainT+"{}"),
			jen.Id(chain+".First").Op("=").Id(x.link),
			setting(x.results, ":=", call(chain+".Run", append([]string{"nil"}, unboxed...)...)),
			returning(x.box(x.results)))),
		field("Unroll", x.unroll()),
		field("Bare", x.bare()),
	}
	if parent == "" {
		parent = "nil"
	} else {
		fields = append(fields, x.inherits()...)
	}
	glue := literal(x.impl("Glue")+x.handlerTypes(), fields...)
	return doc("%s describes %s to the registry.\nOnly that calls it.", model.EventMethod, x.name).
		Func().Params(jen.Id(x.self)).Id(model.EventMethod).Params().Id(x.impl("Description")).
		Block(jen.Return(glue.Dot("Describe").Call(jen.Id("&"+x.gate), jen.Id(parent))))
}

// unroll returns the function that makes one after handler of many. Its loop
// makes four calls a turn, because the jump back costs half as much as a call.
func (x *eventWriter) unroll() jen.Code {
	names := maps.Clone(x.namer)
	fours, four, rest, one := names.fresh("fours"), names.fresh("four"), names.fresh("rest"), names.fresh("one")
	args := slices.Concat(x.context, x.results)
	var calls []jen.Code
	for i := range 4 {
		calls = append(calls, call(fmt.Sprintf("%s[%d]", four, i), args...))
	}
	_, _, afterType := x.funcTypes()
	return function([]string{fours + " []*[4]" + afterType, rest + " []" + afterType}, []string{afterType},
		jen.Return(function(slices.Concat(x.contextParams(), declare(x.results, x.resultTypes)), nil,
			each(four, fours, calls...), each(one, rest, call(one, args...)))))
}

// bare returns the function that fits a handler with no parameters to the event.
func (x *eventWriter) bare() jen.Code {
	_, before, after := x.funcTypes()
	names := maps.Clone(x.namer)
	f, first, last := names.fresh("f"), names.fresh("first"), names.fresh("last")
	dropping := "_ = " + f + "()"
	checking := dropping
	if x.fails {
		checking = "return " + f + "()"
	}
	return function([]string{f + " func() " + x.impl("Error")}, []string{before, after},
		jen.Id(first+" := "+before).Block(jen.Id(checking)),
		jen.Id(last+" := "+after).Block(jen.Id(dropping)),
		returning(first, last))
}

// inherits returns the glue's fields that fit the parent's handlers to the event.
func (x *eventWriter) inherits() []jen.Code {
	parentTypes, _ := x.eventTypes(*x.Parent)
	own := x.Own().Context()
	passed := mapSlice(x.Parent.Context(), func(v *types.Var) string {
		return x.context[slices.IndexFunc(own, func(w *types.Var) bool { return w.Name() == v.Name() })]
	})
	parent := x.typ(x.Parent.Type)
	names := maps.Clone(x.namer)
	handler, typed := names.fresh("handler"), names.fresh("typed")
	// The parent's handler takes the given results, and gives the others.
	fit := func(name, ownType string, results, takes, gives []string) jen.Code {
		parentGives, run := gives, call(typed, slices.Concat(passed, results)...)
		body := []jen.Code{giving(gives, run)}
		if len(gives) > 0 && !x.Parent.CanFail() {
			// The parent's last result is a type parameter, so its before handlers give nothing.
			parentGives, body = nil, []jen.Code{run, returning("nil")}
		}
		parentType := "func(" + list(slices.Concat(parentTypes, takes)...) + ")" + resultList(parentGives)
		return field(name, function([]string{handler + " " + x.impl("Value")}, []string{ownType},
			jen.Id(typed).Op(":=").Id(handler).Assert(jen.Id(parentType)),
			jen.Return(function(slices.Concat(x.contextParams(), declare(results, takes)), gives, body...))))
	}
	// The parent's chain runs the rest of this one as its block, whose
	// parameters hide the variables that they replace.
	replaced := slices.Clone(passed)
	for i, replace := range x.Parent.Replace {
		if !replace {
			replaced[i] = "_"
		}
	}
	results := resultList(x.resultTypes)
	block := "interface{ PtolemyRun(" + list(parentTypes...) + ")" + results + " }"
	chain := "interface{ Run(" + list(append([]string{block}, parentTypes...)...) + ")" + results + " }"
	rest := function(declare(replaced, parentTypes), x.resultTypes, giving(x.results, call(x.next+".Invoke", pick(x.context, x.replaceable)...)))
	run := jen.Id(typed).Dot("Run").Call(append([]jen.Code{jen.Id(parent).Call(rest)}, code(passed...)...)...)
	when, before, after := x.funcTypes()
	return []jen.Code{
		field("When", function([]string{handler + " " + x.impl("Value")}, []string{when},
			jen.Id(typed).Op(":=").Id(handler).Assert(jen.Id(chain)),
			jen.Return(function(x.handlerParams(), x.resultTypes, giving(x.results, run))))),
		fit("Before", before, nil, nil, x.beforeResults()),
		fit("After", after, x.results, x.resultTypes, nil),
	}
}
