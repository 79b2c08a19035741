package compiler

import (
	"context"
	"errors"
	"maps"
	"slices"

	"github.com/ptolemygo/ptolemygo/compiler/internal/emit"
	"github.com/ptolemygo/ptolemygo/compiler/internal/load"
	"github.com/ptolemygo/ptolemygo/compiler/internal/source"
)

// A Target says what the go command is about to do.
type Target struct {
	// Patterns are its package arguments, or its Go files. The default is ".".
	Patterns []string
	// Tests is set if it uses the test files of those packages.
	Tests bool
	// Analysis is set if it only analyses the code. Announcements are then
	// checked but left as they are, and go must be given the ptolemy tag.
	Analysis bool
}

// Overlay compiles the packages of the main modules that a target needs,
// implicit announcements included. The files are for go's -overlay flag: they
// replace sources, add to packages, and hide what was generated before.
// They contain absolute paths, and are not to be committed.
func Overlay(ctx context.Context, cfg Config, target Target) (*Result, error) {
	s, err := open(ctx, cfg)
	if err != nil {
		return nil, err
	}
	roots, err := s.targetRoots(target)
	if err != nil {
		return nil, err
	}
	closure, err := s.closure(roots)
	if err != nil {
		return nil, err
	}
	p, err := s.overlayPass(closure, roots)
	if err != nil {
		return nil, err
	}
	checked, err := s.run(p)
	if err != nil || len(s.errs) > 0 {
		return s.result(nil), err
	}
	mode := emit.Overlay
	if target.Analysis {
		mode = emit.Declare
	}
	units := slices.DeleteFunc(checked.units, func(u unit) bool { return !p.weaves(u.Package) })
	outputs, err := s.emit(checked.graph, units, mode, func(*source.File) bool { return true })
	if err != nil {
		return nil, err
	}

	files := map[string]File{}
	for _, pkg := range closure {
		for _, old := range pkg.Dir.Generated {
			files[old.Path] = File{Path: old.Path, Old: old.Content}
		}
	}
	for _, o := range outputs {
		s.checkNames(o.dir, []output{o})
		files[o.Path] = File{Path: o.Path, Source: o.source.Path, Content: o.Content, Old: files[o.Path].Old}
	}
	if len(s.errs) > 0 {
		return s.result(nil), nil
	}
	return s.result(slices.Collect(maps.Values(files))), nil
}

// targetRoots returns the packages of the main modules that a target names, or
// that those of other modules which it names import.
func (s *session) targetRoots(target Target) (roots []load.Root, err error) {
	patterns := target.Patterns
	if len(patterns) == 0 {
		patterns = []string{"."}
	}
	if s.IsFile(patterns[0]) {
		d, err := s.Holding(patterns[0])
		if err != nil {
			return nil, err
		}
		files := slices.DeleteFunc(slices.Clone(d.Files), func(f *source.File) bool {
			return !slices.ContainsFunc(patterns, func(name string) bool { return s.Abs(name) == f.Path })
		})
		return []load.Root{{Dir: d, Tests: target.Tests, Files: files}}, nil
	}
	var outside []string
	for _, pattern := range patterns {
		dirs, err := s.Match(pattern)
		if errors.Is(err, load.ErrOutside) {
			outside = append(outside, pattern)
		} else if err != nil {
			return nil, err
		}
		for _, d := range dirs {
			roots = append(roots, load.Root{Dir: d, Tests: target.Tests})
		}
	}
	// What is wrong with a pattern is for go to say.
	reached, _ := s.Reached(s.ctx, outside, target.Tests)
	for _, d := range reached {
		roots = append(roots, load.Root{Dir: d})
	}
	return roots, nil
}

// closure returns the packages of the main modules that the roots import, by
// any route. They may themselves be plain Go, and import what is not.
func (s *session) closure(roots []load.Root) ([]*load.Package, error) {
	var asked []string
	for {
		graph, err := s.Graph(s.Context, roots)
		if err != nil {
			return nil, err
		}
		foreign := slices.DeleteFunc(graph.Foreign(), func(path string) bool { return slices.Contains(asked, path) })
		asked = append(asked, foreign...)
		reached, err := s.Reached(s.ctx, foreign, false)
		if err != nil || len(reached) == 0 {
			return slices.DeleteFunc(graph.Packages, func(p *load.Package) bool { return p.Dir.Bridge }), err
		}
	}
}

// overlayPass returns the pass that compiles what needs it among the packages
// of a closure.
func (s *session) overlayPass(closure []*load.Package, named []load.Root) (pass, error) {
	var dirs []*load.Dir
	for _, pkg := range closure {
		dirs = append(dirs, pkg.Dir)
	}
	load.Prefetch(dirs)
	relevance, implicit := map[*load.Dir]load.Relevance{}, false
	for _, pkg := range closure {
		for _, f := range pkg.Files {
			relevance[pkg.Dir] = max(relevance[pkg.Dir], s.Relevance(pkg.Dir, f))
		}
		implicit = implicit || hasImplicit(pkg.Files)
	}
	inClosure := func(p *load.Package) bool {
		_, ok := relevance[p.Dir]
		return ok
	}
	p := pass{context: s.Context, bodies: implicit, weaves: inClosure, runs: true}
	p.matters = func(pkg *load.Package) bool { return relevance[pkg.Dir] > load.Possible || implicit && inClosure(pkg) }

	// The first root for a directory is the one that counts.
	p.roots = slices.Clone(named)
	for _, d := range dirs {
		p.roots = append(p.roots, load.Root{Dir: d})
	}
	if !implicit {
		p.roots = slices.DeleteFunc(p.roots, func(r load.Root) bool { return relevance[r.Dir] == load.Irrelevant })
		return p, nil
	}
	// A pattern is not an error for matching only what this target leaves out.
	all, err := s.All()
	for _, d := range all {
		p.roots = append(p.roots, load.Root{Dir: d})
	}
	return p, err
}
