// Package examples holds small programs that use ptolemygo, one in each
// directory. README.md lists them.
package examples

//go:generate go tool ptolemygo generate ./...
