package micro

// These are the methods of announced.go with the announcements deleted.

func (c *Counter) setPlain(value int) { c.value = value }

func (c *Counter) incPlain() { c.value++ }

//go:noinline
func (c *Counter) addPlain(n int) int {
	old := c.value
	c.value += n
	return old
}

func (c *Counter) addSmallPlain(n int) int {
	old := c.value
	c.value += n
	return old
}
