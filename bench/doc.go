// Package bench is the root of ptolemygo's benchmarks. "make bench" runs them,
// and docs/performance.md has the figures and the method.
//
//   - micro sets one announcement against the idioms that it replaces.
//   - kinds does so for the Ptolemy paper's eight kinds of call.
//   - service measures a whole HTTP handler.
//   - observers sets the ready-made observers against the same calls written by hand.
//   - cmd/runbench runs those, times the compiler, and reports on the targets.
//   - cmd/stdbench measures standard packages with an event on every function.
package bench

//go:generate go tool ptolemygo generate ./...
