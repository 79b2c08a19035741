// Package wire declares events whose signatures are awkward to repeat.
package wire

import message "example.com/m/names/any"

type flag bool

//ptolemy:event
type Send func(m message.Any, extra any, urgent flag)

//ptolemy:event
type Route func(Key, _Key int, to struct {
	Host string `json:"host"`
	Port int
})

// Fields returns a map whose type an importer of package any cannot spell.
func Fields() map[string]any { return map[string]any{"n": 1} }
