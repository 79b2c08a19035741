//go:build ptolemy

package random

import (
	"context"

	"example.com/m/reference"
	"github.com/ptolemygo/ptolemygo/runtime/ptolemy"
)

type (
	//ptolemy:event
	A func(ctx context.Context, id int)

	//ptolemy:event extends(A)
	B func(id int, ctx context.Context)

	//ptolemy:event
	C func(ctx context.Context, id int)

	//ptolemy:event
	G[T any] func(ctx context.Context, v T, id int)

	//ptolemy:event
	Plain func(id int)
)

// current is the ID of the announcement that began last.
var current int

func announce(ctx context.Context, forest []*reference.Announcement) {
	for _, a := range forest {
		if current = a.ID; a.Place == "left" {
			left(ctx, a)
		} else {
			right(ctx, a)
		}
	}
}

func left(ctx context.Context, a *reference.Announcement) {
	switch a.Event {
	case "A":
		ptolemy.Announce[A](ctx, a.ID)
		{
			announce(ctx, a.Children)
		}
	case "B":
		ptolemy.Announce[B](a.ID, ctx)
		{
			announce(ctx, a.Children)
		}
	case "C":
		ptolemy.Announce[C](ctx, a.ID)
		{
			announce(ctx, a.Children)
		}
	case "G[int]":
		ptolemy.Announce[G[int]](ctx, 0, a.ID)
		{
			announce(ctx, a.Children)
		}
	case "G[string]":
		ptolemy.Announce[G[string]](ctx, "", a.ID)
		{
			announce(ctx, a.Children)
		}
	case "Plain":
		ptolemy.Announce[Plain](a.ID)
		{
			announce(ctx, a.Children)
		}
	}
}

func right(ctx context.Context, a *reference.Announcement) {
	switch a.Event {
	case "A":
		ptolemy.Announce[A](ctx, a.ID)
		{
			announce(ctx, a.Children)
		}
	case "B":
		ptolemy.Announce[B](a.ID, ctx)
		{
			announce(ctx, a.Children)
		}
	case "C":
		ptolemy.Announce[C](ctx, a.ID)
		{
			announce(ctx, a.Children)
		}
	case "G[int]":
		ptolemy.Announce[G[int]](ctx, 0, a.ID)
		{
			announce(ctx, a.Children)
		}
	case "G[string]":
		ptolemy.Announce[G[string]](ctx, "", a.ID)
		{
			announce(ctx, a.Children)
		}
	case "Plain":
		ptolemy.Announce[Plain](a.ID)
		{
			announce(ctx, a.Children)
		}
	}
}
