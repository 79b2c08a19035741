// Package difftest holds the tests of the language's first law: with no
// handlers, or with handlers that pass everything through, a program behaves as
// it would with its announcements deleted.
//
// They try it on packages of the standard library, on random functions, and on
// cases written by hand. With PTOLEMYGO_LONG set they do more of each.
package difftest
