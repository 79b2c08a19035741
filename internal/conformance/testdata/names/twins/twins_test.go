//go:build ptolemy

package twins

import (
	"testing"

	"example.com/m/check"
	"github.com/ptolemygo/ptolemygo/runtime/ptolemy"
)

//ptolemy:announce Load
func ABC(name string) {}

func init() { ptolemy.Announce[Load]("init 3") }

func TestSimilarNames(t *testing.T) {
	check.Noted(t, "twins.Été init 1; twins.事件 init 2; block; twins.Load init 3")
	A{}.BC("1")
	AB{}.C("2")
	ABC("3")
	get("4")
	Get("5")
	literal()
	check.Noted(t, "twins.Load 1; twins.load 2; after 2; twins.Load 3; twins.Load 4; twins.load 5; after 5; twins._hidden literal; block")

	check.Register(t, &AB{})
	check.Note(pair("int", 2, new(1), nil))
	check.Note(pair("string", "a", new("b"), nil))
	check.Noted(t, "twins.Pair int; 4 <nil>; twins.Pair string; ab <nil>")
}
