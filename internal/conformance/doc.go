// Package conformance tests the language from a user's side.
//
// Its testdata is a module of ordinary packages and tests, example.com/m. The
// test here copies that, generates its code and runs it. To add a case, add a
// test to the package for its topic:
//
//	blocks     results, retries, concurrent runs, defer, and what moving a block could break
//	handlers   bindings, join points, the generated API, registration and embedding
//	names      names that could collide with generated ones
//	startup    the order of initialisation
//	pointcuts  every form, scopes, extends, generic events and advice as values
//	random     random pointcuts against the matcher in package reference
//	allocs     the fast paths
package conformance
