// Drawing is the drawing editor of Ptolemy (Rajan and Leavens, 2015). Figures
// announce typed events; a display redraws after each change, and refuses moves
// that are too long. Neither knows the other.
package main

import (
	"fmt"

	"github.com/ptolemygo/ptolemygo/examples/drawing/display"
	"github.com/ptolemygo/ptolemygo/examples/drawing/shapes"
	"github.com/ptolemygo/ptolemygo/runtime/ptolemy"
)

func main() {
	p, q := shapes.NewPoint("p"), shapes.NewPoint("q")
	screen := &display.Display{}
	reg := ptolemy.Register(screen)

	fmt.Println("p.SetX(3)")
	p.SetX(3)
	fmt.Println("p.MoveUp(99)")
	p.MoveUp(99)
	fmt.Println("p.MoveUp(100)")
	p.MoveUp(100)
	fmt.Println("p.MakeEqual(q)")
	p.MakeEqual(q)
	fmt.Println("last changed:", screen.Last)

	reg.Deregister()
	p.MoveUp(100)
	fmt.Println("with no display, p.MoveUp(100) gives", p)
}
