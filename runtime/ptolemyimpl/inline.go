package ptolemyimpl

import "github.com/ptolemygo/ptolemygo/runtime/internal/engine"

// The Go compiler passes on the body of another package's function only from a
// package that has inlined it, and generated code does not import the engine.
// Without these calls, every idle announcement would make a real call.
var _ = inlined

func inlined(e *Event, s *Site, t Turn, r Outcome, typ *engine.Type, room *engine.FrameRoom) []any {
	r.SetErr(r.Err())
	room.Reserve(r)
	typ.Packed(0)
	return []any{
		e.Active(), s.Chain(), t.Observer(), t.Err(), t.Refuse(nil), engine.NearPointer(t, 0), r.Init(r.Storage(), nil),
	}
}
