//go:build ptolemy

package blocks

import (
	"context"
	"runtime"
	"slices"
	"sync"
	"testing"

	. "example.com/m/check"
	"example.com/m/ev"
	"github.com/ptolemygo/ptolemygo/runtime/ptolemy"
)

//ptolemy:event
type verify func(fail bool) error

func failWhenAsked(t *testing.T) {
	Keep(t, onVerify(func(fail bool, next verifyThunk) error {
		if err := next.Invoke(); !fail {
			return err
		}
		return errHandler
	}))
}

func TestInnerErrorLeavesOuterBlocks(t *testing.T) {
	type local int
	cases := map[string]func() (int, error){
		"no block": func() (n int, err error) {
			ptolemy.Announce[ev.Try]()
			{
				ptolemy.Announce[ev.Step]()
				{
					n = 3
					ptolemy.Announce[verify](true)
					n = 4
				}
				n = 5
			}
			return 6, nil
		},
		"final": func() (n int, err error) {
			ptolemy.Announce[ev.Try]()
			{
				n = 2
				ptolemy.Announce[verify](true)
				{
					n++
				}
				return 6, nil
			}
		},
		"results of the block": func() (int, error) {
			for range slices.Values([]int{1, 2}) {
				ptolemy.Announce[ev.Try]()
				{
					for range slices.Values([]int{1, 2}) {
						ptolemy.Announce[verify](true)
						{
							if true {
								return 3, nil
							}
						}
					}
				}
			}
			return 6, nil
		},
		"shadowed": func() (n int, err error) {
			n = 3
			if n, err := 9, errBlock; err != nil {
				ptolemy.Announce[ev.Try]()
				{
					ptolemy.Announce[verify](n > 0)
					{
						n++
					}
				}
			}
			return 6, nil
		},
		"local type": func() (n int, err error) {
			three := local(3)
			ptolemy.Announce[ev.Try]()
			{
				ptolemy.Announce[verify](true)
				{
					n = int(three)
				}
			}
			return 6, nil
		},
		"defer": func() (n int, err error) {
			ptolemy.Announce[ev.Try]()
			{
				defer func() { n++ }()
				n = 2
				ptolemy.Announce[verify](true)
				return 6, nil
			}
		},
	}
	failWhenAsked(t)
	for name, f := range cases {
		Equal(t, All(name, All(f())), name+" 3 handler")
	}
	onStep(t, func(next func()) { next() })
	onTry(t, func(next func() error) error { Note(next()); return nil })
	for name, f := range cases {
		Equal(t, All(name, All(f())), name+" 3 <nil>")
		Noted(t, "handler")
	}
}

func TestReturnedValuesBelongToTheirRun(t *testing.T) {
	onTry(t, func(next func() error) error { next(); return next() })
	type local int
	moved := func() (n int, err error) {
		runs := 0
		ptolemy.Announce[ev.Try]()
		{
			if runs++; runs == 1 {
				return 100, errBlock
			}
			n++
		}
		return
	}
	inPlace := func() (n int, err error) {
		var runs local
		ptolemy.Announce[ev.Try]()
		{
			if runs++; runs == 1 {
				return 100, errBlock
			}
			n++
		}
		return
	}
	Equal(t, All(moved()), "1 <nil>")
	Equal(t, All(inPlace()), "1 <nil>")
}

func TestFinalBlockInsideAnother(t *testing.T) {
	f := func(n int) int {
		ptolemy.Announce[ev.Step]()
		{
			if n > 0 {
				ptolemy.Announce[ev.Calc](n)
				{
					return n
				}
			}
		}
		return -1
	}
	Keep(t, ev.OnCalc(func(n int, next ev.CalcThunk) int { return next.Invoke(n+1) * 10 }))
	Equal(t, All(f(1), f(0)), "20 -1")
	onStep(t, func(next func()) { next(); next() })
	Equal(t, All(f(1), f(0)), "20 -1")
}

func TestSkippedDeferringBlock(t *testing.T) {
	onTry(t, func(func() error) error { return errHandler })
	got := All(func() (n int, err error) {
		n = 1
		ptolemy.Announce[ev.Try]()
		{
			defer func() { n = 2 }()
			return 3, nil
		}
	}())
	Equal(t, got, "1 handler")
}

func TestGoexit(t *testing.T) {
	ev.FirstLaw(t, func(t *testing.T) {
		var wg sync.WaitGroup
		wg.Add(1)
		go func() {
			defer wg.Done()
			n := 1
			defer func() { Note(n, recover()) }()
			ptolemy.Announce[ev.Work](context.TODO())
			{
				n = 2
				runtime.Goexit()
			}
			Note("not reached")
		}()
		wg.Wait()
		Noted(t, "2 <nil>")
	})
}

func TestRunOnAnotherGoroutine(t *testing.T) {
	onStep(t, func(next func()) {
		var wg sync.WaitGroup
		wg.Go(next)
		wg.Wait()
	})
	sum := 0
	for i := range 9 {
		ptolemy.Announce[ev.Step]()
		{
			if i == 1 {
				continue
			} else if i == 4 {
				break
			}
			sum += i
		}
	}
	Equal(t, sum, 5)
}

type (
	alias = ev.Show

	//ptolemy:event
	two func(n int, err error)
)

func TestWaysToWriteAnAnnouncement(t *testing.T) {
	Keep(t, onTwo(func(n int, err error, next twoThunk) { Note(n, err); next.Invoke() }))
	Keep(t, ev.OnShow(func(v any, next ev.ShowThunk) { Note(v) }))
	ptolemy.Announce[two](pair())
	ptolemy.Announce[two](concrete())
	{
		Note("block")
	}
	ptolemy.Announce[alias]("alias")

	// Comments and blank lines do not part a block from its announcement.

	{
		Note("skipped")
	}
	{
		Note("a second block is not the announcement's")
	}
	if ptolemy.Active[ev.Show]() {
		ptolemy.Announce[ev.Show]("guarded")
	}
	Noted(t, "1 block; 2 oops; block; alias; a second block is not the announcement's; guarded")
}
