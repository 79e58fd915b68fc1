package cli

import (
	"fmt"
	"strings"
	"testing"
	"time"
)

func TestControlCharactersAreSpelledOut(t *testing.T) {
	var out strings.Builder
	fmt.Fprint(plainText{&out}, "Zürich\t\x1b[2J\u009b\u202e\rok\r\n")
	if want := "Zürich\t" + `\u001b[2J\u009b\u202e\u000dok` + "\r\n"; out.String() != want {
		t.Errorf("got %q, want %q", out.String(), want)
	}
}

func TestProgressLinesDoNotRepeat(t *testing.T) {
	var out strings.Builder
	log := &logLines{w: &out}
	for _, done := range []int64{10, 10, 11, 500} {
		log.lastTime = time.Time{}
		log.Update("work", done, 1000)
	}
	if want := "work: 1%\nwork: 50%\n"; out.String() != want {
		t.Errorf("got %q, want %q", out.String(), want)
	}
}
