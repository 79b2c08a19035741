// Package access keeps admin requests for those who know a token.
package access

import (
	"crypto/subtle"
	"net/http"

	"github.com/ptolemygo/ptolemygo/examples/kvstore/server"
)

// A Guard is an observer that refuses admin requests without its bearer token.
// With no Token it refuses them all.
type Guard struct{ Token string }

//ptolemy:before server.Admin
func (g *Guard) check(r *http.Request) error {
	given, want := r.Header.Get("Authorization"), "Bearer "+g.Token
	if g.Token == "" || subtle.ConstantTimeCompare([]byte(given), []byte(want)) != 1 {
		return server.ErrForbidden
	}
	return nil
}
