module github.com/ptolemygo/ptolemygo

go 1.26.0
