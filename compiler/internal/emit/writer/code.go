package writer

import (
	"fmt"
	"strings"

	"github.com/dave/jennifer/jen"
)

// These are the shapes that jennifer lacks. Most are for lists that may be
// empty, since an event has any number of variables and results.

// Map returns f of each item.
func Map[T, U any](items []T, f func(T) U) []U {
	out := make([]U, len(items))
	for i, item := range items {
		out[i] = f(item)
	}
	return out
}

// IDs returns each name as an identifier.
func IDs(names ...string) []jen.Code {
	return Map(names, func(name string) jen.Code { return jen.Id(name) })
}

// Declare pairs names with types.
func Declare(names []string, types []jen.Code) []jen.Code {
	out := make([]jen.Code, len(names))
	for i, name := range names {
		out[i] = jen.Id(name).Add(types[i])
	}
	return out
}

// Brackets returns a list of type parameters or arguments, or nothing if it is empty.
func Brackets(items ...jen.Code) *jen.Statement {
	if len(items) == 0 {
		return jen.Null()
	}
	return jen.Types(items...)
}

// Signature returns parameters and results.
func Signature(params, results []jen.Code) *jen.Statement {
	if len(results) == 0 {
		return jen.Params(params...)
	}
	return jen.Params(params...).Params(results...)
}

// Func returns a function literal.
func Func(params, results []jen.Code, body ...jen.Code) *jen.Statement {
	return jen.Func().Add(Signature(params, results)).Block(body...)
}

// Assign returns "targets = value" with the given operator, or value alone if there are no targets.
func Assign(targets []jen.Code, operator string, values ...jen.Code) *jen.Statement {
	if len(targets) == 0 {
		return jen.List(values...)
	}
	return jen.List(targets...).Op(operator).List(values...)
}

// ReturnCall returns "return call" if the call has results, or else the call alone.
func ReturnCall(hasResults bool, call jen.Code) *jen.Statement {
	if !hasResults {
		return jen.Add(call)
	}
	return jen.Return(call)
}

// ReturnAny returns "return values", or nothing if there are none.
func ReturnAny(values ...jen.Code) *jen.Statement {
	if len(values) == 0 {
		return jen.Null()
	}
	return jen.Return(values...)
}

// Literal returns a composite literal with each element on its own line. The type may be jen.Null().
func Literal(typ jen.Code, elements ...jen.Code) *jen.Statement {
	return jen.Add(typ).Custom(jen.Options{Open: "{", Close: "}", Separator: ",", Multi: true}, elements...)
}

// Field returns a keyed element of a composite literal.
func Field(name string, value jen.Code) *jen.Statement { return jen.Id(name).Op(":").Add(value) }

// curlyQuotes does what gofmt would only do on a second pass. A file's name may have anything in it.
var curlyQuotes = strings.NewReplacer("``", "“", "''", "”")

// Doc returns a doc comment, and the line break after it.
func Doc(format string, args ...any) *jen.Statement {
	s := jen.Null()
	for line := range strings.Lines(curlyQuotes.Replace(fmt.Sprintf(format, args...))) {
		s.Comment(strings.TrimSuffix(line, "\n")).Line()
	}
	return s
}
