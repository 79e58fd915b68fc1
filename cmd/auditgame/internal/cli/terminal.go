package cli

import (
	"bytes"
	"fmt"
	"io"
	"unicode"
	"unicode/utf8"
)

// plainText spells out control characters, which a name in a user's file could use to
// redraw the terminal. It spells them as JSON does, so JSON stays valid.
type plainText struct{ w io.Writer }

func (p plainText) Write(text []byte) (int, error) {
	if _, err := p.w.Write(spelledOut(text)); err != nil {
		return 0, err
	}
	return len(text), nil
}

func spelledOut(text []byte) []byte {
	var out bytes.Buffer
	for rest := text; len(rest) > 0; {
		r, size := utf8.DecodeRune(rest)
		lineEnd := r == '\n' || bytes.HasPrefix(rest, []byte("\r\n"))
		if (unicode.IsControl(r) || unicode.Is(unicode.Bidi_Control, r)) && !lineEnd && r != '\t' {
			fmt.Fprintf(&out, `\u%04x`, r)
		} else {
			out.Write(rest[:size])
		}
		rest = rest[size:]
	}
	return out.Bytes()
}
