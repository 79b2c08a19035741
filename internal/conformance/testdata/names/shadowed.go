// Package names tests code whose names could collide with generated ones.
package names

// These are what would be generated for likeGenerated and Local.
var (
	frameLikeGenerated, chainOfLocal = 0, 0
	_                                = frameLikeGenerated + chainOfLocal
)
