package ptolemyimpl

// The Go compiler passes on the body of another package's method only from a
// package that has inlined it, and generated code does not import the engine.
// Without these calls, every idle announcement would make a real call.
var _ = inlined

func inlined(e *Event, s *Site, t Turn, r Outcome) []any {
	r.SetErr(r.Err())
	return []any{e.Active(), s.Chain(), t.Observer(), t.Err(), t.Refuse(nil), r.Init(r.Storage(), nil)}
}
