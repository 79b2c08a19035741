// Package stress holds only tests: of the runtime under concurrency, panics and
// collection, through real generated code. Run them with -race.
package stress

//go:generate go tool ptolemygo generate
