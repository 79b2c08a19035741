// Package check verifies a package's use of the language, and builds its
// model. The compiler and the analyzer share it.
//
// A binding is checked against the declarations of its events alone, so
// packages compile separately.
package check

import (
	"go/ast"
	"go/token"
	"go/types"
	"slices"

	"github.com/ptolemygo/ptolemygo/compiler/internal/diag"
	"github.com/ptolemygo/ptolemygo/compiler/internal/directive"
	"github.com/ptolemygo/ptolemygo/compiler/internal/model"
	"github.com/ptolemygo/ptolemygo/compiler/internal/pointcut"
	"github.com/ptolemygo/ptolemygo/compiler/internal/source"
)

// MaxNesting is how deep announcements may nest in one declaration.
const MaxNesting = 250

// Options say how the packages will be built.
type Options struct {
	// NeedTag is set if a file that announces must have the ptolemy tag.
	NeedTag bool
	// Facts, if set, describes the packages that were not added and have no
	// generated code.
	Facts Facts
	// MainFiles, if set, lets the strings of within be checked. InMain reports
	// whether only a main module could provide an import path. The files are
	// those of its directory, for every platform and with tests; there are none
	// if it does not exist.
	MainFiles func(importPath string) (files []*source.File, inMain bool)
}

// Facts is what an analysis driver remembers about other packages.
type Facts interface {
	// Event returns what the directive of an event says, if the type is one.
	Event(*types.TypeName) (EventFacts, bool)
	// Handlers returns the names of a type's bound methods.
	Handlers(*types.TypeName) []string
}

// EventFacts are the options of an event.
type EventFacts struct {
	Replace  []bool
	Parent   *types.TypeName // or nil
	Observed bool
}

// An Input is a type-checked package.
type Input struct {
	Types *types.Package
	Info  *types.Info
	Index *source.Index
	Files []*source.File
}

// A Checker checks the packages of one build context.
type Checker struct {
	fset     *token.FileSet
	options  Options
	packages map[*types.Package]*pkg
	added    []*pkg // the same, in order
	events   map[*types.TypeName]*model.Event
	pending  map[*model.Event]bool // events whose parents are being resolved
	implicit []*implicit
	matcher  pointcut.Matcher

	ordinary        map[*types.Package]bool // what is unknown there is not unresolved
	unresolvedCalls map[string]bool         // the names in the calls whose function is not known
}

// A pkg is a package that is known from source.
type pkg struct {
	*Checker
	Input
	errs     diag.List
	warnings diag.List
	decls    map[*types.TypeName]eventDecl
	api      map[string]*model.Event // the event that each generated name belongs to
	blocked  []*types.Package        // those whose errors keep this one from being compiled
}

type eventDecl struct {
	*directive.EventDecl
	file *source.File
}

// New returns a checker.
func New(fset *token.FileSet, options Options) *Checker {
	return &Checker{
		fset: fset, options: options,
		packages: map[*types.Package]*pkg{},
		events:   map[*types.TypeName]*model.Event{},
		pending:  map[*model.Event]bool{},
		matcher:  pointcut.Matcher{},

		ordinary:        map[*types.Package]bool{},
		unresolvedCalls: map[string]bool{},
	}
}

// Add makes a package known. All are added before any is checked.
func (c *Checker) Add(in Input) {
	p := &pkg{Checker: c, Input: in, decls: map[*types.TypeName]eventDecl{}, api: map[string]*model.Event{}}
	for _, f := range in.Files {
		for _, e := range f.Directives().Events {
			if obj, ok := in.Info.Defs[e.Spec.Name].(*types.TypeName); ok {
				p.decls[obj] = eventDecl{e, f}
			}
		}
		if f.Syntax() != nil {
			p.errs = append(p.errs, f.Errors()...)
		}
	}
	c.packages[in.Types] = p
	c.added = append(c.added, p)
}

// Check checks a package that was added. Its model is complete only if Errors
// then finds nothing.
func (c *Checker) Check(types *types.Package) *model.Package {
	p := c.packages[types]
	out := &model.Package{Fset: c.fset, Types: types, Info: p.Info, Index: p.Index}
	for _, f := range p.Files {
		if f.Syntax() != nil {
			out.Files = append(out.Files, p.checkFile(f))
		}
	}
	// Generated code has another way to write each predeclared name but this one.
	compiled := func(f *model.File) bool { return len(f.Events)+len(f.Bindings)+len(f.Decls) > 0 }
	if hidden := types.Scope().Lookup("nil"); hidden != nil && slices.ContainsFunc(out.Files, compiled) {
		p.errs.Addf(hidden.Pos(), "this hides nil from the package's generated code: rename it")
	}
	return out
}

// Errors returns what has been found in a package, and the other packages
// whose errors concern it.
func (c *Checker) Errors(types *types.Package) (diag.List, []*types.Package) {
	return c.packages[types].errs, c.packages[types].blocked
}

// Warnings returns what is legal in a checked package but surely a slip.
func (c *Checker) Warnings(types *types.Package) diag.List { return c.packages[types].warnings }

// Event returns the event that a type declares, or nil if it is not one or has errors.
func (c *Checker) Event(obj *types.TypeName) *model.Event {
	if e := c.event(obj); e != nil && !e.Broken {
		return e
	}
	return nil
}

func (p *pkg) checkFile(f *source.File) *model.File {
	out := &model.File{Source: f}
	p.checkGenerators(f)
	for _, e := range f.Directives().Events {
		if event := p.declaredEvent(e); event != nil {
			out.Events = append(out.Events, event)
		}
	}
	announces := map[*ast.FuncDecl][]*directive.Directive{}
	for _, fn := range f.Directives().Funcs {
		announces[fn.Decl] = fn.Announces
		if len(fn.Bindings) > 0 {
			p.refuseC(fn.Decl.Type, "the call of a handler")
		}
		for _, d := range fn.Bindings {
			if b := p.checkBinding(f, fn.Decl, d); b != nil {
				out.Bindings = append(out.Bindings, b)
			}
		}
	}
	for spec := range f.TypeSpecs {
		if o := p.checkObserver(f, spec); o != nil {
			out.Observers = append(out.Observers, o)
		}
	}
	// The loader leaves out the bodies of a file in which no pattern can match.
	if !f.Mentions() && (len(p.implicit) == 0 || p.Info.Scopes[f.Syntax()] == nil) {
		return out
	}
	var first token.Pos
	for _, decl := range f.Syntax().Decls {
		fn, _ := decl.(*ast.FuncDecl)
		w := p.checkDecl(f, decl, announces[fn])
		if len(w.Sites)+len(w.Calls)+len(w.Scopes)+len(w.Actives) > 0 {
			out.Decls = append(out.Decls, w.Decl)
		}
		out.Omitted = append(out.Omitted, w.omitted...)
		p.warnUntraced(w.omitted)
		if first == token.NoPos {
			first = w.first
		}
	}
	if p.options.NeedTag && first != token.NoPos {
		p.requireTag(f, first)
	}
	return out
}

// quiet returns the package with no findings, for a trial whose own are not to be reported.
func (p *pkg) quiet() *pkg { return &pkg{Checker: p.Checker, Input: p.Input, decls: p.decls} }
