//go:build ptolemy

package handlers_test

import (
	"testing"

	"example.com/m/check"
	"example.com/m/handlers"
	"github.com/ptolemygo/ptolemygo/runtime/ptolemy"
)

//ptolemy:event extends(handlers.Data)
type moreData func(b []byte, c chan int)

type observer struct{}

//ptolemy:before handlers.Data && within(TestExternalTestPackage)
func (observer) note(jp ptolemy.JoinPoint) { check.Note(jp.Event(), jp.Func()) }

func TestExternalTestPackage(t *testing.T) {
	check.Register(t, observer{})
	ptolemy.Announce[handlers.Data](nil, nil)
	ptolemy.Announce[moreData](nil, nil)
	check.Noted(t, "handlers.Data handlers_test.TestExternalTestPackage; handlers_test.moreData handlers_test.TestExternalTestPackage")
}
