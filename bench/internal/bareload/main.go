// Bareload loads ./... with syntax and types through go/packages, and does
// nothing else. It is the baseline for ptolemygo generate.
package main

import (
	"log"

	"golang.org/x/tools/go/packages"
)

func main() {
	pkgs, err := packages.Load(&packages.Config{Mode: packages.LoadSyntax, BuildFlags: []string{"-tags=ptolemy"}}, "./...")
	if err != nil {
		log.Fatal(err)
	}
	if packages.PrintErrors(pkgs) > 0 || len(pkgs) == 0 {
		log.Fatal("the packages did not load")
	}
}
