package emit

import (
	"fmt"
	"strings"

	"github.com/dave/jennifer/jen"
)

// Declarations are built with jennifer. Types enter as text, because the
// typeWriter already knows their names and imports.

// code returns each piece of text as code.
func code(text ...string) []jen.Code {
	out := make([]jen.Code, len(text))
	for i, t := range text {
		out[i] = jen.Id(t)
	}
	return out
}

// function returns a function literal.
func function(params, results []string, body ...jen.Code) *jen.Statement {
	return jen.Func().Add(signature(params, results)).Block(body...)
}

func signature(params, results []string) *jen.Statement {
	return jen.Params(code(params...)...).Id(resultList(results))
}

// call returns a call with arguments that are text.
func call(fun string, args ...string) *jen.Statement { return jen.Id(fun).Call(code(args...)...) }

// giving returns a statement that returns a call's results, if it has any.
func giving(results []string, call jen.Code) jen.Code {
	if len(results) == 0 {
		return call
	}
	return jen.Return(call)
}

// setting returns a statement that assigns a call's results, if it has any.
func setting(targets []string, operator string, call jen.Code) jen.Code {
	if len(targets) == 0 {
		return call
	}
	return jen.List(code(targets...)...).Op(operator).Add(call)
}

// returning returns a statement that returns the given values, or nothing if there are none.
func returning(values ...string) jen.Code {
	if len(values) == 0 {
		return jen.Null()
	}
	return jen.Return(code(values...)...)
}

// literal returns a composite literal with each element on its own line.
func literal(typ string, elements ...jen.Code) *jen.Statement {
	return jen.Id(typ).Custom(jen.Options{Open: "{", Close: "}", Separator: ",", Multi: true}, elements...)
}

func field(name string, value jen.Code) jen.Code { return jen.Id(name).Op(":").Add(value) }

// doc returns a doc comment, and the line break after it.
func doc(format string, args ...any) *jen.Statement {
	s := jen.Null()
	for line := range strings.Lines(fmt.Sprintf(format, args...)) {
		s.Comment(strings.TrimSuffix(line, "\n")).Line()
	}
	return s
}

// render returns declarations as text, with a blank line between them.
func render(decls []jen.Code) string {
	file := jen.NewFile("p")
	file.NoFormat = true // the whole file is formatted once it is assembled
	for _, decl := range decls {
		file.Add(decl).Line()
	}
	var b strings.Builder
	_ = file.Render(&b) // it fails only to format or to write
	return strings.TrimPrefix(b.String(), "package p\n")
}
