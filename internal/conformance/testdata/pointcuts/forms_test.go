//go:build ptolemy

package pointcuts

import (
	"context"
	"errors"
	"fmt"
	"testing"

	. "example.com/m/check"
	"example.com/m/pointcuts/aaa"
	_ "example.com/m/pointcuts/mmm"
	"example.com/m/pointcuts/zzz"
	"github.com/ptolemygo/ptolemygo/runtime/ptolemy"
)

var (
	background = context.Background()
	errHandler = errors.New("handler")
)

func TestPackagesThatNeverMeet(t *testing.T) {
	aaa.Announce()
	zzz.Announce()
	Noted(t, "aaa.Child a; aaa.unrelated a; zzz.Child z; zzz.unrelated z")
}

type figure struct{ name string }

func (f *figure) String() string { return f.name }

type (
	//ptolemy:event replace(n)
	Change func(fe fmt.Stringer, n int) (out int, err error)

	//ptolemy:event extends(Change) replace(n)
	Move func(ctx context.Context, by *figure, n int, fe *figure) (int, error)

	//ptolemy:event replace(n) extends(Move)
	Jump func(n int, fe, by *figure, high bool, ctx context.Context) (height int, _ error)
)

//ptolemy:announce Change
func change(fe fmt.Stringer, n int) (int, error) { return n, nil }

//ptolemy:announce Move
func (fe *figure) move(ctx context.Context, by *figure, n int) (int, error) { return n, nil }

//ptolemy:announce Jump
func (fe *figure) jump(ctx context.Context, by *figure, n int, high bool) (int, error) { return n, nil }

var f, g = &figure{"f"}, &figure{"g"}

// changes announces Change, Move and Jump about f, with 1, 2 and 3.
func changes() string {
	a, _ := change(f, 1)
	b, _ := f.move(background, g, 2)
	c, _ := f.jump(background, g, 3, true)
	return All(a, b, c)
}

type (
	onChanges  struct{}
	afterAll   struct{}
	onMoves    struct{}
	either     struct{}
	onlyParent struct{}
	swapped    struct{}
	bothSides  struct{}
	inType     struct{}
	inMethod   struct{}
	inFunc     struct{}
	inPackage  struct{}
	notMove    struct{}
)

//ptolemy:when Change
func (onChanges) h(fe fmt.Stringer, n int, jp ptolemy.JoinPoint, next func(n int) (int, error)) (int, error) {
	Note(jp.Event(), fe)
	return next(n * 10)
}

//ptolemy:after Change
func (afterAll) h(out int, err error) { Note(out, err) }

//ptolemy:when Move
func (onMoves) h(n int, next func(n int)) { next(n + 1) }

//ptolemy:before Jump || Move || Change
func (either) h(n int) { Note(n) }

//ptolemy:before Change && !Move
func (onlyParent) h(n int) { Note(n) }

//ptolemy:before Move{fe: by, by: fe}
func (swapped) h(fe, by *figure) { Note(fe, by) }

//ptolemy:before Move{by: fe, fe: subject} && Jump
func (bothSides) h(fe *figure, high bool) { Note(fe, high) }

//ptolemy:before Change && within(figure)
func (inType) h(n int) { Note(n) }

//ptolemy:before Change && within((*figure).jump)
func (inMethod) h(n int) { Note(n) }

//ptolemy:before within(change)
func (inFunc) h() { Note("change") }

//ptolemy:before within(aaa) && !aaa.Child
func (inPackage) h(jp ptolemy.JoinPoint) { Note("in", jp.Event()) }

//ptolemy:before !Move
func (notMove) h(jp ptolemy.JoinPoint) { Note(jp.Event()) }

func TestForms(t *testing.T) {
	for _, c := range []struct {
		observer any
		want     string
	}{
		{onChanges{}, "pointcuts.Change f; pointcuts.Move f; pointcuts.Jump f; 10 20 30"},
		{afterAll{}, "1 <nil>; 2 <nil>; 3 <nil>; 1 2 3"},
		{onMoves{}, "1 3 4"},
		{either{}, "1; 2; 3; 1 2 3"},
		{onlyParent{}, "1; 1 2 3"},
		{swapped{}, "g f; g f; 1 2 3"},
		{bothSides{}, "g true; 1 2 3"},
		{inType{}, "2; 3; 1 2 3"},
		{inMethod{}, "3; 1 2 3"},
		{inFunc{}, "change; 1 2 3"},
		{inPackage{}, "1 2 3"},
		{notMove{}, "pointcuts.Change; 1 2 3"},
	} {
		t.Run(fmt.Sprintf("%T", c.observer), func(t *testing.T) {
			Register(t, c.observer)
			Note(changes())
			Noted(t, c.want)
		})
	}
	Register(t, inPackage{})
	aaa.Announce()
	Noted(t, "aaa.Child a; in aaa.unrelated; aaa.unrelated a")
}

func TestExtendsMakesOneChain(t *testing.T) {
	times := func(_ fmt.Stringer, n int, next ChangeThunk) (int, error) { return next.Invoke(n * 10) }
	Keep(t, OnChange(times))
	Register(t, onMoves{})
	Keep(t, OnChange(times))
	Equal(t, changes(), "100 210 310")
}

func TestSubjectIsThatOfTheNamedEvent(t *testing.T) {
	Register(t, afterAll{}, ptolemy.For(f))
	Register(t, afterAll{}, ptolemy.For(g))
	Register(t, onMoves{}, ptolemy.For(g))
	Register(t, onMoves{}, ptolemy.For(f))
	changes()
	Noted(t, "1 <nil>; 3 <nil>; 4 <nil>")
}

//ptolemy:event
type Count func(n string)

//ptolemy:announce Count
func count(n string) {}

type (
	anyInt     struct{}
	anyAny     struct{}
	anyFails   struct{}
	anyResults struct{}
	anyReplace struct{}
	anyNamed   struct{}
)

//ptolemy:before any
func (anyInt) h(n int) { Note(n) }

//ptolemy:before any
func (anyAny) h(n any) { Note(n) }

//ptolemy:before any
func (anyFails) h(jp ptolemy.JoinPoint) error { Note(jp.Event()); return errHandler }

//ptolemy:when any
func (anyResults) h(next func() (int, error)) (int, error) { n, err := next(); return -n, err }

//ptolemy:when any
func (anyReplace) h(next func(n string)) { Note("nothing has a replaceable string n"); next("") }

//ptolemy:after any
func (anyNamed) h(height int) { Note(height) }

func TestAny(t *testing.T) {
	for _, c := range []struct {
		observer any
		want     string
	}{
		{anyInt{}, "1; 2; 3; 1 2 3"},
		{anyAny{}, "s; 1; 2; 3; 1 2 3"},
		{anyFails{}, "pointcuts.Change; pointcuts.Move; pointcuts.Jump; 0 0 0"},
		{anyResults{}, "-1 -2 -3"},
		{anyReplace{}, "1 2 3"},
		{anyNamed{}, "3; 1 2 3"},
	} {
		t.Run(fmt.Sprintf("%T", c.observer), func(t *testing.T) {
			Register(t, c.observer)
			count("s")
			Note(changes())
			Noted(t, c.want)
		})
	}
}

func TestActiveKnowsItsSite(t *testing.T) {
	Register(t, inMethod{})
	Equal(t, ptolemy.Active[Jump](), false)
	Register(t, afterAll{})
	Equal(t, ptolemy.Active[Jump](), true)
}

type (
	//ptolemy:event replace(v)
	Put[T any] func(key string, v T) (old T)

	//ptolemy:event extends(Put[int]) replace(v)
	PutInt func(v int, key string) int

	//ptolemy:event extends(Put[[]E]) replace(v)
	PutAll[E any] func(key string, v []E) []E
)

//ptolemy:announce Put[T]
func put[T any](key string, v T) T { return v }

func deep[T any](v T) []T { return put("deep", []T{v}) }

//ptolemy:announce PutInt
func putInt(key string, v int) int { return v }

//ptolemy:announce PutAll[E]
func putAll[E any](key string, v []E) []E { return v }

type (
	ints          struct{}
	every         struct{}
	everyWraps    struct{}
	notInts       struct{}
	typed[T any]  struct{ with T }
	slices[T any] struct{}
	embedsGeneric struct{ typed[string] }
)

//ptolemy:when Put[int]
func (ints) h(v int, next func(v int) int) int { return next(v+1) * 10 }

//ptolemy:after Put
func (every) h(key string, v, old any) { Note(key, v, old) }

//ptolemy:when Put
func (everyWraps) h(v any, next func(v any) any) any {
	if v == "s" {
		return next("t").(string) + "!"
	}
	return next(v)
}

//ptolemy:before Put && !Put[int]
func (notInts) h(key string) { Note(key) }

//ptolemy:when Put[T]
func (o typed[T]) h(next func(v T) T) T { return next(o.with) }

//ptolemy:before Put[[]U]
func (slices[U]) h(key string, v []U) { Note(key, len(v)) }

func TestGenericEvents(t *testing.T) {
	type myInt int
	for _, c := range []struct {
		observer any
		want     string
	}{
		{ints{}, "20 2 s [3] 50 [5]"},
		{every{}, "int 1 1; myInt 2 2; string s s; deep [3] [3]; child 4 4; all [5] [5]; 1 2 s [3] 4 [5]"},
		{everyWraps{}, "1 2 t! [3] 4 [5]"},
		{notInts{}, "myInt; string; deep; all; 1 2 s [3] 4 [5]"},
		{typed[myInt]{9}, "1 9 s [3] 4 [5]"},
		{typed[[]int]{nil}, "1 2 s [] 4 []"},
		{typed[any]{}, "1 2 s [3] 4 [5]"},
		{slices[int]{}, "deep 1; all 1; 1 2 s [3] 4 [5]"},
		{slices[myInt]{}, "1 2 s [3] 4 [5]"},
		{embedsGeneric{typed[string]{"e"}}, "1 2 e [3] 4 [5]"},
	} {
		t.Run(fmt.Sprintf("%T", c.observer), func(t *testing.T) {
			Register(t, c.observer)
			Note(put("int", 1), put("myInt", myInt(2)), put("string", "s"), deep(3), putInt("child", 4), putAll("all", []int{5}))
			Noted(t, c.want)
		})
	}
}

func TestInstantiationsOfOneObserver(t *testing.T) {
	Register(t, typed[int]{7})
	Register(t, typed[string]{"w"})
	Register(t, slices[int]{})
	Register(t, slices[string]{})
	Keep(t, OnPut(func(_ string, v error, next PutThunk[error]) error { return next.Invoke(errHandler) }))
	for range 2 {
		Equal(t, All(put("", 1), put("", "s"), put[error]("", nil), put[any]("", nil), deep(1), deep("")), "7 w handler <nil> [1] []")
		Noted(t, "deep 1; deep 1")
	}
	Equal(t, All(ptolemy.Active[Put[int]](), ptolemy.Active[Put[bool]]()), "true false")
}
