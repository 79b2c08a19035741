//go:build ptolemy

package main

import (
	"context"
	"fmt"
	"strings"

	"github.com/ptolemygo/ptolemygo/runtime/ptolemy"
)

// Send is announced around each delivery of a message.
//
//ptolemy:event
type Send func(ctx context.Context, to string) (err error)

func notify(ctx context.Context, to, text string) error {
	if !strings.Contains(to, "@") {
		return fmt.Errorf("%q is not an address", to)
	}
	ptolemy.Announce[Send](ctx, to)
	{
		_, err := fmt.Printf("to %s: %s\n", to, text)
		return err
	}
}
