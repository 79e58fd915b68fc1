package cell

import (
	"fmt"
	"go/scanner"
	"go/token"
	"regexp"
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

// flagAlias names package flag in main, where it cannot clash with a user's "flag".
const flagAlias = "_flag"

var (
	// An editor that expects pure Go accepts a command behind "//gonb:".
	commandPattern = regexp.MustCompile(`^(?://gonb:)?([%!].*)$|^\s+(%%)\s*$`)
	mainPattern    = regexp.MustCompile(`^(%%|%main)(\s|$)`)
)

func split(number int, code string) (parts, error) {
	var p parts
	lines := strings.Split(strings.ReplaceAll(code, "\r\n", "\n"), "\n")
	mainLine := -1
	for i := 0; i < len(lines); i++ {
		match := commandPattern.FindStringSubmatch(lines[i])
		if match == nil || endsInsideToken(strings.Join(lines[:i], "\n")) {
			continue
		}
		text := strings.TrimSpace(match[1] + match[2])
		at := place(number, i+1)
		lines[i] = ""
		if mainPattern.MatchString(text) {
			if mainLine >= 0 {
				return p, fmt.Errorf("%s: a cell can have only one %%%% line", at)
			}
			mainLine = i
		}
		for strings.HasSuffix(text, `\`) && i+1 < len(lines) {
			i++
			text = strings.TrimSuffix(text, `\`) + " " + strings.TrimSpace(lines[i])
			lines[i] = ""
		}
		p.commands = append(p.commands, command{text, at})
	}
	if mainLine >= 0 {
		head := lineDirective(number, mainLine+1, 1) + "func main() {" + flagAlias + ".Parse()"
		p.main = head + strings.Join(lines[mainLine:], "\n") + "\n" + lineDirective(number, len(lines), 1) + "}"
		lines = lines[:mainLine]
	}
	p.declarations = strings.Join(lines, "\n")
	return p, nil
}

// endsInsideToken reports whether code stops within a raw string or a comment,
// where a line may start with anything.
func endsInsideToken(code string) bool {
	inside := false
	scan(code, func(_ token.Position, message string) {
		inside = inside || message == "raw string literal not terminated" || message == "comment not terminated"
	})
	return inside
}

// scan returns the kinds of code's tokens.
func scan(code string, onError scanner.ErrorHandler) []token.Token {
	var s scanner.Scanner
	s.Init(token.NewFileSet().AddFile("", -1, len(code)), []byte(code), onError, 0)
	var kinds []token.Token
	for {
		_, kind, _ := s.Scan()
		if kind == token.EOF {
			return kinds
		}
		kinds = append(kinds, kind)
	}
}

// lineDirective makes the compiler and the runtime name the cell, not our file,
// for the text that follows.
func lineDirective(number, line, column int) string {
	return fmt.Sprintf("/*line %s:%d*/", place(number, line), column)
}
