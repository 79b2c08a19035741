package main

import (
	"bytes"
	"crypto/sha256"
	"fmt"
	"io"
	"io/fs"
	"os"
	"os/exec"
	"path/filepath"
	"strconv"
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

// noTagFlag tells the analyzer that the tree needs no tags and no generated files.
const noTagFlag = "ptolemy.notag"

// hasAnalyzer reports whether a vet tool includes ours. It asks as go vet does,
// and leaves it to go to say what is wrong with the tool.
func hasAnalyzer(tool string) bool {
	if tool == "" {
		return false
	}
	path, _ := filepath.Abs(tool)
	flags, _ := exec.Command(path, "-flags").Output()
	return bytes.Contains(flags, []byte(strconv.Quote(noTagFlag)))
}

func runVetTool(args []string) error {
	if args[0] != "-V=full" {
		unitchecker.Main(analyzer.Analyzer) // it exits
	}
	self, err := os.Executable()
	if err != nil {
		return err
	}
	program, err := os.ReadFile(self)
	if err != nil {
		return err
	}
	// Go caches a verdict by the tool's identity and the files that it builds.
	// A twin's source is not one of those, so its edits must change the identity.
	h := sha256.New()
	h.Write(program)
	writeEditedSources(h)
	fmt.Printf("ptolemygo version devel buildID=%x\n", h.Sum(nil))
	return nil
}

// writeEditedSources names the sources under the working directory that are
// newer than their twins, or gone.
func writeEditedSources(w io.Writer) {
	filepath.WalkDir(".", func(path string, entry fs.DirEntry, err error) error {
		if err != nil {
			return nil // go reports what it cannot read
		}
		name := entry.Name()
		if entry.IsDir() && path != "." && (name[0] == '.' || name[0] == '_' || name == "vendor" || name == "node_modules") {
			return filepath.SkipDir
		}
		if !strings.Contains(name, ".ptolemy") {
			return nil
		}
		content, _ := os.ReadFile(path)
		twin, err := entry.Info()
		if err != nil || !bytes.Contains(content, []byte("\n//go:build !ptolemy")) {
			return nil
		}
		stem, suffix, _ := strings.Cut(name, ".ptolemy")
		if !strings.HasSuffix(stem, ".go") {
			stem += suffix
		}
		if source, err := os.Stat(filepath.Join(filepath.Dir(path), stem)); err != nil {
			fmt.Fprintln(w, path)
		} else if source.ModTime().After(twin.ModTime()) {
			fmt.Fprintln(w, path, source.ModTime().UnixNano())
		}
		return nil
	})
}
