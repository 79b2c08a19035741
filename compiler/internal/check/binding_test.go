package check_test

import "testing"

func TestBindingErrors(t *testing.T) {
	t.Parallel()
	m, wants := archive(t, "bindings.txtar")
	expect(t, m, wants)
}
