package emit

import (
	"fmt"
	"go/types"
	"slices"
	"strconv"

	"github.com/ptolemygo/ptolemygo/compiler/internal/lower"
	"github.com/ptolemygo/ptolemygo/compiler/internal/model"
)

// A glue writes the code between a site and its moved block.
type glue struct {
	*lower.Site
	r     *rewriter
	stem  string
	event eventText

	values []contextValue
	// results are the variables for the function's results, and resultTypes their types.
	results     []string
	resultTypes func() []string
	exit, frame string

	// extraTypeArgs are type parameters, with no constraint, besides the declaration's.
	extraTypeArgs []string
}

// A contextValue is a context variable as the glue holds it.
type contextValue struct {
	name, typ string
	// from is the capture that gives its value. If nil, the site passes it.
	from *lower.Capture
}

// siteGlue returns the glue of a site in the source.
func (r *rewriter) siteGlue(s *lower.Site) *glue {
	defer r.standAt(sitePos(s))()
	g := r.newGlue(s, r.order[s])
	g.resultTypes = func() []string { return r.resultTypes(s.Func.Type) }
	return g
}

func (r *rewriter) newGlue(s *lower.Site, stem string) *glue {
	g := &glue{
		Site: s, r: r, stem: stem, exit: r.local("exit", "exit"), frame: r.local("frame", "frame"),
	}
	for i := range s.Results.Len() {
		if i == s.Results.Len()-1 && model.EndsInError(s.Results) {
			g.results = append(g.results, r.local("result", "err"))
		} else {
			g.results = append(g.results, r.local("result", "r"+strconv.Itoa(i)))
		}
	}
	if s.Proxy {
		g.event = r.proxy(s).text(r.typeWriter)
	} else {
		g.event = r.event(s.Event)
	}
	return g
}

// context returns the context variables. Only code that is going to be written
// asks for them, since writing a type imports its package.
func (g *glue) context() []contextValue {
	if g.values != nil {
		return g.values
	}
	var typs []string
	if g.Proxy {
		typs = g.r.proxy(g.Site).contextTypes(g.r.typeWriter)
	} else {
		typs, _ = g.r.eventTypes(g.Event)
	}
	for i, v := range g.Event.Context() {
		value := contextValue{typ: typs[i], from: g.source(i)}
		switch plain := g.Values[i].Var; {
		case value.from != nil && g.isSame(i):
			value.name = g.r.nameAt(plain)
		case plain != nil && g.Capture(plain) == nil && !g.InPlace && !g.Own[plain] &&
			!slices.ContainsFunc(g.Values[:i], func(other lower.Value) bool { return other.Var == plain }):
			value.name = g.r.nameAt(plain)
		default:
			value.name = g.r.local("value", v.Name())
		}
		g.values = append(g.values, value)
	}
	return g.values
}

// source returns the capture that already brings the i'th context value, or nil.
func (g *glue) source(i int) *lower.Capture {
	if c := g.Capture(g.Values[i].Var); c != nil && c.Mode <= lower.Owned && !g.InPlace {
		return c
	}
	return nil
}

// isSame reports whether the i'th context variable can go by the name of its source.
func (g *glue) isSame(i int) bool {
	c := g.source(i)
	if c.Mode == lower.Replaced {
		return c.Context == i
	}
	return c.Context == i && types.Identical(c.Var.Type(), g.Event.Context()[i].Type())
}

func (g *glue) valueNames() []string {
	return mapSlice(g.context(), func(v contextValue) string { return v.name })
}

func (g *glue) valueParams() []string {
	return mapSlice(g.context(), func(v contextValue) string { return v.name + " " + v.typ })
}

func (g *glue) name(part string) string { return g.r.generated(part, g.stem) }

// instance returns one of the site's parts, with its type arguments.
func (g *glue) instance(part string) string {
	names := mapSlice(lower.TypeParams(g.r.decl), func(tp *types.TypeParam) string { return g.r.typ(tp) })
	return g.name(part) + brackets(slices.Concat(names, g.extraTypeArgs))
}

// typeParams returns the declaration of the type parameters of the site's parts.
func (g *glue) typeParams() string {
	params := g.r.typeParamList(lower.TypeParams(g.r.decl))
	for _, name := range g.extraTypeArgs {
		params = append(params, name+" "+g.r.builtin("any"))
	}
	return brackets(params)
}

func (g *glue) site() string { return g.r.siteOf(g.stem, g.Scope) }

// scopeParam returns the declaration of the parameter for the site's scope, or "".
func (g *glue) scopeParam() string {
	if g.Scope == nil {
		return ""
	}
	return g.r.scopeName(g.Scope) + " *" + g.r.impl("Scope")
}

// call returns the call of the site's announce function.
func (g *glue) call(captures, values []string) string {
	args := append([]string{g.r.scopeName(g.Scope)}, captures...)
	for i, value := range values {
		if g.source(i) == nil {
			args = append(args, value)
		}
	}
	return g.instance("announce") + "(" + list(args...) + ")"
}

// givesExit reports whether the site needs to be told the exit.
func (g *glue) givesExit() bool { return g.TracksExit() && (!g.Final || len(g.Standing()) > 0) }

// eventResults returns the variables that hold the event's results.
func (g *glue) eventResults() []string { return g.results[len(g.results)-len(g.Event.Results()):] }

// kept returns the variables for the results that the block returns past the handlers.
func (g *glue) kept() []string {
	if !g.HasValues() {
		return nil
	}
	return g.results[:len(g.results)-len(g.Event.Results())]
}

// outputs returns the variables that the announce function returns.
func (g *glue) outputs() []string {
	outputs := slices.Concat(g.kept(), g.eventResults())
	if g.givesExit() {
		return slices.Insert(outputs, 0, g.exit)
	}
	return outputs
}

// recorded returns the variables that a run of the block leaves in the frame.
func (g *glue) recorded() []string {
	if !g.TracksExit() {
		return nil
	}
	return append([]string{g.exit}, g.kept()...)
}

// declared pairs variables for the exit and the results with their types.
func (g *glue) declared(names []string) []string {
	return mapSlice(names, func(name string) string {
		if name == g.exit {
			return name + " " + g.r.impl("Exit")
		}
		return name + " " + g.resultTypes()[slices.Index(g.results, name)]
	})
}

// runBlock returns the statement that calls the moved block and sets the
// variables for its exit and results.
func (g *glue) runBlock(block string, args []string) string {
	switch {
	case g.HasValues() && !g.Final:
		return assign(g.results, "=", block+"("+list(append(args, "&"+g.exit)...)+")")
	case g.HasValues():
		return assign(g.results, "=", block+"("+list(args...)+")")
	case g.TracksExit():
		return g.exit + " = " + block + "(" + list(args...) + ")"
	}
	return block + "(" + list(args...) + ")"
}

func (g *glue) field(name string) string { return g.frame + "." + name }

func (g *glue) runs() string { return g.r.local("field", "runs") }

// locked returns a statement under the frame's lock.
func (g *glue) locked(statement string) string {
	return fmt.Sprintf("%s.Lock()\n%s\n%[1]s.Unlock()", g.field(g.runs()), statement)
}

// runFunc returns the signature and body of the function through which the
// chain runs the block.
func (g *glue) runFunc(block string, args []string, lends bool) string {
	var code lines
	if lends {
		code.addf("defer %s.End()", g.field(g.runs()))
	}
	recorded := g.recorded()
	values := slices.Clone(recorded)
	if g.Final && len(values) > 0 {
		values[0], recorded = g.r.impl("Return"), recorded[1:]
	}
	for _, variable := range g.declared(recorded) {
		code.add("var " + variable)
	}
	if g.Rule == model.SameResults && len(g.results) > 0 {
		code.addf("return %s(%s)", block, list(args...))
		return fmt.Sprintf("(%s)%s {\n%s\n}", list(g.valueParams()...), resultList(g.resultTypes()), code)
	}
	code.add(g.runBlock(block, args))
	if len(values) > 0 {
		code.add(g.locked(assign(mapSlice(g.recorded(), g.field), "=", list(values...))))
	}
	if results := g.eventResults(); len(results) > 0 {
		code.add("return " + list(results...))
	}
	return fmt.Sprintf("(%s)%s {\n%s\n}", list(g.valueParams()...), resultList(g.declared(g.eventResults())), code)
}

// collect returns the statements that follow a chain which was given the block:
// they take the last run's exit from the frame, and return.
func (g *glue) collect() (code lines) {
	if recorded := g.recorded(); len(recorded) > 0 {
		if !g.givesExit() {
			code.add("var " + g.declared(recorded[:1])[0])
		}
		code.add(g.locked(assign(recorded, "=", list(mapSlice(recorded, g.field)...))))
	}
	if g.MustRun && g.TracksExit() {
		require := fmt.Sprintf("%s(%s, &%s, &%s)", g.r.impl("RequireRun"), g.exit, g.name("site"), g.event.gate)
		if g.Rule == model.ErrorOnly {
			require = fmt.Sprintf("if %s == %s {\n%s\n}", g.eventResults()[0], g.r.builtin("nil"), require)
		}
		code.add(require)
	}
	code.add("return " + list(g.outputs()...))
	return code
}

// settle returns the statement that copies lent variables back, even on a panic.
func (g *glue) settle(copyBack lines) string {
	if len(copyBack) == 0 {
		return ""
	}
	return fmt.Sprintf("defer func() {\nif %s.Ended() {\n%s\n}\n}()", g.field(g.runs()), copyBack)
}

// bookkeeping returns the frame's fields other than the variables.
func (g *glue) bookkeeping(lends bool) []string {
	if !lends && !g.TracksExit() {
		return nil
	}
	return append([]string{g.runs() + " " + g.r.impl("Runs")}, g.declared(g.recorded())...)
}
