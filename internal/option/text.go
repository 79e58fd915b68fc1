package option

import (
	"errors"
	"fmt"
)

// Reader is whom words are made for.
type Reader int

// The readers. The first two can set options, and the others get pages.
const (
	Cell Reader = iota
	Terminal
	Board
	Firm
)

// A Phrase is text that waits for its reader. Package fmt words it for a cell, so pass it on
// with [Textf] or [Errorf] instead.
type Phrase interface{ For(Reader) string }

// Words makes the words of a phrase, an error or any other value.
func Words(v any, r Reader) string {
	switch v := v.(type) {
	case Phrase:
		return v.For(r)
	case *Error: // It is public, and so has no method for this.
		return Option{field: v.Field, flag: v.flag}.For(r) + " " + Words(v.Err, r)
	}
	return fmt.Sprint(v)
}

// Text is a format with its arguments, which may be phrases. The zero Text is empty.
type Text struct {
	format string
	args   []any
}

// Textf is fmt.Sprintf, put off until the reader is known.
func Textf(format string, args ...any) Text { return Text{format, args} }

// For implements [Phrase].
func (t Text) For(r Reader) string {
	args := make([]any, len(t.args))
	for i, arg := range t.args {
		switch arg.(type) {
		case Phrase, *Error:
			arg = errors.New(Words(arg, r)) // An error suits %s, %v and %w alike.
		}
		args[i] = arg
	}
	return fmt.Errorf(t.format, args...).Error()
}

func (t Text) String() string { return t.For(Cell) }

// Cause returns an error as a phrase.
func Cause(err error) Phrase { return Textf("%w", err) }

// Join is strings.Join for phrases.
func Join[P Phrase](phrases []P, separator string) (joined Text) {
	for i, phrase := range phrases {
		if i == 0 {
			joined = Textf("%s", phrase)
		} else {
			joined = Textf("%s%s%s", joined, separator, phrase)
		}
	}
	return joined
}

type fault struct {
	Text
	inCell error
}

// Errorf is fmt.Errorf for an error that [Words] can word for any reader.
func Errorf(format string, args ...any) error {
	return &fault{Textf(format, args...), fmt.Errorf(format, args...)}
}

func (f *fault) Error() string { return f.inCell.Error() }
func (f *fault) Unwrap() error { return f.inCell }

// Audience is embedded in a public type under an unexported name, so that only this module can
// say who reads what comes of it.
type Audience struct{ reader Reader }

type addressee interface{ link() *Audience }

func (a *Audience) link() *Audience { return a }

// Address sets the reader of a value that embeds an [Audience].
func Address(v addressee, r Reader) { v.link().reader = r }

// ReaderOf returns that reader, which is a cell unless it was set.
func ReaderOf(v addressee) Reader { return v.link().reader }
