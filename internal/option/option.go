// Package option names the library's options in errors and warnings. A Go
// program reads the fields that it sets; the command reads its flags.
package option

import (
	"fmt"
	"strconv"
	"strings"
)

// An Option is one setting under both of its names. Each reader gets the one that she knows.
type Option struct {
	field, flag string
	takes       *kind
}

// kind says how a value is written after a flag and after a field.
type kind struct{ afterFlag, afterField func(string) string }

var (
	number        = &kind{bare, bare}
	word          = &kind{bare, strconv.Quote}
	wordOrText    = &kind{quotedIfNeeded, strconv.Quote}
	text          = &kind{strconv.Quote, strconv.Quote}
	list          = &kind{strconv.Quote, func(v string) string { return fmt.Sprintf("[]string{%q}", v) }}
	columns       = &kind{strconv.Quote, func(v string) string { return fmt.Sprintf("%#v", strings.Split(v, ",")) }}
	constant      = &kind{bare, func(v string) string { return "records." + capitalised(v) }}
	ruleName      = &kind{bare, func(v string) string { return "rule." + capitalised(v) + "{}" }}
	constantOfEnv = &kind{bare, func(v string) string { return "env." + capitalised(v) }}
)

func bare(value string) string { return value }

func quotedIfNeeded(value string) string {
	if strings.ContainsAny(value, " '()[]<>&|;*?#!~{}") {
		return strconv.Quote(value)
	}
	return value
}

func capitalised(name string) string { return strings.ToUpper(name[:1]) + name[1:] }

// For implements [Phrase].
func (o Option) For(r Reader) string {
	if r == Terminal {
		return o.flag
	}
	return o.field
}

func (o Option) String() string { return o.field }

// A Setting is an option with a value.
type Setting struct {
	option Option
	value  string
}

// Is returns what the reader writes to give the option this value.
func (o Option) Is(value string) Setting { return Setting{o, value} }

// For implements [Phrase].
func (s Setting) For(r Reader) string {
	if r == Terminal {
		return s.option.flag + " " + s.option.takes.afterFlag(s.value)
	}
	return s.option.field + " = " + s.option.takes.afterField(s.value)
}

func (s Setting) String() string { return s.For(Cell) }

// An Error is a fault in the value of one option.
type Error struct {
	// Field is the option's name in Go, such as "PanelOptions.FDR".
	Field string
	// Err goes on from that name: "must be above 0".
	Err error

	flag string
}

// Errorf returns an [Error] whose words follow the option's name.
func (o Option) Errorf(format string, args ...any) error {
	return &Error{Field: o.field, Err: Errorf(format, args...), flag: o.flag}
}

func (e *Error) Error() string { return Words(e, Cell) }

func (e *Error) Unwrap() error { return e.Err }
