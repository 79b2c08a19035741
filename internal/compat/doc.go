// Package compat holds a sample of generated code for each released format.
// The samples are never regenerated: they stand for what users have committed,
// which must go on building and running with every later runtime.
package compat
