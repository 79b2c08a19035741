package emit

import (
	"fmt"
	"go/types"
	"maps"

	"github.com/ptolemygo/ptolemygo/compiler/internal/lower"
)

// inPlace returns the general form of a site: a function literal that does the
// work of an announce function, and names no variable's type. It takes the
// context values.
func (r *rewriter) inPlace(g *glue, outer *region) string {
	in := &region{site: g.Site, vars: map[*types.Var]spelling{}}
	maps.Copy(in.vars, outer.vars)
	var code, copyBack lines
	var params, args []string
	for _, c := range g.Captures {
		_, moved := outer.vars[c.Var]
		name := r.nameAt(c.Var)
		switch {
		case c.Mode == lower.Replaced:
			delete(in.vars, c.Var)
			value := g.context()[c.Context]
			params, args = append(params, name+" "+value.typ), append(args, value.name)
		case moved:
		case c.Mode == lower.ByValue:
			// The closure takes copies, so that the originals can stay on the stack.
			code.addf("%s := %[1]s", name)
		case c.Mode == lower.Shared:
			in.vars[c.Var] = spelling{name: name, home: "&" + name}
		default:
			copied := r.local(fmt.Sprint("copy", g.stem), name)
			code.addf("%s := %s", copied, name)
			if in.vars[c.Var] = (spelling{name: copied, home: "&" + copied}); c.Mode != lower.Owned {
				copyBack.addf("%s = %s", name, copied)
			} else {
				code.add("_ = " + copied) // the block may only assign it
			}
		}
	}
	for v, own := range g.Own {
		if own {
			delete(in.vars, v)
		}
	}

	block, lends := r.local("block", "block"), len(copyBack) > 0
	code.addf("%s := func%s", block, r.movedBlock(g, params, in))
	if fields := g.bookkeeping(lends); len(fields) > 0 {
		code.addf("var %s struct {\n%s\n}", g.frame, lines(fields))
	}
	code.add(g.settle(copyBack))
	announce := fmt.Sprintf("%s(func%s).PtolemyAnnounce(%s)", g.event.typ, g.runFunc(block, args, lends), list(g.site(), list(g.valueNames()...)))
	code.add(assign(g.eventResults(), "=", announce))
	if len(g.outputs()) > 0 {
		code.add(g.collect()...)
	}
	return fmt.Sprintf("func(%s)%s {\n%s\n}", list(g.valueParams()...), resultList(g.declared(g.outputs())), code)
}
