package emit

import (
	"cmp"
	"go/ast"
	"go/token"
	"regexp"
	"slices"

	"github.com/ptolemygo/ptolemygo/compiler/internal/flow"
)

// commentGroups returns the groups that start in a stretch of the source.
func (r *rewriter) commentGroups(from, to token.Pos) []*ast.CommentGroup {
	groups := r.src.Syntax().Comments
	index := func(pos token.Pos) int {
		i, _ := slices.BinarySearchFunc(groups, pos, func(g *ast.CommentGroup, pos token.Pos) int { return cmp.Compare(g.Pos(), pos) })
		return i
	}
	return groups[index(from):index(to)]
}

// comments returns the comments in a stretch that generated code replaces,
// other than those in the expressions that it keeps.
func (r *rewriter) comments(from, to token.Pos, kept []ast.Expr) (text string) {
	for _, group := range r.commentGroups(from, to) {
		for _, c := range group.List {
			if c.Pos() < to && !slices.ContainsFunc(kept, func(e ast.Expr) bool { return flow.SpanOf(e).Has(c.Pos()) }) {
				text += c.Text + "\n"
			}
		}
	}
	return text
}

var outputComment = regexp.MustCompile(`(?i)^\s*(unordered )?output:`)

// exampleOutput returns the output comment of a block that has no copy in
// place, or "". Without it, go test would not run the example.
func (r *rewriter) exampleOutput(block *ast.BlockStmt) string {
	groups := r.commentGroups(block.Pos(), block.End())
	if !r.src.IsTest() || len(groups) == 0 {
		return ""
	}
	last := groups[len(groups)-1]
	if !outputComment.MatchString(last.Text()) {
		return ""
	}
	return "\n" + r.copied(r.offset(last.Pos()), r.offset(last.End())) + "\n"
}
