package startup

// This file's name falls between a.go and its twin's usual name.
var _ = note("a.h")

func init() { note("init a.h") }
