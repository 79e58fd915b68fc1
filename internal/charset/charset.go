// Package charset turns the bytes of a text file, as editors and spreadsheets
// save them, into UTF-8.
package charset

import (
	"bytes"
	"cmp"
	"encoding/binary"
	"errors"
	"fmt"
	"maps"
	"slices"
	"strings"
	"unicode/utf16"
	"unicode/utf8"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/charmap"
)

// Fallback is the code page assumed for text that is not Unicode.
const Fallback = "windows-1252"

const (
	byteOrderMark = "\uFEFF"
	// guess keeps whatever is valid UTF-8 and reads the other bytes as Fallback,
	// so that one pasted letter does not garble a whole file.
	guess = "guess"
)

// MultiByte holds the East Asian code pages by name. The command fills it; their
// tables are too large to link into every run of a notebook.
var MultiByte map[string]encoding.Encoding

var codePages = map[string]*charmap.Charmap{
	"windows-874": charmap.Windows874, "windows-1250": charmap.Windows1250,
	"windows-1251": charmap.Windows1251, "windows-1252": charmap.Windows1252,
	"windows-1253": charmap.Windows1253, "windows-1254": charmap.Windows1254,
	"windows-1255": charmap.Windows1255, "windows-1256": charmap.Windows1256,
	"windows-1257": charmap.Windows1257, "windows-1258": charmap.Windows1258,
	"iso-8859-1": charmap.ISO8859_1, "iso-8859-2": charmap.ISO8859_2, "iso-8859-15": charmap.ISO8859_15,
	"cp437": charmap.CodePage437, "cp850": charmap.CodePage850, "cp866": charmap.CodePage866,
	"koi8-r": charmap.KOI8R, "macintosh": charmap.Macintosh,
}

// Decode returns data as UTF-8 without a byte-order mark. An empty encoding
// means: follow the mark, else recognise UTF-16 or UTF-8, else assume
// [Fallback]. A mark overrides the encoding given.
func Decode(data []byte, encoding string) (string, error) {
	name, err := canonical(encoding)
	if err != nil {
		return "", err
	}
	if marked := markedEncoding(data); marked != "" {
		name = marked
	} else if name == "" || name == "utf-16" {
		name = detect(data, name)
	}
	text, err := decodeAs(data, name)
	if err != nil {
		return "", err
	}
	if at := strings.IndexByte(text, 0); at >= 0 {
		return "", fmt.Errorf("line %d holds a zero byte, so this is not a text file; save it as UTF-8 text",
			lineOf(text[:at]))
	}
	return strings.TrimLeft(text, byteOrderMark), nil
}

// Guessed reports whether Decode, given no encoding, has to assume [Fallback].
// Digits and ASCII are then still right, but other letters may not be.
func Guessed(data []byte) bool {
	return markedEncoding(data) == "" && detect(data, "") == guess
}

func canonical(encoding string) (string, error) {
	squeeze := strings.NewReplacer("-", "", "_", "", " ", "", "windows", "", "cp", "")
	key := squeeze.Replace(strings.ToLower(encoding))
	aliases := map[string]string{
		"": "", "utf8sig": "utf-8", "ascii": "utf-8", "ansi": Fallback, "macroman": "macintosh",
		"latin1": "iso-8859-1", "latin2": "iso-8859-2", "latin9": "iso-8859-15",
	}
	if name, ok := aliases[key]; ok {
		return name, nil
	}
	known := append([]string{"utf-8", "utf-16", "utf-16le", "utf-16be"}, slices.Sorted(maps.Keys(codePages))...)
	known = append(known, slices.Sorted(maps.Keys(MultiByte))...)
	for _, name := range known {
		if squeeze.Replace(name) == key {
			return name, nil
		}
	}
	return "", fmt.Errorf("unknown encoding %q; save the file as UTF-8, or name one of %s",
		encoding, strings.Join(known, ", "))
}

func markedEncoding(data []byte) string {
	for _, m := range []struct{ mark, name string }{
		{byteOrderMark, "utf-8"},
		{"\xFF\xFE\x00\x00", "utf-32"}, {"\x00\x00\xFE\xFF", "utf-32"},
		{"\xFF\xFE", "utf-16le"}, {"\xFE\xFF", "utf-16be"},
	} {
		if bytes.HasPrefix(data, []byte(m.mark)) {
			return m.name
		}
	}
	return ""
}

// detect relies on digits, separators and line ends, which in UTF-16 all have
// a zero byte on the same side.
func detect(data []byte, family string) string {
	head := data[:min(len(data), 4096)]
	var zeros [2]int
	for i, b := range head {
		if b == 0 {
			zeros[i%2]++
		}
	}
	switch {
	case zeros[0] > 4*zeros[1] && zeros[0] > len(head)/20:
		return "utf-16be"
	case zeros[1] > 4*zeros[0] && zeros[1] > len(head)/20, family == "utf-16":
		return "utf-16le"
	case utf8.Valid(data):
		return "utf-8"
	}
	return guess
}

func decodeAs(data []byte, name string) (string, error) {
	switch name {
	case "utf-8":
		return decodeUTF8(data)
	case "utf-16le":
		return decodeUTF16(data, binary.LittleEndian)
	case "utf-16be":
		return decodeUTF16(data, binary.BigEndian)
	case "utf-32":
		return "", errors.New("the text is UTF-32; save it as UTF-8")
	}
	if page, ok := MultiByte[name]; ok {
		text, err := page.NewDecoder().Bytes(data)
		return string(text), err
	}
	page := cmp.Or(codePages[name], codePages[Fallback])
	var text strings.Builder
	room := len(data)
	for _, b := range data {
		room += 2 * int(b>>7) // Growing by steps would hold a large file several times over.
	}
	text.Grow(room)
	for len(data) > 0 {
		r, size := utf8.DecodeRune(data)
		if name != guess || size == 1 {
			r, size = page.DecodeByte(data[0]), 1
		}
		text.WriteRune(r)
		data = data[size:]
	}
	return text.String(), nil
}

func decodeUTF8(data []byte) (string, error) {
	text := string(data)
	if utf8.ValidString(text) {
		return text, nil
	}
	at := 0
	for {
		r, size := utf8.DecodeRuneInString(text[at:])
		if r == utf8.RuneError && size == 1 {
			return "", fmt.Errorf("line %d is not valid UTF-8; save the file again as UTF-8", lineOf(text[:at]))
		}
		at += size
	}
}

func decodeUTF16(data []byte, order binary.ByteOrder) (string, error) {
	var text strings.Builder
	text.Grow(len(data) / 2)
	for len(data) > 0 {
		r, size := utf8.RuneError, 0
		if len(data) >= 2 {
			r, size = rune(order.Uint16(data)), 2
		}
		if utf16.IsSurrogate(r) {
			size = 0
			if len(data) >= 4 {
				if r = utf16.DecodeRune(r, rune(order.Uint16(data[2:]))); r != utf8.RuneError {
					size = 4
				}
			}
		}
		if size == 0 {
			return "", fmt.Errorf("line %d is not valid UTF-16, as if cut short; save the file again as UTF-8",
				lineOf(text.String()))
		}
		text.WriteRune(r)
		data = data[size:]
	}
	return text.String(), nil
}

func lineOf(textBefore string) int { return 1 + strings.Count(textBefore, "\n") }
