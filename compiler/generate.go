package compiler

import (
	"context"
	"go/build"
	"path/filepath"
	"slices"

	"github.com/ptolemygo/ptolemygo/compiler/internal/diag"
	"github.com/ptolemygo/ptolemygo/compiler/internal/directive"
	"github.com/ptolemygo/ptolemygo/compiler/internal/emit"
	"github.com/ptolemygo/ptolemygo/compiler/internal/load"
	"github.com/ptolemygo/ptolemygo/compiler/internal/source"
)

// Generate returns the generated files that belong beside the packages that
// the patterns name, for every platform and for their tests. The patterns are
// those of the go command, and default to ".".
//
// Errors in the source are in the result. The error is for a failure to look.
func Generate(ctx context.Context, cfg Config, patterns ...string) (*Result, error) {
	s, err := open(ctx, cfg)
	if err != nil {
		return nil, err
	}
	dirs, err := s.match(patterns)
	if err != nil {
		return nil, err
	}
	g := &generation{session: s, dirs: dirs, pending: map[*source.File]load.Relevance{}, matters: map[*load.Dir]bool{}, detours: map[*load.Dir][]build.Context{}}
	load.Prefetch(dirs)
	for _, d := range dirs {
		// A file in the way is often a copy of our own, and would cause a flood of errors.
		outputs := foreseen(d)
		s.checkNames(d, outputs)
		d.Files = slices.DeleteFunc(d.Files, func(f *source.File) bool {
			return slices.ContainsFunc(outputs, func(o output) bool { return o.Path == f.Path })
		})
	}
	for _, d := range dirs {
		g.matters[d] = len(d.Generated) > 0
		for _, f := range d.Files {
			if relevance := s.Relevance(d, f); relevance > load.Irrelevant {
				g.pending[f] = relevance
				g.matters[d] = g.matters[d] || relevance > load.Possible
			}
		}
	}

	if err := g.rounds(); err != nil {
		return nil, err
	}
	if err := g.checkImplicit(); err != nil {
		return nil, err
	}
	return s.result(g.files()), nil
}

// A generation compiles each file in the first build context that has it.
type generation struct {
	*session
	dirs    []*load.Dir
	pending map[*source.File]load.Relevance
	matters map[*load.Dir]bool // its errors are ours to report
	// detours has the contexts in which a package lacked something, and was put off.
	detours map[*load.Dir][]build.Context
	delayed []delay
	outputs []output
}

// foreseen returns, without content, the outputs that syntax alone promises.
func foreseen(d *load.Dir) (outputs []output) {
	for _, f := range d.Files {
		if !f.Mentions() || f.Syntax() == nil {
			continue
		}
		add := func(infix string) {
			outputs = append(outputs, output{emit.File{Path: filepath.Join(d.Path, source.GeneratedName(f.Name(), infix))}, d, f})
		}
		tagged := f.Header().Constraint.Tagged()
		if tagged || !f.Directives().Empty() {
			add("")
		}
		if tagged && slices.ContainsFunc(f.Directives().All(), func(d *directive.Directive) bool { return d.Verb != directive.Announce }) {
			add(".api")
		}
	}
	return outputs
}

// checkImplicit checks //ptolemy:at patterns, though nothing is generated for
// what they match.
func (g *generation) checkImplicit() error {
	asked := map[*load.Dir]bool{}
	for _, d := range g.dirs {
		asked[d] = hasImplicit(d.Files)
	}
	if !slices.ContainsFunc(g.dirs, func(d *load.Dir) bool { return asked[d] }) {
		return nil
	}
	all, err := g.All()
	if err != nil {
		return err
	}
	isAsked := func(p *load.Package) bool { return asked[p.Dir] }
	_, err = g.run(pass{
		context: g.Context, roots: withTests(slices.Concat(g.dirs, all)), bodies: true, weaves: isAsked, matters: isAsked,
		// Other packages are only looked at, so their errors do not count against them.
		excuses: func(_ *load.Graph, p *load.Package, _ diag.List) bool { return !isAsked(p) },
	})
	return err
}

// files sets the outputs against what is on disk.
func (g *generation) files() (files []File) {
	byDir := map[*load.Dir][]output{}
	for _, o := range g.outputs {
		byDir[o.dir] = append(byDir[o.dir], o)
	}
	for _, d := range g.dirs {
		if g.checkNames(d, byDir[d]); g.failed[d] {
			continue
		}
		old := map[string]*source.Generated{}
		for _, generated := range d.Generated {
			old[generated.Path] = generated
		}
		for _, o := range byDir[d] {
			file := File{Path: o.Path, Source: o.source.Path, Content: o.Content}
			if old[o.Path] != nil {
				file.Old = old[o.Path].Content
			}
			delete(old, o.Path)
			files = append(files, file)
		}
		for _, orphan := range old {
			// What was made from a file that no context builds, such as one with
			// the tag ignore, is not ours to judge.
			if !slices.ContainsFunc(d.Files, func(f *source.File) bool { return g.pending[f] == load.Compiled && f.Name() == orphan.Source }) {
				files = append(files, File{Path: orphan.Path, Source: filepath.Join(d.Path, orphan.Source), Old: orphan.Content})
			}
		}
	}
	return files
}
