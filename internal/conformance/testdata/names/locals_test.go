//go:build ptolemy

package names

import (
	"context"
	"strings"
	"testing"
	"time"

	"example.com/m/check"
	"example.com/m/ev"
	"example.com/m/names/go-odd.v2"
	"github.com/ptolemygo/ptolemygo/runtime/ptolemy"
)

func likeImports() (string, error) {
	strings, time, odd, context := new(strings.Builder), time.Second, odd.New(), context.Background()
	ptolemyimpl := 1
	ptolemy.Announce[ev.Work](context)
	{
		ptolemy.Announce[ev.Try]()
		{
			ev, ptolemy := "e", "p"
			strings.WriteString(ev + ptolemy)
			time *= 2
			odd.N += ptolemyimpl
			if context.Err() != nil {
				return "", context.Err()
			}
		}
	}
	return check.All(strings, time, odd), nil
}

func likeBuiltins(n int) (string, error) {
	var none error
	nil, true, false, new, len, panic, recover, any, error, int, string, bool := 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12
	for range 2 {
		ptolemy.Announce[ev.Try]()
		{
			n += nil + true + false + new + len + panic + recover + any + error + int + string + bool
			if n < 100 {
				continue
			}
			return check.All(n), none
		}
	}
	return "", none
}

func likeBuiltinsInPlace(n int) (*int, error) {
	type local int
	var none error
	nil, true, false, new, panic, error, int := local(1), 2, 3, 4, 5, 6, 7
	for range 2 {
		ptolemy.Announce[ev.Try]()
		{
			if nil++; nil < 3 {
				continue
			}
			n += true + false + new + panic + error + int
			return &n, none
		}
	}
	return &n, none
}

func zeroOfShadowedType() (time.Duration, odd.Value, error) {
	time, odd, nil := 1, 2, error(nil)
	ptolemy.Announce[ev.Try]()
	check.Note(time, odd)
	return 0, struct{ N int }{}, nil
}

func likeGenerated(exit, r0, err, how, chain, frame, block, next, site int) (runs int, err1 error) {
	announceLikeGenerated, blockLikeGenerated, siteLikeGenerated, exit1, PtolemyLocal := 1, 1, 1, 1, 1
	for range 2 {
		ptolemy.Announce[Local](chain, frame)
		{
			ptolemy.Announce[ev.Try]()
			{
				exit, r0, err, how, chain, frame = exit+1, r0+1, err+1, how+1, chain+1, frame+1
				runs += block + next + site + announceLikeGenerated + blockLikeGenerated + siteLikeGenerated + exit1 + PtolemyLocal
				if exit == 1 {
					continue
				}
				return runs + exit + r0 + err + how + chain + frame, nil
			}
		}
	}
	return
}

// The variables of these events are named like those of generated code.
type (
	//ptolemy:event
	Local func(chain, frame int)

	//ptolemy:event replace(values, link)
	Clash func(context context.Context, values, link, block, site, c, o, b, i, call, results, ptolemy, ptolemyimpl, Invoke, last, at, h, f int) (advice int, hook error)

	//ptolemy:event
	Builtin func(nil, error, any, int, len string, err int) (string, error)
)

//ptolemy:announce Clash{values: n, link: m, block: k, site: k, c: k, o: k, b: k, i: k, call: k, results: k, ptolemy: k, ptolemyimpl: k, Invoke: k, last: k, at: k, h: k, f: k}
func clash(context context.Context, n, m, k int) (int, error) { return n*100 + m*10 + k, nil }

//ptolemy:announce Builtin{nil: s, error: s, any: s, int: s, len: s}
func builtin(s string, err int) (string, error) { return s, nil }

type clashing struct{}

//ptolemy:when Clash
func (clashing) o(values, o, call, last int, at ptolemy.JoinPoint, next func(link int) error) error {
	return next(values + o + call + last)
}

//ptolemy:after Clash && within(clash)
func (clashing) b(advice, results, Invoke int, hook error) { check.Note(advice, results, Invoke, hook) }

//ptolemy:before Builtin
func (clashing) nil(nil, int string) (err error) { check.Note(nil, int); return }

//ptolemy:before odd.Odd
func (clashing) odd(v odd.Value) { check.Note(v) }

type tagged[context any] struct{ v context }

func typeParameters[ev ~int, time any](n ev, t tagged[time]) (ev, time) {
	ptolemy.Announce[Local](0, 0)
	{
		n++
		return n, t.v
	}
}

func TestLocalsNamedLikeOtherThings(t *testing.T) {
	ev.FirstLaw(t, func(t *testing.T) {
		check.Equal(t, check.All(likeImports()), "ep 2s {1} <nil>")
		check.Equal(t, check.All(likeBuiltins(0)), "156 <nil>")
		n, _ := likeBuiltinsInPlace(0)
		check.Equal(t, *n, 27)
		check.Equal(t, check.All(likeGenerated(0, 0, 0, 0, 0, 0, 1, 1, 1)), "28 <nil>")
		check.Equal(t, check.All(typeParameters(1, tagged[string]{"s"})), "2 s")
	})
}

func TestZeroResultsOfShadowedTypes(t *testing.T) {
	check.Keep(t, ev.OnTry(func(ev.TryThunk) error { return context.Canceled }))
	check.Equal(t, check.All(zeroOfShadowedType()), "0s {0} context canceled")
}

func TestVariablesNamedLikeGeneratedOnes(t *testing.T) {
	check.Register(t, clashing{})
	check.Keep(t, ptolemy.Advise(ptolemy.Any(), ptolemy.Call.Next))
	check.Equal(t, check.All(clash(context.Background(), 3, 2, 1)), "361 <nil>")
	check.Equal(t, check.All(builtin("s", 0)), "s <nil>")
	ptolemy.Announce[odd.Odd](odd.Value{N: 1})
	check.Noted(t, "361 1 1 <nil>; s s; {1}")
}
