package compiler

import (
	"context"
	"errors"
	"maps"
	"path/filepath"
	"slices"
	"strings"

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
	// checked, but left as they are.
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
	// The target may be plain Go and import what is not.
	closure, err := s.Graph(s.Context, roots)
	if err != nil {
		return nil, err
	}
	p, err := s.overlayPass(closure, roots)
	if err != nil {
		return nil, err
	}
	graph, units, err := s.run(p)
	if err != nil || len(s.errs) > 0 {
		return s.result(nil), err
	}
	mode := emit.Overlay
	if target.Analysis {
		mode = emit.Declare
	}
	units = slices.DeleteFunc(units, func(u unit) bool { return !p.weaves(u.Package) })
	outputs, err := s.emit(graph, units, mode, func(*source.File) bool { return true })
	if err != nil {
		return nil, err
	}

	files := map[string]File{}
	for _, pkg := range closure.Packages {
		for _, old := range pkg.Dir.Generated {
			files[old.Path] = File{Path: old.Path, Old: old.Content}
		}
	}
	for _, o := range outputs {
		s.checkNames(o.dir, []output{o})
		if target.Analysis && o.Path == o.source.Path {
			// Vet would otherwise name the file that stands in for this one.
			o.Content = slices.Concat([]byte("//line "+o.Path+":1:1\n"), o.Content)
		}
		files[o.Path] = File{Path: o.Path, Source: o.source.Path, Content: o.Content, Old: files[o.Path].Old}
	}
	if len(s.errs) > 0 {
		return s.result(nil), nil
	}
	return s.result(slices.Collect(maps.Values(files))), nil
}

// targetRoots returns the packages of the main modules that a target names.
// Any other argument is left for go to deal with.
func (s *session) targetRoots(target Target) (roots []load.Root, err error) {
	patterns := target.Patterns
	if len(patterns) == 0 {
		patterns = []string{"."}
	}
	isFiles := strings.HasSuffix(patterns[0], ".go")
	for _, pattern := range patterns {
		dirs, err := s.Match(pattern)
		if isFiles {
			dirs, err = s.Match(filepath.Dir(s.Abs(pattern)))
		}
		if err != nil && !errors.Is(err, load.ErrOutside) {
			return nil, err
		}
		for _, d := range dirs {
			if !isFiles {
				roots = append(roots, load.Root{Dir: d, Tests: target.Tests})
				continue
			}
			files := slices.DeleteFunc(slices.Clone(d.Files), func(f *source.File) bool {
				return !slices.ContainsFunc(patterns, func(name string) bool { return s.Abs(name) == f.Path })
			})
			return []load.Root{{Dir: d, Tests: target.Tests, Files: files}}, nil
		}
	}
	return roots, nil
}

// overlayPass returns the pass that compiles what needs it among the packages
// of a closure.
func (s *session) overlayPass(closure *load.Graph, named []load.Root) (pass, error) {
	var dirs []*load.Dir
	for _, pkg := range closure.Packages {
		dirs = append(dirs, pkg.Dir)
	}
	load.Prefetch(dirs)
	relevance, implicit := map[*load.Dir]load.Relevance{}, false
	for _, pkg := range closure.Packages {
		for _, f := range pkg.Files {
			relevance[pkg.Dir] = max(relevance[pkg.Dir], s.Relevance(pkg.Dir, f))
			implicit = implicit || hasImplicit(f)
		}
	}
	inClosure := func(p *load.Package) bool {
		_, ok := relevance[p.Dir]
		return ok
	}
	p := pass{context: s.Context, bodies: implicit, weaves: inClosure}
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
