package check

import (
	"go/types"

	"github.com/ptolemygo/ptolemygo/compiler/internal/model"
)

// Event returns the event that a type declares, or nil if it is not one or has errors.
func (c *Checker) Event(obj *types.TypeName) *model.Event {
	if e := c.event(obj); e != nil && !e.Broken {
		return e
	}
	return nil
}
