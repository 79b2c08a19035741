package stress

import (
	"context"

	"github.com/ptolemygo/ptolemygo/runtime/ptolemy"
)

// Each kind of observer marks its beginning and its end, by another route.
type (
	state struct {
		id int
		_  [64]byte // as in subject
	}
	wrapper   state
	hooks     state
	universal state
	flowing   state
	plain     state
)

//ptolemy:when touch
func (w *wrapper) around(t *trail, next func()) { t.begin(w.id); next(); t.end(w.id) }

//ptolemy:before touch
func (h *hooks) before(t *trail) { t.begin(h.id) }

//ptolemy:after touch
func (h *hooks) after(t *trail) { t.end(h.id) }

//ptolemy:when any
func (u *universal) around(t *trail, next func()) { t.begin(u.id); next(); t.end(u.id) }

//ptolemy:when touch && cflow(touch)
func (f *flowing) around(t *trail, next func()) { t.begin(f.id); next(); t.end(f.id) }

func (p *plain) handleTouch(ctx context.Context, _ *subject, t *trail, next touchThunk) {
	t.begin(p.id)
	next.Invoke(ctx)
	t.end(p.id)
}

func (s *state) advise(c ptolemy.Call) []any {
	t := ptolemy.Get[*trail](c.JoinPoint, "t")
	t.begin(s.id)
	c.Next()
	t.end(s.id)
	return nil
}

// kinds makes each kind of observer out of a state.
var kinds = []func(*state) any{
	func(s *state) any { return (*wrapper)(s) },
	func(s *state) any { return (*hooks)(s) },
	func(s *state) any { return (*universal)(s) },
	func(s *state) any { return (*flowing)(s) },
	func(s *state) any { return (*plain)(s) },
	func(s *state) any { return ptolemy.Bind(ptolemy.On[touch](), s.advise) },
}

// register registers any kind of observer. If scoped, it uses With where the
// kind allows that, and then returns another context.
func register(ctx context.Context, observer any, scoped bool, opts ...ptolemy.Option) (context.Context, *ptolemy.Registration) {
	if h, ok := observer.(touchHandler); ok {
		return ctx, registerTouch(h, opts...)
	}
	if scoped {
		return ptolemy.With(ctx, observer, opts...)
	}
	return ctx, ptolemy.Register(observer, opts...)
}

// nested returns the marks of a block inside handlers, outermost first.
func nested(ids ...int) []mark {
	if len(ids) == 0 {
		return []mark{{id: block}}
	}
	return append(append([]mark{{ids[0], false}}, nested(ids[1:]...)...), mark{ids[0], true})
}
