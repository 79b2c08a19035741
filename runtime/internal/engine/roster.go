package engine

import "iter"

// A roster is a set that keeps the order of arrival, so a chain's steps come
// nearly sorted. Its links are in its members, so joining allocates nothing.
type roster[T any] struct{ newest *seat[T] }

// A seat is a member's place in one roster.
type seat[T any] struct {
	member       T
	older, newer *seat[T]
}

func (r *roster[T]) empty() bool { return r.newest == nil }

func (r *roster[T]) add(s *seat[T], member T) {
	*s = seat[T]{member: member, older: r.newest}
	if r.newest != nil {
		r.newest.newer = s
	}
	r.newest = s
}

// remove also clears the seat, which would keep other members alive.
func (r *roster[T]) remove(s *seat[T]) {
	if s.older != nil {
		s.older.newer = s.newer
	}
	if s.newer != nil {
		s.newer.older = s.older
	} else {
		r.newest = s.older
	}
	*s = seat[T]{}
}

// all yields the members, newest first. Each may be removed as it is yielded.
func (r roster[T]) all() iter.Seq[T] {
	return func(yield func(T) bool) {
		for s := r.newest; s != nil; {
			member := s.member
			if s = s.older; !yield(member) {
				return
			}
		}
	}
}
