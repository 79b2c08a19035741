package linecomment

import (
	"bytes"
	"fmt"
	"go/format"
	"go/scanner"
	"go/token"
	"slices"
	"strings"
)

// LayOut formats a twin, and adds the //line comments that make its code refer
// to the source. Locate gives the position of a source offset; name is what the
// twin's own lines are called.
func LayOut(prologue, body, name string, locate func(offset int) token.Position) ([]byte, error) {
	body, origins := unmark(body)
	formatted, err := format.Source([]byte(prologue + body))
	if err != nil {
		return nil, err
	}
	before, _ := landmarks([]byte(body))
	after, continued := landmarks(formatted)
	// Counting from the end leaves out the imports, which gofmt sorts.
	after = after[len(after)-len(before):]

	lines := make([]line, 0, len(continued))
	for text := range strings.Lines(string(formatted)) {
		lines = append(lines, line{text: text, continued: continued[len(lines)]})
	}
	for i, mark := range before {
		for len(origins) > 1 && origins[1].at <= mark.offset {
			origins = origins[1:]
		}
		lines[after[i].line].consider(mark, origins[0], locate)
	}
	return addComments(lines, name)
}

// Append returns a twin with more formatted text, which stands for itself and starts with a blank line.
func Append(twin, text []byte, name string) []byte {
	if len(text) == 0 {
		return twin
	}
	comment := fmt.Sprintf("\n//line %s:%d\n", name, bytes.Count(twin, []byte("\n"))+3)
	return slices.Concat(twin, []byte(comment), text)
}

// A line is one of the formatted text.
type line struct {
	text string
	// continued is set if it starts inside a string or comment.
	continued bool
	// want is the place that it should report, if that matters.
	want    place
	matters bool
}

// consider lets a token decide the line's place. The first decides, but what is
// exact overrides what is loose.
func (l *line) consider(mark landmark, from origin, locate func(offset int) token.Position) {
	if l.continued || l.matters && (!l.want.loose || from.kind == Loose) {
		return
	}
	switch {
	case from.kind == Copied && mark.tok != token.LBRACE:
		at := locate(from.offset + mark.offset - from.at)
		l.want = place{file: at.Filename, line: at.Line}
	case mark.tok == token.LBRACE || mark.tok == token.RBRACE || mark.tok == token.ELSE:
		return // no code is there, so any line will do
	case from.kind == own:
		l.want = place{}
	default:
		at := locate(from.offset)
		l.want = place{at.Filename, at.Line, from.kind == Loose}
	}
	l.matters = true
}

// A landmark is a token that gofmt never adds, drops or moves past another.
type landmark struct {
	offset, line int // both from 0
	tok          token.Token
}

// landmarks returns those of a text, and for each line whether it starts inside a token or comment.
func landmarks(text []byte) (found []landmark, continued []bool) {
	var s scanner.Scanner
	file := token.NewFileSet().AddFile("", -1, len(text))
	s.Init(file, text, nil, scanner.ScanComments)
	found, continued = make([]landmark, 0, len(text)/8), []bool{false}
	counted := 0
	for {
		pos, tok, lit := s.Scan()
		offset := file.Offset(pos)
		for ; counted < offset; counted++ {
			if text[counted] == '\n' {
				continued = append(continued, false)
			}
		}
		switch {
		case tok == token.EOF:
			return found, continued
		case tok.IsLiteral() || tok.IsKeyword() || tok == token.LBRACE || tok == token.RBRACE:
			found = append(found, landmark{offset, len(continued) - 1, tok})
		}
		if tok == token.STRING || tok == token.COMMENT {
			// The scanner drops carriage returns from lit, so only its line breaks count.
			for breaks := strings.Count(lit, "\n"); breaks > 0; counted++ {
				if text[counted] == '\n' {
					continued = append(continued, true)
					breaks--
				}
			}
		}
	}
}
