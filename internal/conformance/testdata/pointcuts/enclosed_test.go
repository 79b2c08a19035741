//go:build ptolemy

package pointcuts

import (
	"context"
	"testing"

	"example.com/m/check"
	"github.com/ptolemygo/ptolemygo/runtime/ptolemy"
)

type (
	//ptolemy:event
	Shift func(ctx context.Context, foreman string)

	//ptolemy:event
	Weld func(ctx context.Context, seam int) error

	//ptolemy:event observe
	Inspect func(seam int, ctx context.Context)

	//ptolemy:event
	Haul[T any] func(load T, ctx context.Context)
)

//ptolemy:announce Shift
func shift(ctx context.Context, foreman string, work func(context.Context)) { work(ctx) }

//ptolemy:announce Weld
func weld(ctx context.Context, seam int) error { return nil }

//ptolemy:announce Inspect
func inspect(ctx context.Context, seam int) {}

//ptolemy:announce Haul[T]
func haul[T any](load T, ctx context.Context) {}

// A logbook's handlers are called directly, and find the frame through their context.
type logbook struct{}

//ptolemy:after (Weld || Inspect) && cflow(Shift)
func (logbook) sign(seam int, foreman string) { check.Note("sign", seam, foreman) }

//ptolemy:before (Weld || Inspect) && cflowtop(Shift{foreman: chief})
func (logbook) open(chief string) { check.Note("open", chief) }

type supervisor struct{}

//ptolemy:when Weld && cflow(Shift)
func (supervisor) watch(foreman string, next func(ctx context.Context) error) error {
	check.Note("watch", foreman)
	return next(context.Background())
}

type eraser struct{}

//ptolemy:before (Weld || Inspect) && cflow(Shift)
func (eraser) erase(foreman string) (context.Context, func()) {
	check.Note("erase", foreman)
	return context.Background(), nil
}

func TestFramesAreThoseOfTheAnnouncedContext(t *testing.T) {
	check.Register(t, logbook{})
	work := func() {
		shift(t.Context(), "ann", func(ctx context.Context) {
			shift(ctx, "bob", func(ctx context.Context) {
				weld(ctx, 1)
				inspect(ctx, 2)
			})
		})
		weld(t.Context(), 3)
	}
	work()
	check.Noted(t, "open ann; sign 1 bob; open ann; sign 2 bob")

	reg := ptolemy.Register(supervisor{})
	work()
	check.Noted(t, "watch bob; open ann; sign 1 bob; open ann; sign 2 bob")
	reg.Deregister()

	check.Register(t, eraser{})
	work()
	check.Noted(t, "erase bob; open ann; sign 1 bob; erase bob; open ann; sign 2 bob")

	// An announcement that leaves a frame is matched by itself.
	check.Keep(t, ptolemy.Track[Weld]())
	work()
	check.Noted(t, "erase bob; open ann; sign 1 bob; erase bob; open ann; sign 2 bob")
}

type dispatcher[T any] struct{}

//ptolemy:before Haul[T] && cflow(Shift)
func (dispatcher[T]) send(foreman string) { check.Note(foreman) }

func TestFramesTravelInAContextThatIsATypeArgument(t *testing.T) {
	check.Register(t, dispatcher[int]{})
	check.Register(t, dispatcher[context.Context]{})
	shift(t.Context(), "ann", func(ctx context.Context) { haul(1, ctx) })
	shift(t.Context(), "bob", func(ctx context.Context) { haul(ctx, t.Context()) })
	check.Noted(t, "ann; bob")
}
