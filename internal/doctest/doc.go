// Package doctest holds the tests that keep the manual true: its Go snippets
// compile or are excerpts of tested files, and its links lead somewhere.
package doctest
