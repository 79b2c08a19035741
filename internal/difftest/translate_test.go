package difftest

import (
	"fmt"
	"go/ast"
	"go/token"
	"go/types"
	"path/filepath"
	"slices"
	"strings"

	"github.com/ptolemygo/ptolemygo/internal/edit"
)

// A translator writes the closure translation of a file of random functions,
// on the same lines. It is written from the manual, and shares no code with the
// compiler. In a function that returns (r int), it turns
//
//	ptolemy.Announce[E](k)
//	{
//		r++
//		break
//	}
//
// into this, where run0 holds the function's result variables:
//
//	{ exit_, got_ := oracle.Announce(sites[7], run0, oracle.Context(k), func(run0 *oracle.Run, k int) {
//	{
//		(*run0.N)++
//		{ run0.Jump("break"); return }
//	} }); if exit_ == "break" { break }; if exit_ == oracle.Return { return got_.N } }
type translator struct {
	*declaration
	file  *token.File
	edits edit.Buffer
	table string // the name of the file's table of sites
	sites []string
}

func translate(fset *token.FileSet, info *types.Info, file *ast.File, src string) string {
	tr := &translator{file: fset.File(file.Pos())}
	name := filepath.Base(tr.file.Name())
	tr.table = "sites_" + strings.TrimSuffix(name, ".go")
	for _, decl := range file.Decls {
		if decl, ok := decl.(*ast.FuncDecl); ok {
			tr.declaration = study(info, decl)
			tr.function(decl)
		}
	}
	text := tr.edits.Apply(0, len(src), func(from, to int) string { return src[from:to] })
	text = strings.NewReplacer(
		"ptolemy && ", "", "package announced", "package translated", "//ptolemy:", "// ",
		`"`+runtimePath+`"`, `"example.com/m/oracle"`, `. "example.com/m/events"`, `"example.com/m/act"`,
		"ptolemy.Scope(&Any{})", "", // its observer only calls next
	).Replace(text)
	return text + fmt.Sprintf("\nvar %s = map[int]*oracle.Site{\n%s}\n\nfunc init() { Sites[%q] = %[1]s }\n",
		tr.table, strings.Join(tr.sites, ""), name)
}

func (tr *translator) replace(from, to token.Pos, format string, args ...any) {
	tr.edits.Replace(tr.file.Offset(from), tr.file.Offset(to), fmt.Sprintf(format, args...))
}

func (tr *translator) insert(at token.Pos, format string, args ...any) {
	tr.replace(at, at, format, args...)
}

// run returns the name of a function's *oracle.Run, which each of its blocks declares anew.
func (tr *translator) run(fn *function) string {
	return fmt.Sprint("run", slices.Index(tr.functions, fn))
}

func (tr *translator) function(decl *ast.FuncDecl) {
	for _, fn := range tr.functions {
		tr.nameResults(fn)
	}
	for _, b := range tr.blocks {
		tr.open(b)
	}
	for _, u := range tr.uses {
		if text := tr.variable(u.v, u.Pos()); text != u.Name {
			tr.replace(u.Pos(), u.End(), "%s", text)
		}
	}
	ast.Inspect(decl, func(n ast.Node) bool {
		tr.statement(n)
		return true
	})
	for i, b := range slices.Backward(tr.blocks) {
		tr.close(b, tr.innermost(tr.blocks[:i], b.body.Lbrace))
	}
}

// nameResults gives all of a function's results names, and declares its outermost run.
func (tr *translator) nameResults(fn *function) {
	n, err := "new(int)", "new(error)"
	var list []string
	for _, typ := range resultLists[fn.results] {
		v, name, pointer := fn.n, "n_", &n
		if typ == "error" {
			v, name, pointer = fn.err, "err_", &err
		}
		if v != nil {
			name = v.Name()
		}
		list, *pointer = append(list, name+" "+typ), "&"+name
	}
	if list != nil {
		tr.replace(fn.typ.Results.Pos(), fn.typ.Results.End(), "(%s)", strings.Join(list, ", "))
	}
	tr.insert(fn.body.Lbrace+1, "%s := oracle.Function(%s, %s); _ = %[1]s;", tr.run(fn), n, err)
}

// variable returns the text for a variable that is used at pos. In a block, a named result is reached through the run.
func (tr *translator) variable(v types.Object, pos token.Pos) string {
	for _, b := range slices.Backward(tr.blocks) {
		switch {
		case !within(pos, b.body):
		case v == b.fn.n:
			return "(*" + tr.run(b.fn) + ".N)"
		case v == b.fn.err:
			return "(*" + tr.run(b.fn) + ".Err)"
		case v == b.copied && tr.follows(b):
			return "(*" + v.Name() + "_)"
		case v == b.copied:
			return v.Name()
		}
	}
	return v.Name()
}

// open writes what comes before a block, and lists its site.
func (tr *translator) open(b *block) {
	line, copied := tr.file.Line(b.at), "_"
	if b.copied != nil {
		copied = b.copied.Name()
	}
	call := fmt.Sprintf("{ exit_, got_ := oracle.Announce(%s[%d], %s, oracle.Context(", tr.table, line, tr.run(b.fn))
	closure := fmt.Sprintf("), func(%s *oracle.Run, %s int) {", tr.run(b.fn), copied)
	switch {
	case tr.follows(b):
		closure = fmt.Sprintf("), func(%s *oracle.Run, given_ int) { %s_ := %[1]s.Follow(&%[3]s, given_); _ = %[2]s_;",
			tr.run(b.fn), copied, tr.variable(b.copied, b.at))
	case b.copied != nil && b.copied == b.fn.n:
		closure += fmt.Sprintf("%s.Replaced(&%s);", tr.run(b.fn), copied)
	}
	if b.call == nil {
		tr.insert(b.body.Lbrace+1, "%s%s%s {", call, []string{"", "a, b", "a"}[b.context], closure)
	} else {
		tr.replace(b.call.Pos(), b.call.Lparen+1, "%s", call)
		tr.replace(b.call.Rparen, b.call.End(), "%s", closure)
	}
	assigns, reads := tr.traits(b)
	tr.sites = append(tr.sites, fmt.Sprintf(
		"%d: {Event: %d, Parent: %d, Observed: %t, Results: %s, Row: oracle.%s, Final: %t, Stuck: %t, Defers: %t, "+
			"N: oracle.%s, Err: oracle.%s, Traits: rt.Site{Assigns: %t, Reads: %t}},\n",
		line, b.Number(), b.Parent(), b.Observed, b.Shape(), tr.row(b), b.call != nil && tr.final(b), tr.stuck(b),
		tr.defers(b), tr.reach(b, b.fn.n), tr.reach(b, b.fn.err), assigns, reads))
}

// close writes what comes after a block, which takes its exit. Outer is the block around it, or nil.
func (tr *translator) close(b, outer *block) {
	text := "}); _ = got_;"
	for _, exit := range tr.exits(b) {
		text += fmt.Sprintf("if exit_ == %q { %s };", exit, tr.jump(exit, b, outer))
	}
	values := event{results: b.fn.results}.EachResult("got_.N", "got_.Err")
	leave := "return " + values
	if outer != nil {
		leave = tr.returning(b.fn, values != "") + values + "); return"
	}
	text += "if exit_ == oracle.Return { " + leave + " };"
	if tr.stuck(b) {
		text += `panic("the oracle went on after a block that has no way on")`
	}
	if b.call == nil {
		tr.insert(b.body.Rbrace, "} %s }", text)
	} else {
		tr.insert(b.body.End(), "%s }", text)
	}
}

// jump returns the statements that take an exit of the block b, in the block around it.
func (tr *translator) jump(exit string, b, outer *block) string {
	for jump, target := range tr.targets {
		leavesBoth := outer != nil && within(jump.Pos(), b.body) && !within(target, outer.body)
		if leavesBoth && jumpText(jump) == exit {
			return fmt.Sprintf("%s.Jump(%q); return", tr.run(b.fn), exit)
		}
	}
	return exit
}

// returning returns the start of the call that records a return statement.
func (tr *translator) returning(fn *function, hasValues bool) string {
	if !hasValues {
		return tr.run(fn) + ".Return("
	}
	methods := []string{oneInt: ".ReturnInt(", onlyError: ".ReturnError(", intAndError: ".ReturnBoth("}
	return tr.run(fn) + methods[fn.results]
}

// statement translates one that would mean something else in a closure.
func (tr *translator) statement(n ast.Node) {
	if n == nil {
		return
	}
	b := tr.innermost(tr.blocks, n.Pos())
	if b == nil {
		return
	}
	switch n := n.(type) {
	case *ast.ReturnStmt:
		tr.replace(n.Pos(), n.Pos()+token.Pos(len("return")), "{ %s", tr.returning(b.fn, n.Results != nil))
		tr.insert(n.End(), "); return }")
	case *ast.BranchStmt:
		if !within(tr.targets[n], b.body) {
			tr.replace(n.Pos(), n.End(), "{ %s.Jump(%q); return }", tr.run(b.fn), jumpText(n))
		}
	case *ast.AssignStmt:
		// "a, new1 := 1, 0" must go on assigning the parameter a.
		if n.Tok == token.DEFINE && tr.Uses[n.Lhs[0].(*ast.Ident)] != nil {
			tr.insert(n.Pos(), "var %s int; ", n.Lhs[1])
			tr.replace(n.TokPos, n.TokPos+token.Pos(len(":=")), "=")
		}
	}
}
