package stress

import (
	"context"
	"flag"
	"slices"
	"testing"

	"github.com/ptolemygo/ptolemygo/runtime/ptolemy"
	"pgregory.net/rapid"
)

// An item is a registration as the model has it.
type item struct {
	id       int
	observer any
	priority int
	once     bool
	subject  *subject
	scoped   bool
	reg      *ptolemy.Registration
}

// A scope is a context, and the items that it carries.
type scope struct {
	ctx   context.Context
	items []*item
}

// A model is the registry as a plain list, outermost first.
type model struct {
	list     []*item
	all      []*item // deregistered ones too
	scopes   []scope
	subjects []*subject
}

func (m *model) register(t *rapid.T) {
	it := &item{id: len(m.all), priority: rapid.IntRange(-1, 1).Draw(t, "priority")}
	if len(m.all) > 0 && rapid.Bool().Draw(t, "again") {
		earlier := rapid.SampledFrom(m.all).Draw(t, "earlier")
		it.id, it.observer = earlier.id, earlier.observer
	} else {
		it.observer = kinds[rapid.IntRange(0, len(kinds)-1).Draw(t, "kind")](&state{id: it.id})
	}
	opts := []ptolemy.Option{ptolemy.Priority(it.priority)}
	if it.once = rapid.Bool().Draw(t, "once"); it.once {
		opts = append(opts, ptolemy.Once())
	}
	if it.subject = rapid.SampledFrom(m.subjects).Draw(t, "subject"); it.subject != nil {
		opts = append(opts, ptolemy.For(it.subject))
	}
	innermost := rapid.Bool().Draw(t, "innermost")
	if innermost {
		opts = append(opts, ptolemy.Innermost())
	}

	outer := rapid.SampledFrom(m.scopes).Draw(t, "scope")
	ctx, reg := register(outer.ctx, it.observer, rapid.Bool().Draw(t, "scoped"), opts...)
	if it.reg, it.scoped = reg, ctx != outer.ctx; it.scoped {
		m.scopes = append(m.scopes, scope{ctx, append(slices.Clip(outer.items), it)})
	}
	i := 0
	for i < len(m.list) && (m.list[i].priority > it.priority || innermost && m.list[i].priority == it.priority) {
		i++
	}
	m.list, m.all = slices.Insert(m.list, i, it), append(m.all, it)
}

func (m *model) deregister(t *rapid.T) {
	if len(m.all) == 0 {
		return
	}
	gone := rapid.SampledFrom(m.all).Draw(t, "registration")
	if rapid.Bool().Draw(t, "by observer") {
		ptolemy.Deregister(gone.observer)
		m.list = slices.DeleteFunc(m.list, func(it *item) bool { return it.observer == gone.observer })
		return
	}
	gone.reg.Deregister()
	m.list = slices.DeleteFunc(m.list, func(it *item) bool { return it == gone })
}

// announce may also change the registry from a handler or the block, which
// must not change the running chain.
func (m *model) announce(t *rapid.T) {
	in, s := rapid.SampledFrom(m.scopes).Draw(t, "scope"), rapid.SampledFrom(m.subjects).Draw(t, "subject")
	var ids []int
	m.list = slices.DeleteFunc(m.list, func(it *item) bool {
		sees := (it.subject == nil || it.subject == s) && (!it.scoped || slices.Contains(in.items, it))
		if sees {
			ids = append(ids, it.id)
		}
		return sees && it.once
	})
	got := announce(in.ctx, rapid.Bool().Draw(t, "child"), s, func(int) {
		switch rapid.IntRange(0, 9).Draw(t, "meanwhile") {
		case 8:
			m.register(t)
		case 9:
			m.deregister(t)
		}
	})
	if want := nested(ids...); !slices.Equal(got, want) {
		t.Fatalf("got %v, want %v", got, want)
	}
}

func TestAgainstAList(t *testing.T) {
	if seed := flag.Lookup("rapid.seed").Value; seed.String() == "0" {
		if err := seed.Set("1"); err != nil {
			t.Fatal(err)
		}
	}
	rapid.Check(t, func(t *rapid.T) {
		m := &model{scopes: []scope{{ctx: context.Background()}}, subjects: []*subject{nil, {}, {}}}
		defer func() {
			for _, it := range m.all {
				it.reg.Deregister()
			}
		}()
		t.Repeat(map[string]func(*rapid.T){
			"register":   m.register,
			"deregister": m.deregister,
			"announce":   m.announce,
			"": func(t *rapid.T) {
				if got, want := ptolemy.Active[touch](), len(m.list) > 0; got != want {
					t.Fatalf("Active is %v with %d registrations", got, len(m.list))
				}
			},
		})
	})
}
