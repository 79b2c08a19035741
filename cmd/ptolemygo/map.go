package main

import (
	"context"
	"fmt"
	"go/doc"
	"go/token"
	"io"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"unicode"

	"github.com/ptolemygo/ptolemygo/compiler"
)

var mapCommand = &command{
	name: "map", usage: "[-tags list] [-json | -dot | -mermaid] [packages]", summary: "show who declares, announces and handles each event",
	help: `Map prints, for each event that the named packages or their tests declare,
announce or handle: its context, every site, and every handler that can match.
It ends with the events that nobody announces or handles. The default is the
package in the current directory; ./... usually tells more.`,
	run: runMap,
}

func runMap(c *command, args []string) error {
	flags := c.flags()
	cfg := configFlags(flags)
	asJSON := flags.Bool("json", false, "print JSON")
	asDot := flags.Bool("dot", false, "print a graph for Graphviz")
	asMermaid := flags.Bool("mermaid", false, "print a graph for Mermaid")
	patterns, err := c.parse(flags, args)
	if err != nil {
		return err
	}
	if *asJSON && *asDot || (*asJSON || *asDot) && *asMermaid {
		return usageError("map takes only one of -json, -dot and -mermaid")
	}
	var stop func()
	cfg.Progress, stop = startProgress()
	events, errs, err := compiler.Map(context.Background(), *cfg, patterns...)
	if stop(); err != nil {
		return err
	}
	if printDiagnostics(errs); len(errs) > 0 {
		return errSource
	}
	switch {
	case *asJSON:
		return printJSON(mapJSON(events))
	case *asDot:
		newGraph(events).writeDot(os.Stdout)
	case *asMermaid:
		newGraph(events).writeMermaid(os.Stdout)
	default:
		writeMap(os.Stdout, events)
	}
	return nil
}

func fileLine(pos token.Position) string {
	return fmt.Sprintf("%s:%d", filepath.ToSlash(relative(pos.Filename)), pos.Line)
}

// signature returns an event's context and results as Go writes them.
func signature(e *compiler.Event) string {
	list := func(vars []compiler.Variable) string {
		var parts []string
		for _, v := range vars {
			parts = append(parts, strings.TrimSpace(v.Name+" "+v.Type))
		}
		return strings.Join(parts, ", ")
	}
	text := "(" + list(e.Context) + ")"
	switch {
	case len(e.Results) == 1 && e.Results[0].Name == "":
		text += " " + e.Results[0].Type
	case len(e.Results) > 0:
		text += " (" + list(e.Results) + ")"
	}
	return text
}

// synopsis returns the first sentence of an event's doc comment, on one line
// and with nothing that a terminal would obey.
func synopsis(e *compiler.Event) string { return printable(new(doc.Package).Synopsis(e.Doc)) }

func printable(text string) string {
	return strings.Map(func(r rune) rune {
		if !unicode.IsPrint(r) {
			return ' '
		}
		return r
	}, text)
}

// announced reports whether an event, or one that extends it, has a site.
func announced(e *compiler.Event, all []*compiler.Event) bool {
	return len(e.Sites) > 0 || slices.ContainsFunc(all, func(child *compiler.Event) bool { return child.Parent == e && announced(child, all) })
}

func writeMap(w io.Writer, events []*compiler.Event) {
	var unannounced, unhandled []string
	for _, e := range events {
		fmt.Fprintf(w, "%s%s\n", e.Name, signature(e))
		if text := synopsis(e); text != "" {
			fmt.Fprintf(w, "\t%s\n", text)
		}
		row := func(what string, pos token.Position, text string) {
			fmt.Fprintf(w, "\t%s\n", strings.TrimSpace(fmt.Sprintf("%-9s  %s  %s", what, fileLine(pos), printable(text))))
		}
		row("declared", e.Pos, "")
		if e.Parent != nil {
			row("extends", e.Parent.Pos, e.Parent.Name)
		}
		for _, s := range e.Sites {
			if s.Implicit {
				s.Func += " (implicit)"
			}
			row("announced", s.Pos, s.Func)
		}
		for _, h := range e.Handlers {
			row("handled", h.Pos, fmt.Sprintf("%s (%s %s)", h.Func, h.Kind, h.Pointcut))
		}
		fmt.Fprintln(w)
		if !announced(e, events) {
			unannounced = append(unannounced, e.Name)
		}
		if len(e.Handlers) == 0 {
			unhandled = append(unhandled, e.Name)
		}
	}
	if len(events) == 0 {
		fmt.Fprintln(w, "no events")
	}
	if len(unannounced) > 0 {
		fmt.Fprintln(w, "never announced:", strings.Join(unannounced, ", "))
	}
	if len(unhandled) > 0 {
		fmt.Fprintln(w, "never handled:", strings.Join(unhandled, ", "))
	}
}
