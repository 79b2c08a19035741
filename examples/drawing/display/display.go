// Package display keeps a screen in step with a drawing. It knows the events of
// package shapes, and none of the code that announces them.
package display

import (
	"fmt"

	"github.com/ptolemygo/ptolemygo/examples/drawing/shapes"
)

// A Display observes every figure while it is registered.
type Display struct {
	Last shapes.Figure // the figure that changed most recently
}

//ptolemy:when shapes.Change
func (d *Display) redraw(next func(), fe shapes.Figure) {
	d.Last = fe
	next()
	fmt.Println("  redraw", fe)
}

// limit keeps figures on the screen: a move happens only if it calls next.
//
//ptolemy:when shapes.Move
func (d *Display) limit(next func(), fe shapes.Figure, y, dy int) {
	if dy >= 100 {
		fmt.Printf("  refuse to move %v from %d to %d\n", fe, y, y+dy)
		return
	}
	next()
	fmt.Println("  moved", fe)
}
