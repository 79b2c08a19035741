// Package engine is the registry behind packages ptolemy and ptolemyimpl.
//
// It decides as much as it can as early as it can. Its files follow a binding
// from the directive to the call:
//
//   - What there is. An [Event] is a declaration, a [Type] one instantiation of
//     it, and a [Site] a place that announces it. A [Node] is a pointcut.
//   - Registering. A [Binder] collects an observer's bindings as the entries of
//     a [Registration]. All the entries of one binding share a matcher, which
//     opens the gates of the events that it could match. A closed gate is all
//     that an idle announcement reads.
//   - Planning. When a site first announces after a change, its plan matches
//     each pointcut as far as the event and the site decide (match.go). What is
//     left is a residue. Usually there is none, and the plan has a finished
//     chain (chain.go).
//   - Resolving. Only what depends on the announced values is left to each
//     announcement (resolve.go): subjects, scopes (scope.go, census.go,
//     memo.go, lexical.go), control flow (frame.go, flow.go, branch.go) and Once.
//   - Running. The event's own code runs typed adapters. Any other handler is a
//     [Link], which takes a [Turn] on the announcement's [Record].
//
// One lock guards all changes but those in dynamic scopes. Announcements read
// atomically published plans, and no handler or predicate ever runs under a lock.
//
// Package ptolemyimpl aliases several types of this package, so their exported
// fields and methods are part of the generated-code format and are permanent.
package engine
