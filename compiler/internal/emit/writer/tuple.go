package writer

import (
	"slices"
	"strconv"

	"github.com/dave/jennifer/jen"

	"github.com/ptolemygo/ptolemygo/compiler/internal/model"
)

// MaxArity is ptolemyimpl.MaxArity: the length of the longest tuple, and of the
// longest parameter list for which the runtime has before and after loops.
const MaxArity = 10

// A Packing is an event's values, or their types, as the runtime takes them:
// two tuples, with the first context and a last error beside them.
type Packing struct {
	Context, Err       jen.Code // nil if the event has none
	Variables, Results []jen.Code
}

// Pack divides something for each of an event's variables and results.
func Pack(e *model.Event, variables, results []jen.Code) Packing {
	p := Packing{Variables: variables, Results: results}
	if i := e.Carrier(); i >= 0 {
		p.Context, p.Variables = variables[i], slices.Delete(slices.Clone(variables), i, i+1)
	}
	if last := len(results) - 1; last >= 0 && e.CanFail() {
		p.Err, p.Results = results[last], results[:last]
	}
	return p
}

// Context writes context.Context.
func (f *File) Context() *jen.Statement { return f.Qual("context", "context", "Context") }

// OrNil returns code, or writes nil if there is none.
func (f *File) OrNil(code jen.Code) jen.Code {
	if code == nil {
		return f.Builtin("nil")
	}
	return code
}

// OrNoContext is OrNil for a context that is an argument.
func (f *File) OrNoContext(ctx jen.Code) jen.Code {
	if ctx == nil {
		return f.Impl("NoContext").Call()
	}
	return ctx
}

// TupleType writes the tuple of some types.
func (f *File) TupleType(types []jen.Code) *jen.Statement {
	types = nest(types, f.TupleType)
	return f.Impl("Tuple" + strconv.Itoa(len(types))).Add(Brackets(types...))
}

// Tuple writes the tuple of some values.
func (f *File) Tuple(values []jen.Code) *jen.Statement {
	values = nest(values, f.Tuple)
	return f.Impl("Pack" + strconv.Itoa(len(values))).Call(values...)
}

// nest makes the last of too many items a tuple of the rest.
func nest(items []jen.Code, tuple func([]jen.Code) *jen.Statement) []jen.Code {
	if len(items) <= MaxArity {
		return items
	}
	return append(slices.Clip(items[:MaxArity-1]), tuple(items[MaxArity-1:]))
}

// TupleFields writes the fields of a tuple of n values.
func TupleFields(tuple jen.Code, n int) (fields []jen.Code) {
	for i := range min(n, MaxArity) {
		fields = append(fields, jen.Add(tuple).Dot("V"+strconv.Itoa(i)))
	}
	if n > MaxArity {
		return append(fields[:MaxArity-1], TupleFields(fields[MaxArity-1], n-(MaxArity-1))...)
	}
	return fields
}
