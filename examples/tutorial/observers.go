package main

import "fmt"

// A Logger reports how each delivery went.
type Logger struct{}

//ptolemy:after Send
func (Logger) report(to string, err error) {
	fmt.Println("log:", to, err)
}

// A Retry tries a delivery again when it fails.
type Retry struct{ Attempts int }

//ptolemy:when Send
func (r Retry) send(next func() error) error {
	err := next()
	for n := 1; err != nil && n < r.Attempts; n++ {
		err = next()
	}
	return err
}
