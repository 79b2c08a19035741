// Package reference makes random pointcuts and nestings of announcements, and
// matches them in the plainest way.
package reference

import (
	"fmt"
	"math/rand/v2"
	"slices"
	"strings"
)

// An Announcement is a node in a tree of them.
type Announcement struct {
	Event    string // A, B, C, G[int], G[string] or Plain
	Place    string // left or right
	ID       int
	Children []*Announcement
}

// lineage lists the pointcuts that name each event. Plain has no context.
var lineage = map[string][]string{
	"A": {"A"}, "B": {"B", "A"}, "C": {"C"},
	"G[int]": {"G[int]", "G"}, "G[string]": {"G[string]", "G"}, "Plain": nil,
}

func pick(r *rand.Rand, from ...string) string { return from[r.IntN(len(from))] }

// Forest returns n random trees.
func Forest(seed uint64, n int) []*Announcement {
	r, id := rand.New(rand.NewPCG(seed, 1)), 0
	var grow func(n, depth int) []*Announcement
	grow = func(n, depth int) (trees []*Announcement) {
		for range n {
			id++
			a := &Announcement{Event: pick(r, "A", "B", "C", "G[int]", "G[string]", "Plain"), Place: pick(r, "left", "right"), ID: id}
			if trees = append(trees, a); depth > 0 {
				a.Children = grow(1+r.IntN(2), depth-1)
			}
		}
		return trees
	}
	return grow(n, 4)
}

// A Pointcut is a syntax tree. Op is an operator, a form, "any" or "event".
type Pointcut struct {
	Op, Name string
	Renamed  bool // an event's id is called outer
	X, Y     *Pointcut
}

// Pointcuts returns n random pointcuts that each match something in a forest.
func Pointcuts(seed uint64, n int, forest []*Announcement) (list []*Pointcut) {
	r := rand.New(rand.NewPCG(seed, 2))
	for len(list) < n {
		if p := random(r, 1+r.IntN(4)); len(p.Expected(forest)) > 0 {
			list = append(list, p)
		}
	}
	return list
}

func random(r *rand.Rand, depth int) *Pointcut {
	op := pick(r, "&&", "&&", "&&", "||", "||", "!", "cflow", "cflowbelow", "cflowtop", "event")
	if depth == 0 {
		op = pick(r, "event", "event", "event", "event", "event", "event", "within", "any")
	}
	switch op {
	case "any":
		return &Pointcut{Op: op}
	case "within":
		return &Pointcut{Op: op, Name: pick(r, "left", "right")}
	case "event":
		return &Pointcut{Op: op, Name: pick(r, "A", "B", "C", "G", "G[int]", "G[string]"), Renamed: r.IntN(2) == 0}
	case "&&", "||":
		return &Pointcut{Op: op, X: random(r, depth-1), Y: random(r, depth-1)}
	}
	return &Pointcut{Op: op, X: random(r, depth-1)}
}

// String returns the pointcut as a directive writes it.
func (p *Pointcut) String() string {
	switch {
	case p.Op == "any":
		return p.Op
	case p.Renamed:
		return p.Name + "{id: outer}"
	case p.Op == "event":
		return p.Name
	case p.Op == "within":
		return "within(" + p.Name + ")"
	case p.Y != nil:
		return fmt.Sprintf("(%v %s %v)", p.X, p.Op, p.Y)
	}
	return fmt.Sprintf("%s(%v)", p.Op, p.X)
}

// TakesOuter reports whether the pointcut's handler takes the variable outer.
// With any it does not, as that would change what any matches.
func (p *Pointcut) TakesOuter() bool { return p.offers() && !strings.Contains(p.String(), "any") }

func (p *Pointcut) offers() bool {
	switch p.Op {
	case "event", "any", "within", "!":
		return p.Renamed
	case "&&":
		return p.X.offers() || p.Y.offers()
	case "||":
		return p.X.offers() && p.Y.offers()
	}
	return p.X.offers()
}

// truth has a middle value for a control-flow test on an event with no context,
// which neither it nor its negation passes.
type truth int

const (
	no truth = iota - 1
	unknown
	yes
)

// match evaluates p at the last of a stack, and gives outer if p offers it.
func (p *Pointcut) match(stack []*Announcement) (_ truth, outer int) {
	here := stack[len(stack)-1]
	switch p.Op {
	case "any", "event", "within":
		if p.Op == "any" || p.Name == here.Place || slices.Contains(lineage[here.Event], p.Name) {
			return yes, here.ID
		}
		return no, 0
	case "!":
		x, _ := p.X.match(stack)
		return -x, 0
	case "&&", "||":
		x, left := p.X.match(stack)
		y, right := p.Y.match(stack)
		if p.Op == "&&" && !p.X.offers() || p.Op == "||" && x != yes {
			left = right
		}
		if p.Op == "&&" {
			return min(x, y), left
		}
		return max(x, y), left
	}
	if here.Event == "Plain" {
		return unknown, 0
	}
	found := no
	for i, frame := range stack {
		if frame.Event == "Plain" || frame == here && p.Op == "cflowbelow" || found == yes && p.Op == "cflowtop" {
			continue
		}
		if x, id := p.X.match(stack[:i+1]); x == yes {
			found, outer = yes, id
		}
	}
	return found, outer
}

// A Hit is one run of a handler.
type Hit struct{ ID, Outer int }

// Expected returns the runs of a before handler on p when a forest is announced.
func (p *Pointcut) Expected(forest []*Announcement) (hits []Hit) {
	takesOuter := p.TakesOuter()
	var walk func(stack, children []*Announcement)
	walk = func(stack, children []*Announcement) {
		for _, a := range children {
			stack := append(stack, a)
			if t, outer := p.match(stack); t == yes && takesOuter {
				hits = append(hits, Hit{a.ID, outer})
			} else if t == yes {
				hits = append(hits, Hit{ID: a.ID})
			}
			walk(stack, a.Children)
		}
	}
	walk(nil, forest)
	return hits
}

// Directives returns a source file of package random with an observer for each
// of n pointcuts.
func Directives(seed uint64, n int) string {
	var file, list strings.Builder
	file.WriteString("package random\n\nimport \"github.com/ptolemygo/ptolemygo/runtime/ptolemy\"\n")
	for i, p := range Pointcuts(seed, n, Forest(seed, 12)) {
		params, outer := "", "0"
		if p.TakesOuter() {
			params, outer = "outer int, ", "outer"
		}
		// Each form of handler is reached by another route.
		verb, id, rest := "before", "current", ""
		switch i % 3 {
		case 1:
			params, id = params+"jp ptolemy.JoinPoint", `ptolemy.Get[int](jp, "id")`
		case 2:
			verb, params, rest = "when", params+"next func()", "\tnext()\n"
		}
		fmt.Fprintf(&file, "\ntype o%d recorder\n\n//ptolemy:%s %v\nfunc (o *o%[1]d) h(%[4]s) {\n\t(*recorder)(o).add(%s, %s)\n%s}\n",
			i, verb, p, strings.TrimSuffix(params, ", "), id, outer, rest)
		fmt.Fprintf(&list, "\tfunc(r *recorder) any { return (*o%d)(r) },\n", i)
	}
	fmt.Fprintf(&file, "\nconst seed = %d\n\nvar observers = []func(*recorder) any{\n%s}\n", seed, &list)
	return file.String()
}
