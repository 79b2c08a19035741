package main

import (
	"strings"

	"golang.org/x/tools/go/analysis/unitchecker"

	"github.com/ptolemygo/ptolemygo/compiler/analyzer"
)

// calledByVet reports whether the arguments are those that go vet gives a
// -vettool: a question about the tool, or flags and then a file to work from.
func calledByVet(args []string) bool {
	first, last := args[0], args[len(args)-1]
	return first == "-V=full" || first == "-flags" || strings.HasSuffix(last, ".cfg") && (len(args) == 1 || strings.HasPrefix(first, "-"))
}

// runVetTool does not return.
func runVetTool() { unitchecker.Main(analyzer.Analyzer) }
