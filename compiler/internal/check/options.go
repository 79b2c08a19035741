package check

import (
	"go/ast"
	"go/token"
	"go/types"
	"slices"

	"golang.org/x/tools/go/types/typeutil"

	"github.com/ptolemygo/ptolemygo/compiler/internal/model"
	"github.com/ptolemygo/ptolemygo/compiler/internal/pointcut"
	"github.com/ptolemygo/ptolemygo/compiler/internal/source"
)

// This file warns of a For or With under which no handler can ever run.

// A registration is a call that puts handlers in force, as far as its source shows them.
type registration struct {
	what      string // for a message
	pointcuts []*model.Pointcut
	scoped    bool // it is made by With
}

// checkWith checks a call of ptolemy.With, whose name is at pos.
func (w *walker) checkWith(call *ast.CallExpr, pos token.Pos) {
	if r, ok := w.registrationOf(call); ok && !w.mayRun(r, nil) {
		w.warnings.Warnf(pos, "%s never runs under With: a scope travels in a context.Context, "+
			"and its events have none; add ctx context.Context to one, or use Register", r.what)
	}
}

// checkFor checks a call of ptolemy.For that is an argument of another call.
func (w *walker) checkFor(option, call *ast.CallExpr) {
	r, ok := w.registrationOf(call)
	if !ok || len(option.Args) != 1 || !w.mayRun(r, nil) {
		return
	}
	if subject := w.Info.TypeOf(option.Args[0]); !model.HasUnknown(subject) && !w.mayRun(r, subject) {
		w.warnings.Warnf(option.Pos(), "%s never runs under this For: the subject is an event's first variable "+
			"other than a context, and in none of its events can that be a pointer of type %s",
			r.what, w.describe(subject))
	}
}

// registrationOf returns what a call registers, if all its pointcuts are known.
func (w *walker) registrationOf(call *ast.CallExpr) (r registration, ok bool) {
	fn := typeutil.Callee(w.Info, call)
	event := model.Ref{Event: model.EventOfAPI(fn, w.Event)}
	switch {
	case event.Event != nil:
		event = event.Own()
	case !model.IsRuntimeFunc(fn) || len(call.Args) == 0:
	case fn.Name() == "Register":
		return w.observer(call.Args[0])
	case fn.Name() == "With" && len(call.Args) > 1:
		r, ok = w.observer(call.Args[1])
		r.scoped = true
		return r, ok
	default: // Advise(On[E](), ...) and its kin
		if on, ok := ast.Unparen(call.Args[0]).(*ast.CallExpr); ok {
			event = model.EventOfOn(w.Info, nameOf(on.Fun), w.Event)
		}
	}
	if event.Event == nil {
		return r, false
	}
	return registration{what: "this handler of " + w.name(event), pointcuts: []*model.Pointcut{{Event: event}}}, true
}

// observer returns the registration of an observer, if all its pointcuts are known.
func (w *walker) observer(arg ast.Expr) (r registration, ok bool) {
	t := w.Info.TypeOf(arg)
	if _, isTuple := t.(*types.Tuple); model.HasUnknown(t) || isTuple {
		return r, false
	}
	h := w.handlersOf(t, nil)
	if !h.found || h.unsure {
		return r, false
	}
	r.what = "the observer " + w.describe(t)
	for _, owner := range h.owners {
		// Export data has no pointcuts.
		home := w.packages[owner.Pkg()]
		if home == nil {
			return r, false
		}
		for _, handler := range home.Index.Handlers[owner.Name()] {
			r.pointcuts = append(r.pointcuts, home.pointcutsOf(handler)...)
		}
	}
	return r, !slices.Contains(r.pointcuts, nil)
}

// pointcutsOf resolves the pointcuts of a method. One is nil if it has an error,
// which is reported elsewhere, or if the method is for another platform.
func (p *pkg) pointcutsOf(h source.Handler) (list []*model.Pointcut) {
	fn, built := p.Info.Defs[h.Decl.Name].(*types.Func)
	for _, decl := range h.File.Directives().Funcs {
		if decl.Decl != h.Decl {
			continue
		}
		for _, d := range decl.Bindings {
			if !built || d.Broken {
				return []*model.Pointcut{nil}
			}
			typeParams := slices.Collect(fn.Signature().RecvTypeParams().TypeParams())
			list = append(list, resolver{p.quiet(), h.File, typeParams}.pointcut(d.Expr))
		}
	}
	return list
}

// mayRun reports whether some handler of a registration could run, for a
// subject of the given type if that is not nil.
func (c *Checker) mayRun(r registration, subject types.Type) bool {
	return slices.ContainsFunc(r.pointcuts, func(pc *model.Pointcut) bool {
		return (subject == nil || pointcut.MayBeAbout(pc, subject)) &&
			(!r.scoped || pointcut.MayHaveContext(pc, c.children()))
	})
}

// children returns the events of the added packages that extend another. It goes in
// source order, since the order of resolving decides which event of a cycle has the error.
func (c *Checker) children() (events []*model.Event) {
	for _, p := range c.added {
		for decl := range p.eventDecls {
			if decl.Directive.Extends == nil {
				continue
			}
			if e := p.declaredEvent(decl); e != nil && !e.Broken {
				events = append(events, e)
			}
		}
	}
	return events
}
