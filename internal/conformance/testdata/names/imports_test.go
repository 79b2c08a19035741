//go:build ptolemy

package names

import (
	_ "embed"
	"math"
	"os"
	"runtime"
	"testing"
	. "text/scanner"
	clock "time"

	"example.com/m/check"
	. "example.com/m/ev"
	_ "example.com/m/names/go-odd.v2"
	. "github.com/ptolemygo/ptolemygo/runtime/ptolemy"
)

type blankBound struct{}

//ptolemy:before odd.Odd || Show
func (blankBound) note(v any, jp JoinPoint) { check.Note(jp.Event(), v) }

func TestDotAndRenamedImports(t *testing.T) {
	FirstLaw(t, func(t *testing.T) {
		at := Position{Line: 1}
		d := clock.Second
		info, _ := os.Stat(".") // of a type from a package that the file does not import
		Announce[Step]()
		{
			d += clock.Second
			at.Filename = d.String()
			check.Equal(t, info.IsDir(), true)
		}
		check.Equal(t, at.String(), "2s:1:0")
	})
}

func TestOnlyUseIsTheAnnouncement(t *testing.T) {
	check.Register(t, blankBound{})
	only := "only"
	Announce[Show](only)
	Announce[Show](math.MaxInt8)
	switch v := any(1).(type) {
	case int:
		Announce[Show](v)
	}
	assigned := 0
	Announce[Show](assigned)
	{
		assigned = 1
	}
	check.Noted(t, "ev.Show only; ev.Show 127; ev.Show 1; ev.Show 0")
}

//go:embed embedded.txt
var embedded string

//ptolemy:announce Step
//go:noinline
func notInlined() uintptr {
	pc, _, _, _ := runtime.Caller(0)
	return pc
}

func TestDirectivesStayAttached(t *testing.T) {
	check.Equal(t, embedded[:8], "embedded")
	first, second := notInlined(), notInlined()
	check.Equal(t, first, second)
}

func TestFunctionWithNoBody(t *testing.T) {
	FirstLaw(t, func(t *testing.T) { check.Equal(t, now() != 0, true) })
}
