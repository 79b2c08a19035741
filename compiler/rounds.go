package compiler

import (
	"go/build"
	"slices"

	"github.com/ptolemygo/ptolemygo/compiler/internal/diag"
	"github.com/ptolemygo/ptolemygo/compiler/internal/emit"
	"github.com/ptolemygo/ptolemygo/compiler/internal/load"
	"github.com/ptolemygo/ptolemygo/compiler/internal/source"
)

// A delay is some files of a directory, and the context to compile them in.
type delay struct {
	dir     *load.Dir
	files   []*source.File
	context build.Context
}

// rounds compiles the pending files, starting with the user's own context.
func (g *generation) rounds() error {
	for context, more := g.Context, true; more; context, more = g.nextContext() {
		if err := g.round(context, g.take(context)); err != nil {
			return err
		}
	}
	for len(g.delayed) > 0 {
		context, batch := g.delayed[0].context, map[*load.Dir][]*source.File{}
		g.delayed = slices.DeleteFunc(g.delayed, func(d delay) bool {
			due := load.Describe(d.context) == load.Describe(context)
			if due {
				batch[d.dir] = append(batch[d.dir], d.files...)
			}
			return due
		})
		if err := g.round(context, batch); err != nil {
			return err
		}
	}
	return nil
}

// nextContext returns a context that builds a file which is still to compile.
func (g *generation) nextContext() (build.Context, bool) {
	var contexts []build.Context
	doubtful := map[string][]*source.File{}
	for _, d := range g.dirs {
		for _, f := range d.Files {
			relevance := g.pending[f]
			if relevance == load.Irrelevant {
				continue
			}
			context, ok := load.ContextFor(g.Context, f)
			hadOutput := slices.ContainsFunc(d.Generated, func(old *source.Generated) bool { return old.Source == f.Name() })
			switch key := load.Describe(context); {
			case ok && (relevance == load.Compiled || hadOutput):
				return context, true
			case ok:
				if doubtful[key] = append(doubtful[key], f); len(doubtful[key]) == 1 {
					contexts = append(contexts, context)
				}
			}
		}
	}
	// Loading for another platform is slow, so ask first whether it could matter.
	for _, context := range contexts {
		if g.ReachGenerated(g.ctx, context, doubtful[load.Describe(context)]) {
			return context, true
		}
	}
	return build.Context{}, false
}

// take returns the pending files that a context builds, which then no longer are.
func (g *generation) take(context build.Context) map[*load.Dir][]*source.File {
	batch := map[*load.Dir][]*source.File{}
	for _, d := range g.dirs {
		for _, f := range d.Files {
			if g.pending[f] > load.Irrelevant && f.Builds(context) {
				batch[d] = append(batch[d], f)
				delete(g.pending, f)
			}
		}
	}
	return batch
}

// putOff delays the files of a directory, if its errors come of something that
// only another context builds. A package may be for one platform or tag
// without each of its files saying so.
func (g *generation) putOff(d *load.Dir, files []*source.File, from build.Context, lacking *source.File) bool {
	if lacking == nil {
		return false
	}
	context, ok := load.ContextFor(from, append([]*source.File{lacking}, files...)...)
	tried := append(g.detours[d], from)
	if !ok || slices.ContainsFunc(tried, func(c build.Context) bool { return load.Describe(c) == load.Describe(context) }) {
		return false
	}
	g.detours[d], g.delayed = tried, append(g.delayed, delay{d, files, context})
	return true
}

// round compiles some files in a context that builds them.
func (g *generation) round(context build.Context, batch map[*load.Dir][]*source.File) error {
	p := pass{context: context, needTag: true, matters: func(p *load.Package) bool { return g.matters[p.Dir] }}
	for _, d := range g.dirs {
		if batch[d] != nil {
			p.roots = append(p.roots, load.Root{Dir: d, Tests: true})
		}
	}
	p.excuses = func(graph *load.Graph, pkg *load.Package, errs diag.List) bool {
		if d := pkg.Dir; batch[d] != nil && g.matters[d] && !g.failed[d] && g.putOff(d, batch[d], context, graph.Lacking(errs)) {
			delete(batch, d)
		}
		return batch[pkg.Dir] == nil
	}
	known := len(g.errs)
	checked, err := g.run(p)
	if err != nil {
		return err
	}
	if chosen := load.Describe(context); chosen != load.Describe(g.Context) {
		for _, d := range g.errs[known:] {
			if len(d.Related) == 0 && !slices.Contains(g.errs[:known], d) {
				d.See(d.Pos, "when built with %s; if it needs other tags, give them with -tags", chosen)
			}
		}
	}
	now := map[*source.File]bool{}
	for _, files := range batch {
		for _, f := range files {
			now[f] = true
		}
	}
	outputs, err := g.emit(checked.graph, checked.units, emit.Commit, func(f *source.File) bool { return now[f] })
	g.outputs = append(g.outputs, outputs...)
	return err
}
