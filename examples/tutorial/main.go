// Tutorial is the program of docs/tutorial.md: one event, two observers, and a
// test that injects a fault.
package main

import (
	"context"
	"log"

	"github.com/ptolemygo/ptolemygo/runtime/ptolemy"
)

func main() {
	defer ptolemy.Register(Retry{Attempts: 3}).Deregister()
	defer ptolemy.Register(Logger{}).Deregister()

	if err := notify(context.Background(), "ops@example.com", "disk is full"); err != nil {
		log.Fatal(err)
	}
}
