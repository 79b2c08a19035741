//go:build ptolemy

// Package allocs holds announcements to their fast paths.
package allocs

import (
	"context"
	"sync"

	"github.com/ptolemygo/ptolemygo/runtime/ptolemy"
)

// Figure is an interface, so that announcing a point converts it.
type Figure interface{ figure() }

//ptolemy:event
type Change func(fe Figure)

//ptolemy:event
type Step func()

//ptolemy:event
type Try func(n int) error

//ptolemy:event replace(key)
type Load func(ctx context.Context, key string, size int) (data string, err error)

//ptolemy:event
type Put[T any] func(v T)

// Point has the one-line setter that must stay inlinable.
type Point struct {
	mu   sync.Mutex
	x    int
	name string
}

func (*Point) figure() {}

// SetX is that setter.
func (p *Point) SetX(x int) {
	ptolemy.Announce[Change](p)
	{
		p.x = x
	}
}

// SetName is the same, with a directive.
//
//ptolemy:announce Change{fe: p}
func (p *Point) SetName(name string) { p.name = name }

func (p *Point) receiverAsContext() {
	ptolemy.Announce[Change](p)
	{
		p.x++
	}
}

func (p *Point) receiverOnly() {
	ptolemy.Announce[Step]()
	{
		p.x++
	}
}

func (p *Point) noBlock() { ptolemy.Announce[Change](p) }

//ptolemy:announce Load
func (p *Point) contextAndResults(ctx context.Context, key string, size int) (data string, err error) {
	p.x += size
	data, err = key, ctx.Err()
	return
}

//ptolemy:announce Load
func (p *Point) deferring(ctx context.Context, key string, size int) (string, error) {
	p.mu.Lock()
	defer p.mu.Unlock()
	p.x += size
	return key, nil
}

//ptolemy:announce Try
func (p *Point) onlyError(n int) error {
	p.x += n
	return nil
}

//ptolemy:announce Try
func (p *Point) uncarriedResult(n int) (int, error) { return p.x + n, nil }

//ptolemy:announce Step
func (p *Point) getter() int { return p.x }

func (p *Point) earlyReturn(n int) error {
	ptolemy.Announce[Try](n)
	{
		if p.x < 0 {
			return context.Canceled
		}
	}
	p.x++
	return nil
}

func (p *Point) jumps() {
	for range 1 {
		ptolemy.Announce[Change](p)
		{
			if p.x++; p.x > 0 {
				continue
			}
		}
		p.x = 0
	}
}

func (p *Point) nestedReceiver() {
	ptolemy.Announce[Change](p)
	{
		ptolemy.Announce[Step]()
		{
			p.x++
		}
	}
}

func locals(n int) int {
	sum, list := 0, [4]int{}
	ptolemy.Announce[Step]()
	{
		sum += n
		list[n&3] = sum
	}
	return sum + list[0]
}

func namedResult(n int) (sum int, err error) {
	ptolemy.Announce[Try](n)
	{
		if sum += n; sum < 0 {
			return
		}
	}
	sum++
	return
}

func namedResultWithDefer(p *Point, n int) (sum int) {
	p.mu.Lock()
	defer p.mu.Unlock()
	ptolemy.Announce[Step]()
	{
		sum += n
	}
	return sum
}

func nestedLocals(n int) int {
	sum := 0
	for i := range 1 {
		ptolemy.Announce[Step]()
		{
			ptolemy.Announce[Step]()
			{
				sum += n + i
			}
			sum++
		}
	}
	return sum
}

func inLiteral(n int) int {
	sum := 0
	func() {
		ptolemy.Announce[Step]()
		{
			sum += n
		}
	}()
	return sum
}

func genericFunc[T ~int](n T) T {
	var sum T
	ptolemy.Announce[Step]()
	{
		sum += n
	}
	return sum
}

type cell[T any] struct{ v T }

func (c *cell[T]) set(v T) {
	ptolemy.Announce[Put[T]](v)
	{
		c.v = v
	}
}

func localType(n int) int {
	type pair struct{ a, b int }
	p := pair{n, n}
	ptolemy.Announce[Step]()
	{
		p.a += p.b
	}
	return p.a
}

//ptolemy:announce Try
func declaresType(n int) error {
	type pair struct{ a, b int }
	p := pair{n, n}
	ptolemy.Announce[Step]()
	{
		p.a += p.b
	}
	return nil
}

func localConstant(n int) int {
	const step = 2
	ptolemy.Announce[Step]()
	{
		n += step
	}
	return n
}

func (p *Point) fieldAsValue() error {
	ptolemy.Announce[Try](p.x + 1000)
	return nil
}

func deferredReader(n int) (err error) {
	defer func() {
		if err != nil {
			n = 0
		}
	}()
	ptolemy.Announce[Step]()
	{
		err = context.Canceled
	}
	return err
}

//ptolemy:announce Try
func deferringLiteral(n int) (err error) {
	sum := 0
	defer func() { sum += n }()
	return nil
}

func inDeferredLiteral(n int) (sum int, err error) {
	defer func() {
		ptolemy.Announce[Step]()
		{
			if err == nil {
				sum += n
			}
		}
	}()
	return n, nil
}

func literalInBlock(n int) int {
	sum := 0
	ptolemy.Announce[Step]()
	{
		func() { sum += n }()
	}
	return sum
}

func rangeOverFunc(n int) int {
	sum := 0
	for i := range func(yield func(int) bool) { yield(n) } {
		ptolemy.Announce[Step]()
		{
			sum += i
		}
	}
	return sum
}
