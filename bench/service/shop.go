package service

import "errors"

// A Shop is the data behind both handlers.
type Shop struct {
	Token  string
	Prices map[string]int // in cents
}

type order struct {
	Items []string `json:"items"`
}

type invoice struct {
	Items int `json:"items"`
	Cents int `json:"cents"`
}

var (
	errDenied  = errors.New("wrong token")
	errUnknown = errors.New("no such item")
)
