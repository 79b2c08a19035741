//go:build ptolemy

package shapes

import (
	"fmt"

	"github.com/ptolemygo/ptolemygo/runtime/ptolemy"
)

// A Point is a named position.
type Point struct {
	name string
	x, y int
}

// NewPoint returns a point at the origin.
func NewPoint(name string) *Point { return &Point{name: name} }

// String gives the point's name and position.
func (p *Point) String() string { return fmt.Sprintf("%s(%d, %d)", p.name, p.x, p.y) }

// SetX moves the point sideways.
func (p *Point) SetX(x int) {
	ptolemy.Announce[Change](p)
	{
		p.x = x
	}
}

// MakeEqual puts other where p is. The figure that changes is other.
func (p *Point) MakeEqual(other *Point) {
	ptolemy.Announce[Change](other)
	{
		other.x, other.y = p.x, p.y
	}
}

// MoveUp raises the point by dy.
func (p *Point) MoveUp(dy int) {
	ptolemy.Announce[Move](p, p.y, dy)
	{
		p.y += dy
	}
}
