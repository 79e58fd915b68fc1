package frames_test

import (
	"encoding/csv"
	"encoding/json"
	"math"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"
	"pgregory.net/rapid"

	"github.com/auditgame/auditgame/frames"
	"github.com/auditgame/auditgame/internal/testkit"
)

func TestCSVRoundTrip(t *testing.T) {
	testkit.Property(t, func(t *rapid.T) {
		f := anyFrame(t)
		text := written(f.WriteCSV)
		if diff := cmp.Diff(contents(f), contents(fromCSV(text))); diff != "" {
			t.Fatalf("%q:\n%s", text, diff)
		}
		if _, err := csv.NewReader(strings.NewReader(text)).ReadAll(); err != nil {
			t.Fatalf("encoding/csv refuses %q: %v", text, err)
		}
	})
}

func TestReadCSVKeepsText(t *testing.T) {
	got := contents(fromCSV("\ufeffid,land,n,x\r\n007,NA,1,1\r\n\r\n12,,,2.5"))
	want := [][]any{{"id", "007", "12"}, {"land", "NA", nil}, {"n", int64(1), nil}, {"x", 1.0, 2.5}}
	if diff := cmp.Diff(want, got); diff != "" {
		t.Error(diff)
	}
}

func TestCSVDisarmsFormulasButNotNumbers(t *testing.T) {
	f := must(frames.New(
		frames.Strings("=name", []string{"=1+1", "@SUM(A1)", "-2+3", "+x", "-0.5", "a;=1"}),
		frames.Floats("x", []float64{-1, -0.1234567890123, -1e-9, 0, 1e21, math.NaN()}),
	))
	wantCSV(t, f, "'=name,x\n'=1+1,-1.0\n'@SUM(A1),-0.1234567890123\n'-2+3,-1e-09\n'+x,0.0\n\"-0.5\",1e+21\n\"a;=1\",\n")
}

func TestReadCSVErrorsGiveThePlace(t *testing.T) {
	for text, want := range map[string]string{
		"":                 "line 1, column 1: there is no header",
		"a,a":              `line 1, column 3: a second column is named "a"`,
		"a,b\n1,2,3":       "line 2, column 5: the header has 2 fields, but this row has 3",
		"a,b\n\"\n\",2\n3": "line 4, column 1: the header has 2 fields",
		"a,b\né,\"2":       "line 2, column 3: a quotation mark opens a cell and is never closed",
	} {
		wantError(t, errorOf(frames.ReadCSV(strings.NewReader(text))), want)
	}
}

func FuzzReadCSV(f *testing.F) {
	for _, seed := range []string{townsCSV, "a\n\n\"\"\n'=1\n", "\ufeff\"a\"\"\",-\r1e5,007"} {
		f.Add(seed)
	}
	f.Fuzz(func(t *testing.T, text string) {
		read, err := frames.ReadCSV(strings.NewReader(text))
		if err != nil || len(read.Columns()) == 0 {
			return
		}
		if diff := cmp.Diff(contents(read), contents(fromCSV(written(read.WriteCSV)))); diff != "" {
			t.Error(diff)
		}
	})
}

func TestJSON(t *testing.T) {
	f := fromCSV("s,x,n,b\n<é>,0.30000000000000004,9007199254740993,true\n,-Inf,,\n")
	want := `[{"s":"\u003cé\u003e","x":0.30000000000000004,"n":9007199254740993,"b":true},{"s":null,"x":"-Inf","n":null,"b":null}]`
	wantText(t, string(must(json.Marshal(f))), want)
	testkit.Property(t, func(t *rapid.T) {
		if text := written(anyFrame(t).WriteJSON); !json.Valid([]byte(text)) {
			t.Fatal(text)
		}
	})
}
