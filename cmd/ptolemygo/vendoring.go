//go:build ptolemygo_never

package main

// This file is never built. Its import makes "go mod vendor" copy the package
// that generated code needs, before any has been generated.
import _ "github.com/ptolemygo/ptolemygo/runtime/ptolemyimpl"
