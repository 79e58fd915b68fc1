package frames_test

import (
	"fmt"
	"math"
	"os"
	"testing"

	"github.com/google/go-cmp/cmp"
	"pgregory.net/rapid"

	"github.com/auditgame/auditgame/frames"
	"github.com/auditgame/auditgame/internal/testkit"
)

func reopened(data []byte) (*frames.Frame, error) {
	f := new(frames.Frame)
	return f, f.UnmarshalBinary(data)
}

func TestAnyFrameIsStoredWhole(t *testing.T) {
	testkit.Property(t, func(t *rapid.T) {
		f := anyFrame(t).WithTitle(awkwardText.Draw(t, "title")).WithNotes(awkwardText.Draw(t, "note"))
		back := must(reopened(must(f.MarshalBinary())))
		if diff := cmp.Diff(contents(f), contents(back)) + cmp.Diff(f.String(), back.String()); diff != "" {
			t.Fatal(diff)
		}
	})
}

// The file is never rewritten: every later release must open it.
func TestAStoredFrameOpens(t *testing.T) {
	data := must(os.ReadFile("../testdata/v2/frame.json"))
	f := must(reopened(data))
	wantText(t, f.String(), `Rates

town           rate                 n  coast  cost
----  -------------  ----------------  -----  ----
Ayr   0.250 ± 0.125  9007199254740993  true    Inf
–         –                         –  false   0.1

Made up.
`)
	wantText(t, fmt.Sprint(must(f.Column("share")).Meta()), "{Rate [rate] 0 1}")
	if !math.IsInf(must(f.Column("cost")).Meta().Max, 1) {
		t.Error("an infinite bound is lost")
	}
	testkit.SameJSON(t, must(f.MarshalBinary()), data)
}

func TestWhatIsNotAStoredFrameIsRefused(t *testing.T) {
	const head = `{"format":"auditgame.frame","schema_version":1,"columns":`
	for data, want := range map[string]string{
		`a,b`: "not in the format",
		`{"format":"auditgame.result","columns":3}`:                          `the format "auditgame.result"`,
		`{"format":"auditgame.frame","schema_version":2}`:                    "newer release",
		`{"format":"auditgame.frame"}`:                                       "no valid schema_version",
		head + `3}`:                                                          "damaged",
		head + `[{"name":"a","kind":"date"}]}`:                               `column "a": unknown kind "date"`,
		head + `[{"name":"a","kind":"int","values":[1,1.5]}]}`:               `column "a": row 1: "1.5" is not`,
		head + `[{"name":"a","kind":"int","bounds":[1]}]}`:                   "two numbers",
		head + `[{"name":"a","kind":"int"},{"kind":"int","values":[null]}]}`: "has 1 values",
	} {
		wantError(t, errorOf(reopened([]byte(data))), want)
	}
	wantError(t, errorOf(must(frames.New(frames.Strings("a", []string{"\xff"}))).MarshalBinary()), "not UTF-8")
}
