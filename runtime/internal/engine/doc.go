// Package engine is the registry behind packages ptolemy and ptolemyimpl.
//
// It decides as much as it can as early as it can:
//
//   - When a binding is first registered, the engine finds the events that it
//     could match and opens their gates (event.go, shape.go). A closed gate is
//     all that an idle announcement reads.
//   - When a site first announces after a change, the engine matches the
//     bindings against that site and publishes a plan (plan.go), usually with
//     a finished chain of typed functions.
//   - Only what depends on the announced values is left to the announcement:
//     subjects, scopes, control flow and Once (resolve.go).
//
// One lock guards all changes. Announcements read atomically published plans,
// and no handler or predicate ever runs under the lock.
//
// Package ptolemyimpl aliases several types of this package, so their exported
// fields and methods are part of the generated-code format and are permanent.
package engine
