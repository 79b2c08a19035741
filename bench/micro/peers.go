package micro

import (
	"github.com/asaskevich/EventBus"
	"github.com/pocketbase/pocketbase/tools/hook"
)

const topic = "change"

// A bus notifies through github.com/asaskevich/EventBus.
type bus struct{ EventBus.Bus }

func (b bus) inc(c *Counter) {
	c.value++
	b.Publish(topic, c)
}

// A hookEvent is the context of a pocketbase hook.
type hookEvent struct {
	hook.Event
	counter *Counter
}

// hooks wrap through pocketbase's hook package.
type hooks struct{ hook.Hook[*hookEvent] }

func (h *hooks) inc(c *Counter) error {
	return h.Trigger(&hookEvent{counter: c}, func(e *hookEvent) error {
		e.counter.value++
		return nil
	})
}

func (h *hooks) add(c *Counter, n int) (int, error) {
	old := 0
	err := h.Trigger(&hookEvent{counter: c}, func(e *hookEvent) error {
		old = e.counter.value
		e.counter.value += n
		return nil
	})
	return old, err
}
