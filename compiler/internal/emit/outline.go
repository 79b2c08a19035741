package emit

import (
	"cmp"
	"fmt"
	"go/ast"
	"go/types"
	"slices"

	"github.com/ptolemygo/ptolemygo/compiler/internal/lower"
)

// outline returns the package-level declarations of a site: the function that
// announces, the frame that carries the block down a chain, and the block.
func (g *glue) outline(block string) []string {
	at := fmt.Sprintf("%s:%d", g.r.src.Name(), g.r.line(g.Pos))
	if g.Block != nil {
		defer g.r.standAt(sitePos(g.Site))()
	}
	return []string{
		fmt.Sprintf("// %s announces %s at %s.\n%s", g.name("announce"), g.Event.Name(), at, g.announceFunc()),
		fmt.Sprintf("// %s carries the block at %s down a chain of handlers.\n%s", g.name("frame"), at, g.frameType()),
		g.frameMethod(),
		block,
	}
}

func (g *glue) varName(c *lower.Capture) string { return g.r.nameAt(c.Var) }

func (g *glue) varType(c *lower.Capture) string { return g.r.typ(c.Var.Type()) }

// home returns the parameter that says where a loaned variable is on the heap.
func (g *glue) home(c *lower.Capture) string { return g.r.local("home", c.Var.Name()+"Home") }

func (g *glue) lends() bool {
	return slices.ContainsFunc(g.Captures, func(c *lower.Capture) bool { return c.Mode == lower.Lent || c.Mode == lower.Loaned })
}

// fields returns the captures that the frame holds.
func (g *glue) fields() []*lower.Capture {
	return slices.DeleteFunc(slices.Clone(g.Captures), func(c *lower.Capture) bool { return c.Context >= 0 })
}

// frameIsValue reports whether the frame goes in an interface without allocating.
func (g *glue) frameIsValue() bool {
	fields := g.fields()
	if g.TracksExit() || g.Scope != nil && len(fields) > 0 {
		return false
	}
	return len(fields) == 0 || len(fields) == 1 && fields[0].FitsInterface()
}

func (g *glue) announceFunc() string {
	params := []string{g.scopeParam()}
	args := []string{g.r.scopeName(g.Scope)}
	for _, c := range g.Captures {
		name, typ := g.varName(c), g.varType(c)
		if c.Mode > lower.Owned {
			typ = "*" + typ
		}
		params = append(params, name+" "+typ)
		if c.Mode == lower.Owned {
			name = "&" + name
		}
		args = append(args, name)
		home := g.r.builtin("nil")
		if c.Mode == lower.Loaned {
			home = g.home(c)
			params = append(params, home+" "+typ)
		}
		if c.Relent {
			args = append(args, home)
		}
	}
	var code lines
	for i, v := range g.context() {
		if v.from == nil {
			params = append(params, v.name+" "+v.typ)
		} else if !g.isSame(i) {
			code.addf("var %s %s = %s", v.name, v.typ, g.varName(v.from))
		}
	}

	chain, values := g.r.local("chain", "chain"), list(g.valueNames()...)
	code.addf("%s := %s.PtolemyChain(%s)", chain, g.event.value, g.site())
	code.addf("if %s == %s {\n%[1]s = %[3]s.PtolemyResolve(%s)\n}", chain, g.r.builtin("nil"), g.event.value, list(g.site(), values))
	code.addf("if %s.Wraps() {\n%s\n}", chain, g.wrapped(chain))

	before := chain + ".Before(" + values + ")"
	if g.Event.CanFail() {
		before = fmt.Sprintf("if %s = %s; %[1]s != %[3]s {\nreturn %s\n}", g.results[len(g.results)-1], before, g.r.builtin("nil"), list(g.outputs()...))
	}
	code.add(before, g.runBlock(g.instance("block"), args))
	if g.Final && g.givesExit() {
		code.addf("%s = %s", g.exit, g.r.impl("Return"))
	}
	code.addf("%s.After(%s)", chain, list(values, list(g.eventResults()...)))
	if outputs := g.outputs(); len(outputs) > 0 {
		code.add("return " + list(outputs...))
	}
	return fmt.Sprintf("func %s%s(%s)%s {\n%s\n}", g.name("announce"), g.typeParams(), list(params...), resultList(g.declared(g.outputs())), code)
}

// wrapped returns the statements that hand the block to a chain.
func (g *glue) wrapped(chain string) lines {
	var fields []string
	var loans, copyBack lines
	if scope := g.r.scopeName(g.Scope); scope != "" {
		fields = append(fields, scope+": "+scope)
	}
	for _, c := range g.fields() {
		switch name := g.varName(c); c.Mode {
		case lower.Lent:
			fields = append(fields, name+": *"+name)
			copyBack.addf("*%s = %s", name, g.field(name))
		case lower.Loaned:
			loans.addf("%s.Take(%s, %s)", g.field(name), name, g.home(c))
			copyBack.addf("%s.Repay(%s)", g.field(name), name)
		default:
			fields = append(fields, name+": "+name)
		}
	}
	frame := g.instance("frame") + "{" + list(fields...) + "}"
	if !g.frameIsValue() {
		frame = "&" + frame
	}
	var code lines
	if g.lends() || g.TracksExit() {
		code.add(g.frame + " := " + frame)
		frame = g.frame
	}
	code.add(loans...)
	code.add(g.settle(copyBack))
	run := chain + ".Run(" + list(frame, list(g.valueNames()...)) + ")"
	if len(g.eventResults()) > 0 && !g.TracksExit() {
		return append(code, "return "+run)
	}
	code.add(assign(g.eventResults(), "=", run))
	return append(code, g.collect()...)
}

func (g *glue) frameType() string {
	var fields lines
	fields.add(g.scopeParam())
	for _, c := range g.fields() {
		typ := g.varType(c)
		switch c.Mode {
		case lower.Shared:
			typ = "*" + typ
		case lower.Loaned:
			typ = g.r.impl("Loan") + "[" + typ + "]"
		}
		fields.add(g.varName(c) + " " + typ)
	}
	fields.add(g.bookkeeping(g.lends())...)
	if len(fields) == 0 {
		return fmt.Sprintf("type %s%s struct{}", g.name("frame"), g.typeParams())
	}
	return fmt.Sprintf("type %s%s struct {\n%s\n}", g.name("frame"), g.typeParams(), fields)
}

func (g *glue) frameMethod() string {
	var args []string
	if g.Scope != nil {
		args = append(args, g.field(g.r.scopeName(g.Scope)))
	}
	for _, c := range g.Captures {
		arg := g.field(g.varName(c))
		switch {
		case c.Context >= 0 && g.isSame(c.Context):
			arg = g.context()[c.Context].name
		case c.Context >= 0:
			arg = g.context()[c.Context].name + ".(" + g.varType(c) + ")"
		case c.Mode == lower.Owned || c.Mode == lower.Lent:
			arg = "&" + arg
		case c.Mode == lower.Loaned:
			arg += ".Home"
		}
		if args = append(args, arg); c.Relent {
			args = append(args, arg)
		}
	}
	receiver := g.instance("frame")
	if !g.frameIsValue() {
		receiver = "*" + receiver
	}
	return fmt.Sprintf("func (%s %s) PtolemyRun%s", g.frame, receiver, g.runFunc(g.instance("block"), args, g.lends()))
}

// blockHead returns the block function up to its parameters, with those for
// the captures.
func (g *glue) blockHead() (head string, params []string) {
	params = []string{g.scopeParam()}
	for _, c := range g.Captures {
		typ := g.varType(c)
		if c.IsPointer() {
			typ = "*" + typ
		}
		if params = append(params, g.varName(c)+" "+typ); c.Relent {
			params = append(params, g.home(c)+" "+typ)
		}
	}
	return fmt.Sprintf("// %s is the block at %s:%d, for when it has handlers.\nfunc %[1]s%[4]s",
		g.name("block"), g.r.src.Name(), g.r.line(g.Pos), g.typeParams()), params
}

// blockFunc returns the moved copy of a site's block, as a declaration.
func (r *rewriter) blockFunc(s *lower.Site) string {
	defer r.standAt(sitePos(s))()
	g := r.siteGlue(s)
	in := &region{site: s, vars: map[*types.Var]spelling{}}
	for _, c := range s.Captures {
		if c.IsPointer() {
			spelled := spelling{name: g.varName(c), pointer: true}
			if c.Relent {
				spelled.home = g.home(c)
			}
			in.vars[c.Var] = spelled
		}
	}
	head, params := g.blockHead()
	return r.pinned(s.Block.Syntax.Pos(), head+r.movedBlock(g, params, in))
}

// movedBlock returns the signature and body of a moved copy.
func (r *rewriter) movedBlock(g *glue, params []string, in *region) string {
	var results []string
	var start lines
	switch {
	case g.HasValues():
		results, start = r.blockResults(g, in)
		if !g.Final {
			how := r.local("exit parameter", "how")
			params = append(params, how+" *"+r.impl("Exit"))
			start.addf("*%s = %s", how, r.impl("Return"))
		}
	case g.TracksExit():
		results, in.bare = []string{r.impl("Exit")}, r.impl("End")
		if g.Returns {
			in.bare = r.impl("Return")
		}
	}
	for _, decl := range g.Consts {
		if !g.InPlace {
			start.add(r.rewrite(decl, &region{}))
		}
	}

	block := g.Block.Syntax
	var body string
	switch {
	case g.Stmt == nil && len(g.Children) > 0 && g.Children[0].Stmt == nil:
		body = "\n" + r.wholeSite(g.Children[0], in) + "\n"
	case g.Stmt != nil && r.redeclares(g):
		body = "\n" + r.rewrite(block, in) + "\n"
	default:
		body = r.rewriteInside(block, in)
	}
	if in.setterUsed {
		start.add(r.setter(g, in))
	}
	if g.Falls && g.TracksExit() {
		body += ";" + r.pinned(block.Rbrace, r.leave(g.Site, r.impl("End"))) + "\n"
	}
	if len(start) > 0 {
		body = "\n" + start.String() + "; " + body
	}
	return fmt.Sprintf("(%s)%s {%s%s", list(params...), resultList(results), body, r.copied(r.offset(block.Rbrace), r.offset(block.End())))
}

// redeclares reports whether the block declares a name that its moved copy has
// as a parameter, a type parameter, a result or a repeated constant.
func (r *rewriter) redeclares(g *glue) bool {
	scope := r.Info.Scopes[g.Block.Syntax]
	declares := func(v *types.Var) bool { return scope.Lookup(v.Name()) != nil }
	return len(g.Consts) > 0 || slices.ContainsFunc(lower.TypeParams(r.decl), func(tp *types.TypeParam) bool { return scope.Lookup(tp.Obj().Name()) != nil }) ||
		slices.ContainsFunc(slices.Collect(g.Results.Variables()), declares) ||
		slices.ContainsFunc(g.Captures, func(c *lower.Capture) bool { return declares(c.Var) })
}

// blockResults returns the results of a moved copy, and the statements that
// open it. It tells the region how to return.
func (r *rewriter) blockResults(g *glue, in *region) (results []string, start lines) {
	typs := g.resultTypes()
	if g.Final && g.Results.At(0).Name() == "" && !g.NamesResults {
		return typs, nil
	}
	defers := len(g.Block.Defers) > 0
	var names, values, outside, variables []string
	for i := range g.Results.Len() {
		v := g.Results.At(i)
		name, value := "_", ""
		switch {
		case g.Own[v] && (g.Block.Whole || slices.Contains(g.Needs, types.Object(v))):
			name = r.nameAt(v)
		case g.Capture(v) != nil:
			if value = r.value(v, in); defers {
				name = r.local("block result", fmt.Sprint("result", i))
				outside, variables = append(outside, name), append(variables, value)
			}
		case hasBareReturn(g):
			name = r.local("block result", fmt.Sprint("result", i))
		}
		names, values = append(names, name), append(values, cmp.Or(value, name))
	}
	if len(outside) > 0 {
		// Deferred calls see and change the variables, so those have the last word.
		start.addf("defer func() { %s }()", assign(outside, "=", list(variables...)))
		in.setter = r.local("setter", "setResults")
	} else if !slices.Equal(names, values) {
		in.bare = list(values...)
	}
	return declare(names, typs), start
}

func hasBareReturn(g *glue) bool {
	return slices.ContainsFunc(g.Block.Returns, func(s *ast.ReturnStmt) bool { return len(s.Results) == 0 })
}

// setter returns the function that assigns the result variables, as return
// does, for the block's deferred calls to see.
func (r *rewriter) setter(g *glue, in *region) string {
	var code lines
	for i, name := range g.results {
		if v := g.Results.At(i); g.Capture(v) != nil {
			code.addf("%s = %s", r.value(v, in), name)
		}
	}
	return fmt.Sprintf("%s := func(%s)%s {\n%s\nreturn %s\n}",
		in.setter, list(g.declared(g.results)...), resultList(g.resultTypes()), code, list(g.results...))
}
