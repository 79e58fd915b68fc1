package yamltree

import (
	"bytes"
	"strings"
	"unicode"

	"github.com/goccy/go-yaml/token"

	"github.com/auditgame/auditgame/internal/charset"
)

// decode returns a file's text, following a first line such as
// "# encoding: windows-1251", and whether its code page had to be guessed.
func decode(data []byte) (text string, guessed bool, err error) {
	var encoding string
	if rest, declared := bytes.CutPrefix(data, []byte("# encoding:")); declared {
		name, _, _ := bytes.Cut(rest, []byte("\n"))
		encoding = string(bytes.TrimSpace(name))
	}
	text, err = charset.Decode(data, encoding)
	text = strings.NewReplacer("\r\n", "\n", "\r", "\n", ":\u00a0", ": ").Replace(text)
	return text, encoding == "" && charset.Guessed(data), err
}

// checkGuess refuses a value that does not look like Western European text, which
// is what a guessed code page is taken for. Other scripts come out as runs of accents.
func checkGuess(tokens token.Tokens) error {
	for _, t := range tokens {
		run := 0
		for _, r := range t.Value {
			if run++; r <= unicode.MaxASCII {
				run = 0
			}
			if run == 3 && t.Type != token.CommentType {
				return errorAt(t, "this text is not UTF-8 and its code page is unknown; "+
					`save the file as UTF-8, or start it with a line such as "# encoding: windows-1251"`)
			}
		}
	}
	return nil
}
