package micro

// An interceptor runs around a change, as a gRPC interceptor does around a call.
type interceptor func(c *Counter, next func(*Counter))

// An interceptorChain is fixed before it is used, so it needs no lock. As in
// grpc-go, the block differs from call to call, and each interceptor's next is
// made when that interceptor is reached.
type interceptorChain []interceptor

func (chain interceptorChain) run(c *Counter, block func(*Counter)) {
	switch len(chain) {
	case 0:
		block(c)
	case 1:
		chain[0](c, block)
	default:
		chain[0](c, func(c *Counter) { chain[1:].run(c, block) })
	}
}

func (chain interceptorChain) inc(c *Counter) {
	chain.run(c, func(c *Counter) { c.value++ })
}

func (chain interceptorChain) add(c *Counter, n int) int {
	old := 0
	chain.run(c, func(c *Counter) {
		old = c.value
		c.value += n
	})
	return old
}
