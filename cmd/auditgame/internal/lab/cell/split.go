package cell

import (
	"fmt"
	"go/scanner"
	"go/token"
	"strings"
)

// parts is a cell taken apart. Commands leave blank lines behind, so the Go
// code keeps its line numbers.
type parts struct {
	commands     []command
	declarations string
	main         string // The whole function, when the cell has a %% line.
}

// command is a line that starts with % or !.
type command struct{ text, place string }

func split(number int, code string) (parts, error) {
	var p parts
	lines := strings.Split(strings.ReplaceAll(code, "\r\n", "\n"), "\n")
	mainLine := -1
	for i := 0; i < len(lines); i++ {
		text := strings.TrimSpace(lines[i])
		isCommand := strings.HasPrefix(lines[i], "%") || strings.HasPrefix(lines[i], "!")
		if !isCommand && text != "%%" || endsInsideToken(strings.Join(lines[:i], "\n")) {
			continue
		}
		at := place(number, i+1)
		lines[i] = ""
		if text == "%%" {
			if mainLine >= 0 {
				return p, fmt.Errorf("%s: a cell can have only one %%%% line", at)
			}
			mainLine = i
			continue
		}
		for strings.HasSuffix(text, `\`) && i+1 < len(lines) {
			i++
			text = strings.TrimSuffix(text, `\`) + " " + strings.TrimSpace(lines[i])
			lines[i] = ""
		}
		p.commands = append(p.commands, command{text, at})
	}
	if mainLine >= 0 {
		p.main = lineDirective(number, mainLine+1, 1) + "func main() {" + strings.Join(lines[mainLine:], "\n") +
			"\n" + lineDirective(number, len(lines), 1) + "}"
		lines = lines[:mainLine]
	}
	p.declarations = strings.Join(lines, "\n")
	return p, nil
}

// endsInsideToken reports whether code stops within a raw string or a comment,
// where a line may start with anything.
func endsInsideToken(code string) bool {
	inside := false
	var s scanner.Scanner
	s.Init(token.NewFileSet().AddFile("", -1, len(code)), []byte(code), func(_ token.Position, message string) {
		inside = inside || message == "raw string literal not terminated" || message == "comment not terminated"
	}, 0)
	for {
		if _, kind, _ := s.Scan(); kind == token.EOF {
			return inside
		}
	}
}

// lineDirective makes the compiler and the runtime name the cell, not our file,
// for the text that follows.
func lineDirective(number, line, column int) string {
	return fmt.Sprintf("/*line %s:%d*/", place(number, line), column)
}
