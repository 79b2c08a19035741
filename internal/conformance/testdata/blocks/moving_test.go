//go:build ptolemy

package blocks

import (
	"errors"
	"iter"
	"slices"
	"strings"
	"sync"
	"testing"
	"time"

	"example.com/m/base"
	. "example.com/m/check"
	"example.com/m/ev"
	"github.com/ptolemygo/ptolemygo/runtime/ptolemy"
)

func TestJumps(t *testing.T) {
	ev.FirstLaw(t, func(t *testing.T) {
		again := true
	rows:
		for i := range 4 {
			for j := range 3 {
			retry:
				ptolemy.Announce[ev.Step]()
				{
					ptolemy.Announce[ev.Inner]()
					{
						switch {
						case i == 0 && j == 0:
							continue
						case i == 0 && j == 1:
							continue rows
						case i == 1 && j == 0:
							goto inside
						case i == 1 && again:
							again = false
							Note("again")
							goto retry
						case i == 2:
							break rows
						default:
							break
						}
						if j == 2 {
							break
						}
					}
					Note("between", i, j)
				inside:
					Note("inside", i, j)
				}
			}
		}
		Noted(t, "inside 1 0; again; between 1 1; inside 1 1")
	})
}

func TestBreakInSwitchAndSelect(t *testing.T) {
	ev.FirstLaw(t, func(t *testing.T) {
		for i := range 2 {
			ready := make(chan any, 1)
			ready <- i
			select {
			case v := <-ready:
				switch v := v.(type) {
				case int:
					ptolemy.Announce[ev.Step]()
					{
						if v == 0 {
							break
						}
					}
					Note("case", v)
				}
				ptolemy.Announce[ev.Step]()
				{
					if v == 1 {
						break
					}
				}
				Note("select", v)
			default:
			}
			switch i {
			case 0:
				ptolemy.Announce[ev.Step]()
				{
					Note("zero")
				}
				fallthrough
			default:
				Note("end")
			}
		}
		Noted(t, "select 0; zero; end; case 1; end")
	})
}

func upTo(n int) iter.Seq[int] {
	return func(yield func(int) bool) {
		defer Note("stop")
		for i := range n {
			ptolemy.Announce[ev.Inner]()
			{
				if !yield(i) {
					return
				}
			}
		}
	}
}

func find(want int) (sum int) {
	for i := range upTo(9) {
		ptolemy.Announce[ev.Step]()
		{
			if i == 1 {
				continue
			}
			for j := range slices.Values([]int{i}) {
				if j == want {
					return -sum
				}
			}
			if i == 4 {
				break
			}
			sum += i
		}
	}
	return sum
}

func TestRangeOverFunc(t *testing.T) {
	ev.FirstLaw(t, func(t *testing.T) {
		Equal(t, All(find(3), find(8)), "-2 5")
		Noted(t, "stop; stop")
	})
}

func pair() (int, error) { return 1, errBlock }

type oops struct{}

func (*oops) Error() string { return "oops" }

func concrete() (int, *oops) { return 2, &oops{} }

//ptolemy:announce ev.Try
func forward(which int) (any, error) {
	if which == 0 {
		return pair()
	}
	return concrete()
}

func blank() (_ int, n int, _ error) {
	n = 2
	ptolemy.Announce[ev.Try]()
	{
		n++
		return
	}
}

func shadowed() (n int, err error) {
	defer func() { Note(n, err) }()
	if n, err := pair(); err != nil {
		ptolemy.Announce[ev.Try]()
		{
			n++
			return n + 1, err
		}
	}
	return
}

//ptolemy:announce ev.Step
func swapped() (a, b int) {
	a, b = 1, 2
	return b, a
}

//ptolemy:announce ev.Try
func redeclared(first error) (n int, err error) {
	defer func() { Note(first, err) }()
	a, err := pair()
	b, first := concrete()
	n = a + b
	return
}

func TestReturns(t *testing.T) {
	ev.FirstLaw(t, func(t *testing.T) {
		Equal(t, All(forward(0)), "1 block")
		Equal(t, All(forward(1)), "2 oops")
		Equal(t, All(blank()), "0 3 <nil>")
		Equal(t, All(shadowed()), "3 block")
		Equal(t, All(swapped()), "2 1")
		Equal(t, All(redeclared(nil)), "3 block")
		Noted(t, "3 block; oops block")
	})
}

func TestFunctionLiteralInBlock(t *testing.T) {
	ev.FirstLaw(t, func(t *testing.T) {
		n := 0
		var later func() string
		ptolemy.Announce[ev.Step]()
		{
			later = func() string {
				defer swallow()
				for range 3 {
					n++
					continue
				}
				return "literal"
			}
			Note(later())
		}
		n *= 10
		later()
		Equal(t, n, 33)
		Noted(t, "literal")
	})
}

type guarded struct {
	mu sync.Mutex
	n  int
}

func (g *guarded) add() { g.n++ }

func TestVariablesKeepTheirIdentity(t *testing.T) {
	ev.FirstLaw(t, func(t *testing.T) {
		a, b, c := 1, 1, [2]int{}
		p, bump, s := &a, func() { b++ }, c[:]
		var g, h guarded
		add := h.add
		var q *int
		d := 0
		g.mu.Lock()
		ptolemy.Announce[ev.Step]()
		{
			*p++
			a *= 10
			bump()
			b *= 10
			s[0] = 1
			c[1] = c[0] + 1
			add()
			g.n = h.n
			g.mu.Unlock()
			q = &d
			Note(*p, s)
		}
		*q = 5
		Equal(t, All(a, b, c, g.n, g.mu.TryLock(), d), "20 20 [1 2] 1 true 5")
		Noted(t, "20 [1 2]")
	})
}

func TestAssignedBeforePanic(t *testing.T) {
	ev.FirstLaw(t, func(t *testing.T) {
		got := func() (n int) {
			state := "start"
			defer func() { Note(state, recover()) }()
			defer swallow()
			ptolemy.Announce[ev.Step]()
			{
				state, n = "assigned", 4
				if n > 0 {
					panic("boom")
				}
			}
			return -1
		}()
		Equal(t, got, 4)
		Noted(t, "assigned <nil>")
	})
}

func TestLoopVariables(t *testing.T) {
	ev.FirstLaw(t, func(t *testing.T) {
		var fs []func() int
		for i := 0; i < 6; i++ {
			ptolemy.Announce[ev.Step]()
			{
				fs = append(fs, func() int { return i })
				i++
			}
		}
		for i := 0; i < 6; i++ {
			ptolemy.Announce[ev.Step]()
			{
				i += 2
			}
			fs = append(fs, func() int { return i })
		}
		for _, f := range slices.Concat(fs, oldLoop(), relocatedLoop()) {
			Note(f())
		}
		Noted(t, "1; 3; 5; 2; 5; 3; 3; 3; 3; 3; 3; 2; 2")
	})
}

type flag bool

//ptolemy:event
type typed func(f float32, d time.Duration, b flag, p *int, err error, list []string, join func(...string) string)

//ptolemy:event
type spread func(list []any)

func TestContextValues(t *testing.T) {
	Keep(t, onTyped(func(f float32, d time.Duration, b flag, p *int, err error, list []string, join func(...string) string, next typedThunk) {
		Note(f/2, d, b, p == nil, err == nil, join(list...))
		next.Invoke()
	}))
	Keep(t, onSpread(func(list []any, next spreadThunk) { Note(len(list)) }))
	Keep(t, ev.OnShow(func(v any, next ev.ShowThunk) { Note(v); next.Invoke() }))
	func(words ...string) {
		join := func(s ...string) string { return strings.Join(s, "+") }
		shift := 2
		ptolemy.Announce[typed](1, 1<<shift, shift > 1, nil, nil, words, join)
		{
			Note(join(words...))
		}
		ptolemy.Announce[typed](3, 0, false, &shift, errors.ErrUnsupported, nil, join)
	}("a", "b")
	ptolemy.Announce[spread]([]any{1, 2})
	ptolemy.Announce[ev.Show](nil)
	ptolemy.Announce[ev.Show]('a')
	ptolemy.Announce[ev.Show](int64(1 << 40))
	Noted(t, "0.5 4ns true true true a+b; a+b; 1.5 0s false false false ; 2; <nil>; 97; 1099511627776")
}

//ptolemy:event
type three func(a, b, c int)

func TestValuesAreEvaluatedOnce(t *testing.T) {
	ev.FirstLaw(t, func(t *testing.T) {
		value := func(n int) int { Note(n); return n }
		queue := make(chan int, 2)
		queue <- 1
		ptolemy.Announce[three](value(1), value(2), <-queue)
		{
			Note("block", len(queue))
		}
		ptolemy.Announce[ev.Show](value(3))
		Noted(t, "1; 2; block 0; 3")

		var nobody *box
		var none []int
		zero := 0
		Panics(t, func() { ptolemy.Announce[ev.Show](nobody.n) }, "nil pointer")
		Panics(t, func() { ptolemy.Announce[ev.Show](none[0]) }, "out of range")
		Panics(t, func() { ptolemy.Announce[ev.Show](1 / zero) }, "divide by zero")
		Panics(t, func() { ptolemy.Announce[ev.Show](any(zero).(string)) }, "interface conversion")
	})
}

func sumOf[S ~[]E, E ~int | ~string](list S) (sum E) {
	for _, e := range list {
		ptolemy.Announce[ev.Show](e)
		{
			sum += e
		}
	}
	return sum
}

type stack[T any] struct{ items []T }

//ptolemy:announce ev.Show{v: item}
func (s *stack[U]) push(item U) int {
	s.items = append(s.items, item)
	return len(s.items)
}

//ptolemy:announce ev.Step
func (stack[_]) kind() string { return "stack" }

func TestUnnameableTypes(t *testing.T) {
	ev.FirstLaw(t, func(t *testing.T) {
		type local struct{ n int }
		const size, huge = 2, 1 << 80
		var array [size]local
		hidden, anonymous, internal := base.Hidden(), base.Anonymous(), base.Internal()
		ptolemy.Announce[ev.Show](array)
		{
			array[1] = local{huge >> 78}
			hidden.N++
			anonymous.N++
			internal.N++
		}
		ptolemy.Announce[ev.Step]()
		{
			hidden.N++
		}
		ptolemy.Announce[ev.Step]()
		{
			anonymous.N++
		}
		ptolemy.Announce[ev.Step]()
		{
			internal.N++
		}
		Equal(t, All(array, hidden.N, anonymous.N, internal.N), "[{0} {4}] 2 2 2")
		var s stack[local]
		Equal(t, All(sumOf([]string{"a", "b"}), s.push(local{}), s.kind()), "ab 1 stack")
	})
}
