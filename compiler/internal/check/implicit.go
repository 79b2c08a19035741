package check

import (
	"fmt"
	"go/ast"
	"go/token"
	"go/types"
	"slices"
	"strings"

	"github.com/ptolemygo/ptolemygo/compiler/internal/directive"
	"github.com/ptolemygo/ptolemygo/compiler/internal/flow"
	"github.com/ptolemygo/ptolemygo/compiler/internal/model"
	"github.com/ptolemygo/ptolemygo/compiler/internal/pointcut"
	"github.com/ptolemygo/ptolemygo/compiler/internal/source"
)

// An implicit is an event that says where it is announced.
type implicit struct {
	*model.Event
	home  *pkg
	used  map[*model.Pattern]bool           // it has matched a site
	unfit map[*model.Pattern]model.Omission // a match that fits left out
	// linked has whether a package's program or tests contain the event.
	linked map[*pkg]bool
}

// Weave makes later calls of Check add the implicit announcements of the
// events in the given packages.
func (c *Checker) Weave(packages []*types.Package) {
	for _, types := range packages {
		p := c.packages[types]
		for decl := range p.eventDecls {
			if e := p.declaredEvent(decl); e != nil && len(decl.At) > 0 && !e.Broken {
				c.implicit = append(c.implicit, &implicit{
					Event: e, home: p, linked: map[*pkg]bool{},
					used: map[*model.Pattern]bool{}, unfit: map[*model.Pattern]model.Omission{},
				})
			}
		}
	}
}

// eventDecls yields the package's declarations of events, in source order.
func (p *pkg) eventDecls(yield func(*directive.EventDecl) bool) {
	for _, f := range p.Files {
		for _, decl := range f.Directives().Events {
			if !yield(decl) {
				return
			}
		}
	}
}

func (p *pkg) declaredEvent(decl *directive.EventDecl) *model.Event {
	if obj, ok := p.Info.Defs[decl.Spec.Name].(*types.TypeName); ok {
		return p.event(obj)
	}
	return nil
}

// A candidate is a call or an execution that a pattern may match.
type candidate struct {
	pointcut.Target
	pos token.Pos
	// whyUnfit says why it could not announce an event, or returns "".
	whyUnfit func(*implicit) string
}

// match returns the first of the event's patterns that matches, or nil. It
// records the candidate if only fits has left it out.
func (w *walker) match(im *implicit, c candidate) (first *model.Pattern) {
	// The runtime must not announce, even when it is in a main module.
	if source.IsRuntime(w.Place.Package) {
		return nil
	}
	fitting, unfitting := c.Target, c.Target
	fitting.Fits = true
	var omission model.Omission
	for _, p := range slices.Backward(im.At) {
		// Whether it fits is costly to learn, so that is asked only where it decides.
		matched, anyway := w.matcher.Matches(p, fitting), w.matcher.Matches(p, unfitting)
		if matched && w.unresolvedIn(c.Names[0].Signature()) {
			im.used[p] = true // nothing can be said of it, and the build fails anyway
			continue
		}
		if matched != anyway && w.meets(im) {
			if why := c.whyUnfit(im); why != "" {
				if matched {
					omission = c.omission(im, why)
					im.unfit[p] = omission
				}
				matched = anyway
			}
		}
		if matched {
			im.used[p], first = true, p
		}
	}
	if first == nil && omission.Event != nil {
		w.omitted = append(w.omitted, omission)
	}
	return first
}

// omit records a candidate that can announce nothing, for each event whose patterns name it.
func (w *walker) omit(c candidate, why string) {
	c.Fits = true
	matches := func(p *model.Pattern) bool { return w.matcher.Matches(p, c.Target) }
	for _, im := range w.implicit {
		if !source.IsRuntime(w.Place.Package) && slices.ContainsFunc(im.At, matches) && w.meets(im) {
			w.omitted = append(w.omitted, c.omission(im, why))
		}
	}
}

// omission returns the record that a candidate is left out.
func (c candidate) omission(im *implicit, why string) model.Omission {
	if rest, ok := strings.CutPrefix(why, "that "); ok {
		why = "it " + rest // an error says "matches f, but that has..."
	}
	return model.Omission{Event: im.Event, Pos: c.pos, Func: c.Names[0].String(), Reason: why}
}

// bind works out how a function supplies an event, or says why it cannot.
func (w *walker) bind(im *implicit, inputs []*types.Var, results *types.Tuple) (*model.CallSite, string) {
	site, home := &model.CallSite{Proxy: !w.canName(im)}, im.home
	for _, v := range im.Own().Context() {
		i := slices.Index(model.Names(inputs), v.Name())
		if i < 0 {
			named := slices.DeleteFunc(model.Names(inputs), func(name string) bool { return name == "" })
			if len(named) == 0 {
				return nil, "that has no parameter " + v.Name()
			}
			return nil, fmt.Sprintf("that has no parameter %s, only (%s)", v.Name(), strings.Join(named, ", "))
		}
		site.Args = append(site.Args, i)
	}
	var problem string
	site.Event, problem = home.supply(im.Own(), pick(inputs, site.Args), results)
	if problem != "" {
		return nil, problem
	}
	if problem := w.mismatchWithC(site.Event, pick(inputs, site.Args), results); problem != "" {
		return nil, problem
	}
	site.Rule, problem = home.rule(site.Event, results, &flow.Block{Whole: true})
	if problem != "" {
		return nil, fmt.Sprintf("that returns %s, and %s %s",
			home.describeResults(results), im.Obj.Name(), home.describeResults(site.Event.Signature().Results()))
	}
	if site.Proxy && im.TypeParams().Len() > 0 {
		if why := w.cannotCopy(im); why != "" {
			return nil, fmt.Sprintf("the matched package cannot import %s, which is generic and %s: "+
				"move it to a package that can be imported", im.Name(), why)
		}
	}
	return site, ""
}

// bindBody is bind for the execution of the current function.
func (w *walker) bindBody(im *implicit) (*model.CallSite, string) {
	site, problem := w.bind(im, inputsOf(w.Func.Signature()), w.Func.Signature().Results())
	// For items []T, a parameter whose type is defined as []hidden gives T = hidden.
	if problem == "" && slices.ContainsFunc(model.Parts(site.Event.Type), w.unwritable) {
		return nil, "that gives " + im.Obj.Name() + " a type argument which its package cannot write"
	}
	return site, problem
}

func pick(vars []*types.Var, indexes []int) (picked []*types.Var) {
	for _, i := range indexes {
		picked = append(picked, vars[i])
	}
	return picked
}

// refuse reports a pattern whose match cannot supply the event.
func (w *walker) refuse(im *implicit, p *model.Pattern, c candidate, problem string) {
	im.home.errs.Addf(p.Pos, "this pattern matches %s, but %s; narrow the pattern, add && fits, or change the event",
		c.Names[0], problem).See(c.pos, "the match")
	w.blocked = append(w.blocked, im.home.Types)
}

// weaveExecution adds the implicit sites around a function's body.
func (w *walker) weaveExecution(fn *ast.FuncDecl) {
	if len(w.implicit) == 0 || fn.Name.Name == "_" {
		return
	}
	c := candidate{
		Target:   pointcut.Target{Kind: model.OpExecution, Names: []pointcut.Function{{Func: w.Func}}, Place: w.Place},
		pos:      fn.Name.Pos(),
		whyUnfit: func(im *implicit) string { return w.whyBodyUnfit(im, fn) },
	}
	if fn.Body == nil {
		w.omit(c, "it has no body")
		return
	}
	for _, im := range w.implicit {
		p := w.match(im, c)
		if p == nil || !w.meets(im) || !w.roomToNest(fn.Pos()) {
			continue
		}
		if tracerMarks(im.Event) {
			w.tellTracer(im.Event, fn)
			continue
		}
		bound, problem := w.bindBody(im)
		if problem != "" {
			w.refuse(im, p, c, problem)
			continue
		}
		known := len(w.errs)
		site := w.bodySite(fn, bound.Event, pick(inputsOf(w.Func.Signature()), bound.Args), fn.Pos())
		site.Proxy = bound.Proxy
		w.checkSite(site)
		// Nothing in the function says that it announces, and the event's package must fail too.
		for _, d := range w.errs[known:] {
			d.See(p.Pos, "this pattern announces the body of %s; to leave it out, %s",
				w.Func.Name(), excluding(p, w.Func))
			if im.home != w.pkg {
				im.home.errs = append(im.home.errs, d)
			}
		}
	}
}

// whyBodyUnfit says why a function's body could not announce an event, or returns
// "". It runs the very checks that weaveExecution does, so the two cannot disagree.
func (w *walker) whyBodyUnfit(im *implicit, fn *ast.FuncDecl) string {
	bound, problem := w.bindBody(im)
	if problem != "" {
		return problem
	}
	trial := &walker{pkg: w.quiet(), Decl: w.Decl, file: w.file}
	trial.bodySite(fn, bound.Event, pick(inputsOf(w.Func.Signature()), bound.Args), fn.Pos())
	if len(trial.errs) == 0 {
		return ""
	}
	cause, _, _ := strings.Cut(trial.errs[0].Message, ": ") // the rest is advice
	return cause
}

// excluding says how to make a pattern leave out the execution of a function.
func excluding(p *model.Pattern, fn *types.Func) string {
	advice := fmt.Sprintf("add && !execution(%q)", pointcut.Function{Func: fn}.FullName())
	if p.Op == model.OpOr {
		return "put the pattern in parentheses and " + advice
	}
	return advice
}
