package handlers

import (
	"context"
	"sync"
	"sync/atomic"
	"testing"

	"example.com/m/base"
	. "example.com/m/check"
	"example.com/m/ev"
	"github.com/ptolemygo/ptolemygo/runtime/ptolemy"
)

type named struct{ name string }

//ptolemy:before ev.Step || ev.Show
func (n *named) note() { Note(n.name) }

func TestOrder(t *testing.T) {
	Register(t, &named{"a"})
	Register(t, &named{"low"}, ptolemy.Priority(-1))
	Register(t, &named{"high"}, ptolemy.Priority(1))
	Register(t, &named{"in1"}, ptolemy.Innermost())
	Register(t, &named{"b"})
	Register(t, &named{"in2"}, ptolemy.Innermost())
	Register(t, &named{"highin"}, ptolemy.Innermost(), ptolemy.Priority(1))
	step()
	Noted(t, "high; highin; b; a; in1; in2; low")
}

//ptolemy:before ev.Step
func (*spread) w() { Note("register_test.w") }

func TestOrderAcrossFiles(t *testing.T) {
	Register(t, &spread{})
	step()
	Noted(t, "a_test.z; a_test.y; m.x; register_test.w")
}

func TestDeregister(t *testing.T) {
	a, b := &named{"a"}, &named{"a"}
	first := Register(t, a)
	Register(t, a)
	Register(t, a, ptolemy.Priority(2))
	Register(t, b)
	first.Deregister()
	first.Deregister()
	step()
	Noted(t, "a; a; a")
	ptolemy.Deregister(a)
	ptolemy.Deregister(a)
	step()
	Noted(t, "a")
}

type valued struct {
	name string
	list []int // makes the type incomparable
}

//ptolemy:before ev.Step
func (v valued) note() { Note(v.name) }

func TestValueObservers(t *testing.T) {
	v := valued{name: "old"}
	Register(t, v)
	Register(t, v)
	Register(t, &v)
	v.name = "new"
	step()
	Noted(t, "new; old; old")
}

func TestRefusals(t *testing.T) {
	register := func(o any) func() { return func() { ptolemy.Register(o) } }
	type local struct{ *named }
	Panics(t, register(nil), "nil")
	Panics(t, register((*named)(nil)), "nil", "named")
	Panics(t, register(&db{}), "db", "no bindings")
	Panics(t, register(named{}), "named", "pointer")
	Panics(t, register(&local{&named{}}), "local", "package level")
	Panics(t, register(&struct{ named }{}), "package level")
	Panics(t, register(&struct {
		named
		left
	}{}), "package level")
	Panics(t, register(new(&named{})), "pointer to an observer")
	for _, v := range []any{nil, 1, named{}, (*named)(nil), &struct{}{}, map[int]int{}, step} {
		Panics(t, func() { ptolemy.Deregister(v) }, "Deregister", "pointer")
		Panics(t, func() { ptolemy.Register(&named{}, ptolemy.For(v)) }, "For", "pointer")
	}
	step()
	Noted(t, "")
}

type twoBindings struct{}

//ptolemy:before ev.Step || ev.Calc
func (twoBindings) first() { Note("first") }

//ptolemy:after ev.Step
func (twoBindings) second() { Note("second") }

//ptolemy:before ev.Show
func (twoBindings) other() { Note("other") }

func TestOnce(t *testing.T) {
	Register(t, twoBindings{}, ptolemy.Once())
	step()
	step()
	show(1)
	Noted(t, "first; second")

	t.Run("retry", func(t *testing.T) {
		Register(t, twoBindings{}, ptolemy.Once())
		Keep(t, ev.OnStep(func(next ev.StepThunk) { next.Invoke(); next.Invoke() }))
		step()
		Noted(t, "first; second")
	})
	t.Run("not reached", func(t *testing.T) {
		Register(t, twoBindings{}, ptolemy.Once())
		Keep(t, ev.OnStep(func(ev.StepThunk) {}))
		step()
		Noted(t, "")
		show(1)
		Noted(t, "other")
	})
	t.Run("claimed by a nested announcement", func(t *testing.T) {
		Register(t, twoBindings{}, ptolemy.Once())
		Keep(t, ev.OnStep(func(next ev.StepThunk) { show(1); next.Invoke() }))
		step()
		Noted(t, "other")
	})
	t.Run("recursive", func(t *testing.T) {
		Keep(t, ev.OnStep(func(next ev.StepThunk) { Note("once"); step(); next.Invoke() }, ptolemy.Once()))
		step()
		Noted(t, "once")
	})
	t.Run("concurrent", func(t *testing.T) {
		for range 50 {
			Register(t, twoBindings{}, ptolemy.Once())
			var wg sync.WaitGroup
			for range 8 {
				wg.Go(step)
			}
			wg.Wait()
			Noted(t, "first; second")
		}
	})
}

func TestFor(t *testing.T) {
	x, y := &db{}, &db{}
	Register(t, &named{"all1"})
	rx := Register(t, &named{"x"}, ptolemy.For(x))
	Register(t, &named{"all2"})
	Register(t, &named{"y"}, ptolemy.For(y), ptolemy.Once())
	for _, v := range []any{x, &x.loads, y, y, nil, []int{}, *x} {
		show(v)
	}
	Noted(t, "all2; x; all1; all2; all1; y; all2; all1; all2; all1; all2; all1; all2; all1; all2; all1")
	step()
	rx.Deregister()
	show(x)
	Noted(t, "all2; all1; all2; all1")
}

type (
	left struct{ name string }
	// outer declares its own bindings after its fields', which still run inside.
	outer struct {
		left
		*base.Observer
	}
	overriding struct{ outer }
	deepest    struct{ *overriding }
	// sibling has a same-named method at the same depth, which overrides nothing.
	sibling struct {
		left
		bystander
	}
	bystander struct{}
	wrapping  struct{ base.Wrapper }
	aliased   = left
	viaAlias  struct{ aliased }
	notEmbed  struct{ l left }
)

//ptolemy:before ev.Calc
func (l *left) hook() { Note("left.hook", l.name) }

//ptolemy:before ev.Calc
func (*outer) own() { Note("outer.own") }

func (*overriding) hook() { Note("overriding.hook") }

func (*overriding) unexported(string) { Note("not base's method") }

func (o *overriding) Exported(n int, next func() int) int {
	Note("overriding.Exported")
	return o.Observer.Exported(n, next) + 1
}

func (deepest) hook() { Note("deepest.hook") }

func (bystander) hook() { Note("bystander.hook") }

func (wrapping) Hook() { Note("wrapping.Hook") }

//ptolemy:before ev.Calc
func (*notEmbed) own() { Note("notEmbed.own") }

func TestEmbedding(t *testing.T) {
	o := outer{left{"l"}, &base.Observer{Name: "b"}}
	for _, c := range []struct {
		observer any
		want     string
	}{
		{&o, "outer.own; left.hook l; base.Exported b; base.unexported b; 1"},
		{&overriding{o}, "outer.own; overriding.hook; overriding.Exported; base.Exported b; base.unexported b; 2"},
		{deepest{&overriding{o}}, "outer.own; deepest.hook; overriding.Exported; base.Exported b; base.unexported b; 2"},
		{&sibling{left: left{"s"}}, "left.hook s; 1"},
		{base.Wrapper{}, "private.Hook; 1"},
		{wrapping{}, "wrapping.Hook; 1"},
		{&viaAlias{left{"a"}}, "left.hook a; 1"},
		{&notEmbed{}, "notEmbed.own; 1"},
	} {
		r := ptolemy.Register(c.observer)
		Note(calc(1))
		Noted(t, c.want)
		r.Deregister()
	}
	Panics(t, func() { ptolemy.Register(&outer{}) }, "nil", "outer")
}

func TestHandlersNameTheOverride(t *testing.T) {
	Register(t, &overriding{outer{left{"l"}, &base.Observer{}}})
	Equal(t, ptolemy.Handlers[ev.Calc]()[1].Name, "handlers.(*overriding).hook")
}

// unreachable has an embedded observer that this package cannot reach.
type unreachable base.Wrapper

func TestUnreachableBindingsAreRefused(t *testing.T) {
	Panics(t, func() { ptolemy.Register(&unreachable{}) }, "unreachable")
}

func TestDeregisterTellsOuterFromEmbedded(t *testing.T) {
	o := &sibling{left: left{"s"}}
	Register(t, o)
	ptolemy.Deregister(&o.left)
	calc(1)
	Noted(t, "left.hook s")
	ptolemy.Deregister(o)
	calc(1)
	Noted(t, "")
}

func TestChainIsFixedAtTheStart(t *testing.T) {
	inner := Register(t, &named{"inner"})
	Register(t, &named{"next"})
	var self *ptolemy.Registration
	self = Keep(t, ev.OnStep(func(next ev.StepThunk) {
		self.Deregister()
		inner.Deregister()
		Register(t, &named{"new"}, ptolemy.Innermost())
		next.Invoke()
		Note("nested")
		step()
	}))
	step()
	Noted(t, "next; inner; nested; next; new")
}

func TestClosuresOfOneLiteral(t *testing.T) {
	var regs []*ptolemy.Registration
	for i := range 3 {
		regs = append(regs, Keep(t, ev.OnStep(func(next ev.StepThunk) { Note(i); next.Invoke() })))
	}
	regs[1].Deregister()
	step()
	Noted(t, "2; 0")
}

func TestRetryRunsInnerHandlers(t *testing.T) {
	Register(t, &gate{name: "g"})
	Register(t, onlyError(func(next func() error) error { Note("inner"); return next() }))
	Register(t, noResults(func(next func()) { next(); next() }))
	get("k")
	Noted(t, "inner; g admit; g in; g out k1 <nil>; inner; g admit; g in; g out k2 <nil>")
}

func TestPanicRunsOuterCleanUp(t *testing.T) {
	Register(t, noResults(func(func()) { panic(errHandler) }))
	for _, name := range []string{"inner", "outer"} {
		Register(t, anyNoResults(func(next func()) { defer Note(name); next() }))
	}
	Equal(t, Recovered(func() { get("k") }), any(errHandler))
	Noted(t, "inner; outer")
}

// The handlers wait for each other, so this hangs if one blocks the rest.
func TestSlowHandlersDoNotQueue(t *testing.T) {
	const n = 8
	var arrived, done sync.WaitGroup
	var calls atomic.Int32
	arrived.Add(n)
	release := make(chan bool)
	slow := Keep(t, ev.OnLoad(func(ctx context.Context, key string, _ int, next ev.LoadThunk) (string, error) {
		arrived.Done()
		<-release
		calls.Add(1)
		return next.Invoke(ctx, key)
	}))
	for range n {
		done.Go(func() { get("k") })
	}
	arrived.Wait()
	slow.Deregister()
	Register(t, &gate{name: "late"}).Deregister()
	Equal(t, get("k"), "k1 <nil>")
	close(release)
	done.Wait()
	Equal(t, calls.Load(), n)
}
