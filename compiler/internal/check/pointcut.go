package check

import (
	"go/ast"
	"go/token"
	"go/types"
	"slices"

	"github.com/ptolemygo/ptolemygo/compiler/internal/model"
)

var pointcutForms = map[string]model.Op{
	"within": model.OpWithin, "cflow": model.OpCflow, "cflowbelow": model.OpCflowBelow, "cflowtop": model.OpCflowTop,
}

// logic takes apart a && b, a || b and !a.
func logic(expr ast.Expr) (op model.Op, left, right ast.Expr, ok bool) {
	switch e := ast.Unparen(expr).(type) {
	case *ast.BinaryExpr:
		if e.Op == token.LAND {
			return model.OpAnd, e.X, e.Y, true
		}
		return model.OpOr, e.X, e.Y, e.Op == token.LOR
	case *ast.UnaryExpr:
		return model.OpNot, e.X, nil, e.Op == token.NOT
	}
	return 0, nil, nil, false
}

// form takes apart name(operand), where name is one of the given forms.
func (p *pkg) form(call *ast.CallExpr, forms map[string]model.Op, list string) (model.Op, ast.Expr) {
	name := types.ExprString(call.Fun)
	op, ok := forms[name]
	switch {
	case !ok:
		var candidates []string
		for form := range forms {
			candidates = append(candidates, form)
		}
		slices.Sort(candidates)
		p.errs.Addf(call.Pos(), "unknown form %s(...): the forms are %s", name, list).Suggest(call.Pos(), name, candidates)
	case len(call.Args) != 1 || call.Ellipsis.IsValid():
		p.errs.Addf(call.Pos(), "%s takes one operand: combine several with ||", name)
	default:
		return op, call.Args[0]
	}
	return 0, nil
}

// pointcut resolves a pointcut. It returns nil if that has an error.
func (s scope) pointcut(expr ast.Expr) *model.Pointcut {
	expr = ast.Unparen(expr)
	pc := &model.Pointcut{Pos: expr.Pos()}
	if op, left, right, ok := logic(expr); ok {
		if pc.Op, pc.Left = op, s.pointcut(left); right != nil {
			pc.Right = s.pointcut(right)
		}
		if pc.Left == nil || right != nil && pc.Right == nil {
			return nil
		}
		return pc
	}
	switch e := expr.(type) {
	case *ast.BinaryExpr:
		s.errs.Addf(e.OpPos, "a pointcut has no operator %s: use ||, && and !", e.Op)
		return nil
	case *ast.Ident:
		if e.Name == "any" {
			pc.Op = model.OpAny
			return pc
		}
	case *ast.CallExpr:
		op, operand := s.form(e, pointcutForms, "within, cflow, cflowbelow and cflowtop")
		ok := false
		if pc.Op = op; op == model.OpWithin {
			pc.Place, ok = s.place(operand)
		} else if operand != nil {
			pc.Left, pc.Text = s.pointcut(operand), types.ExprString(operand)
			ok = pc.Left != nil
		}
		if !ok {
			return nil
		}
		return pc
	}
	return s.eventPointcut(pc, expr)
}

func (s scope) eventPointcut(pc *model.Pointcut, expr ast.Expr) *model.Pointcut {
	name, pairs, ok := s.renames(expr)
	ref, found := s.eventRef(name)
	if !ok || !found {
		return nil
	}
	pc.Op, pc.Event = model.OpEvent, ref
	for _, pair := range pairs {
		pc.Renames = append(pc.Renames, [2]string{pair[0].Name, pair[1].Name})
	}
	for i, pair := range pairs {
		from, to := pair[0], pair[1]
		stays := ref.Index(to.Name) >= 0 && !slices.ContainsFunc(pc.Renames, func(r [2]string) bool { return r[0] == to.Name })
		switch {
		case ref.Index(from.Name) < 0:
			s.noVariable(ref, from)
		case to.Name == "next" || to.Name == "_" || stays || slices.ContainsFunc(pc.Renames[:i], func(r [2]string) bool { return r[1] == to.Name }):
			s.about(ref, to.Pos(), "cannot call %s %s: that name is taken; choose another", from.Name, to.Name)
		default:
			continue
		}
		ok = false
	}
	if !ok {
		return nil
	}
	return pc
}

// checkFlow reports the events on either side of a cflow that carry no context.
func (p *pkg) checkFlow(pc *model.Pointcut) {
	reported := map[*model.Pointcut]bool{}
	require := func(event *model.Pointcut) {
		if event.Op == model.OpEvent && !event.Event.HasContext() && !reported[event] {
			reported[event] = true
			p.about(event.Event, event.Pos, "control flow travels in a context.Context, and %s has none: add ctx context.Context to the event",
				p.describeEvent(event.Event))
		}
	}
	for n := range pc.All {
		switch {
		case n.Op.IsFlow():
			for inner := range n.Left.All {
				require(inner)
			}
		case n.Op == model.OpAnd:
			for _, sides := range [][2]*model.Pointcut{{n.Left, n.Right}, {n.Right, n.Left}} {
				if hasFlow(sides[0]) {
					for _, event := range sides[1].Named() {
						require(event)
					}
				}
			}
		}
	}
}

func hasFlow(pc *model.Pointcut) bool {
	for n := range pc.All {
		if n.Op.IsFlow() {
			return true
		}
	}
	return false
}

// maxCases bounds the search for an announcement that a pointcut matches.
// Past it, the pointcut is taken to be satisfiable.
const maxCases = 1 << 12

// satisfiable reports whether some announcement could match pc. It tries each
// event and place that pc names, one of each that it does not, and each answer
// to what the frames above might hold.
func satisfiable(pc *model.Pointcut) bool {
	events, places := []model.Ref{{}}, []model.Place{{}}
	var flows []*model.Pointcut // one for each operand
	flowIndex := func(n *model.Pointcut) int {
		return slices.IndexFunc(flows, func(flow *model.Pointcut) bool { return flow.Text == n.Text })
	}
	for n := range pc.All {
		switch {
		case n.Op == model.OpEvent && !slices.Contains(events, n.Event):
			events = append(events, n.Event)
		case n.Op == model.OpWithin && !slices.Contains(places, n.Place):
			places = append(places, n.Place)
		case n.Op.IsFlow() && flowIndex(n) < 0:
			flows = append(flows, n)
		}
	}
	if len(flows) > 8 || len(events)*len(places)<<len(flows) > maxCases {
		return true
	}
	for n := range pc.All {
		// Only the innermost are examined, which keeps the search from nesting.
		if n.Op.IsFlow() && !hasFlow(n.Left) && !satisfiable(n.Left) {
			// No frame can match it.
			flows = slices.DeleteFunc(flows, func(flow *model.Pointcut) bool { return flow.Text == n.Text })
		}
	}
	for above := range 1 << len(flows) {
		if !consistent(flows, above) {
			continue
		}
		for _, event := range events {
			for _, place := range places {
				var other func(*model.Pointcut) model.Truth
				other = func(n *model.Pointcut) model.Truth {
					switch n.Op {
					case model.OpAny:
						return model.Yes
					case model.OpWithin:
						return model.TruthOf(place.Within(n.Place.String()))
					}
					i := flowIndex(n)
					truth := model.TruthOf(i >= 0 && above&(1<<i) != 0)
					if n.Op == model.OpCflowBelow {
						return truth
					}
					return max(truth, n.Left.Matches(event, other))
				}
				if pc.Matches(event, other) != model.No {
					return true
				}
			}
		}
	}
	return false
}

// consistent reports whether frames could match just those flows whose bits are
// set in above: a frame of an event is also one of its parent.
func consistent(flows []*model.Pointcut, above int) bool {
	for i, found := range flows {
		if above&(1<<i) == 0 || found.Left.Op != model.OpEvent {
			continue
		}
		for j, missing := range flows {
			wanted := missing.Left
			if above&(1<<j) == 0 && wanted.Op == model.OpEvent && found.Left.Event.Is(wanted.Event) == model.Yes {
				return false
			}
		}
	}
	return true
}

// whyNever explains a pointcut that is not satisfiable.
func (p *pkg) whyNever(pc *model.Pointcut) string {
	// Going down one path keeps the cost in proportion to the pointcut's depth.
	for n := pc; n.Op == model.OpAnd || n.Op == model.OpOr || n.Op.IsFlow(); {
		if n.Op != model.OpAnd || !satisfiable(n.Left) {
			n = n.Left
			continue
		}
		if !satisfiable(n.Right) {
			n = n.Right
			continue
		}
		left, right := n.Left.Named(), n.Right.Named()
		if len(left) == 1 && len(right) == 1 && !satisfiable(&model.Pointcut{Op: model.OpAnd, Left: left[0], Right: right[0]}) {
			return "no announcement is both " + p.name(left[0].Event) + " and " + p.name(right[0].Event) +
				", since neither extends the other; use || for either, or cflow for one under the other"
		}
		return "the two sides of an && exclude each other; use ||, or drop one"
	}
	return "it negates something that always matches; drop the !"
}
