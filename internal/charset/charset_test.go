package charset

import (
	"strings"
	"testing"
	"unicode/utf8"
)

// The bytes are what Python's str.encode gives.
func TestDecode(t *testing.T) {
	for _, c := range []struct {
		name, data, encoding, want string
		guessed                    bool
	}{
		{"empty", "", "", "", false},
		{"utf-8", "é,1", "", "é,1", false},
		{"utf-8 mark", "\xef\xbb\xbfa,1", "", "a,1", false},
		{"mark beats the name", "\xef\xbb\xbfé", "cp1251", "é", false},
		{"utf-16le mark", "\xff\xfe\xe9\x00=\xd8\x00\xde", "", "é😀", false},
		{"utf-16be mark", "\xfe\xff\x00\xe9\x00,", "", "é,", false},
		{"bare utf-16le", "a\x00,\x001\x00", "", "a,1", false},
		{"bare utf-16be", "\x00a\x00,\x001", "", "a,1", false},
		{"windows-1252", "\x80 caf\xe9", "", "€ café", true},
		{"one stray byte", "café caf\xe9", "", "café café", true},
		{"windows-1251", "\xc4\xe0", "CP1251", "Да", true},
	} {
		got, err := Decode([]byte(c.data), c.encoding)
		if err != nil || got != c.want || Guessed([]byte(c.data)) != c.guessed {
			t.Errorf("%s: got %q, %v, guessed %v", c.name, got, err, Guessed([]byte(c.data)))
		}
	}
}

func TestDecodeRefuses(t *testing.T) {
	for _, c := range []struct{ data, encoding, want string }{
		{"a", "klingon", "unknown encoding"},
		{"a\n\xe9", "utf8", "line 2 is not valid UTF-8"},
		{"\xff\xfea\x00\n\x00b", "", "line 2 is not valid UTF-16"},
		{"\xff\xfe\x00\xd8a\x00", "", "not valid UTF-16"},
		{"\xff\xfe\x00\x00a\x00\x00\x00", "", "UTF-32"},
		{"\x7fELF\x00\x00\x00\x00", "", "not a text file"},
	} {
		if _, err := Decode([]byte(c.data), c.encoding); err == nil || !strings.Contains(err.Error(), c.want) {
			t.Errorf("Decode(%q): got %v, want %q", c.data, err, c.want)
		}
	}
}

func FuzzDecode(f *testing.F) {
	f.Add([]byte("\xff\xfe\xe9\x00=\xd8\x00\xde"))
	f.Add([]byte("caf\xe9"))
	f.Fuzz(func(t *testing.T, data []byte) {
		text, err := Decode(data, "")
		if err != nil {
			return
		}
		if again, err := Decode([]byte(text), ""); !utf8.ValidString(text) || err != nil || again != text {
			t.Errorf("decoded to %q, then to %q, %v", text, again, err)
		}
	})
}
