package frames_test

import (
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"
	"golang.org/x/text/encoding/unicode"

	"github.com/auditgame/auditgame/frames"
)

func readFile(t *testing.T, content string, options ...frames.ReadOptions) (*frames.Frame, error) {
	t.Helper()
	path := filepath.Join(t.TempDir(), "in.csv")
	if err := os.WriteFile(path, []byte(content), 0o666); err != nil {
		t.Fatal(err)
	}
	return frames.ReadFile(path, options...)
}

func TestEveryFormReadsAsTheCleanTable(t *testing.T) {
	const clean = "town,rate,n\nZürich,0.5,1250\nNA,,\nBern,10.25,900\n"
	utf16 := must(unicode.UTF16(unicode.LittleEndian, unicode.IgnoreBOM).NewEncoder().String(clean))
	for name, c := range map[string]struct{ content, note string }{
		"from R":         {content: "\"town\",\"rate\",\"n\"\n\"Zürich\",0.5,1250\n\"NA\",NA,NA\n\"Bern\",10.25,900\n"},
		"other marks":    {content: "town,rate,n\r\nZürich,0.5,1250\r\nNA,NaN,#N/A\r\nBern,10.25,900"},
		"spaces":         {content: "town, rate, n\nZürich, 0.5, 1250\nNA, , \nBern, 10.25, 900\n"},
		"decimal commas": {content: "town;rate;n\nZürich;0,5;1.250\nNA;-;\nBern;10,25;900\n"},
		"tabs":           {content: "town\trate\tn\nZürich\t0.5\t1,250\nNA\t\t\nBern\t10.25\t900\n"},
		"no proof":       {content: "town;rate;n\nZürich;0,5;1 250\nNA;;\nBern;10,250;900\n"},
		"all quoted":     {content: `"` + strings.NewReplacer(",", `","`, "\n", "\"\n\"").Replace(strings.TrimSpace(clean)) + `"`},
		"thousands":      {content: "town,rate,n,\nZürich,0.5,\"1,250\",\n  \nNA,,,\nBern,10.25,900,\n"},
		"bars":           {content: strings.ReplaceAll(clean, ",", "|")},
		"UTF-16":         {content: utf16},
		"code page":      {content: strings.Replace(clean, "ü", "\xfc", 1), note: "windows-1252"},
		"titles":         {content: "\"Acme\" report, 2021\nDraft\n\n" + clean, note: "above the header: line 1"},
		"padded titles":  {content: "Report,,\n,,\n" + clean, note: "above the header: line 1"},
		"footnotes":      {content: clean + "\nCounts are rounded\nSource: us, 2021\n", note: "below the table: line 6"},
		"ruled off":      {content: clean + "__________\n© The office\n", note: "below the table: line 5"},
		"empty columns":  {content: strings.ReplaceAll(clean, "\n", ",,\n")},
	} {
		f, err := readFile(t, c.content)
		if err != nil {
			t.Errorf("%s: %v", name, err)
			continue
		}
		want := [][]any{{"town", "Zürich", "NA", "Bern"}, {"rate", 0.5, nil, 10.25}, {"n", int64(1250), nil, int64(900)}}
		if diff := cmp.Diff(want, contents(f)); diff != "" {
			t.Errorf("%s:\n%s", name, diff)
		}
		if notes := strings.Join(f.Notes(), " "); !strings.Contains(notes, c.note) || c.note == "" && notes != "" {
			t.Errorf("%s: notes %q", name, notes)
		}
	}
}

func TestReadFileKeepsWhatOnlyLooksUntidy(t *testing.T) {
	for content, want := range map[string][][]any{
		",a\n0,x\n1,y\n":            {{"", int64(0), int64(1)}, {"a", "x", "y"}},
		"a,b\nNA,1\nNA,\n":          {{"a", "NA", "NA"}, {"b", int64(1), nil}},
		"a,b\nx,1\nNote: y,\n":      {{"a", "x", "Note: y"}, {"b", int64(1), nil}},
		"a,b\nx;y,23.6%\n":          {{"a", "x;y"}, {"b", "23.6%"}},
		"id;x\n007;1,250\n12;2,5\n": {{"id", "007", "12"}, {"x", 1.25, 2.5}},
		"a;b\n1.250;2,500\n":        {{"a", int64(1250)}, {"b", 2.5}},
		"x\n0,5\n\n10,5\n":          {{"x", 0.5, nil, 10.5}},
	} {
		if diff := cmp.Diff(want, contents(must(readFile(t, content)))); diff != "" {
			t.Errorf("%q:\n%s", content, diff)
		}
	}
}

func TestEachRemedyOfReadFileWorks(t *testing.T) {
	for _, c := range []struct {
		content, remedy string
		options         frames.ReadOptions
		want            any
	}{
		{"a;b;c;d\nx;1.250;0,5;0.5\n", "ReadOptions.Decimal", frames.ReadOptions{Decimal: "comma"}, int64(1250)},
		{"a;b;c;d\nx;1.250;0,5;0.5\n", "ReadOptions.Decimal", frames.ReadOptions{Decimal: "point"}, 1.25},
		{"Made by,us\na,b,c\nx,y,z\n", "ReadOptions.HeaderLine", frames.ReadOptions{HeaderLine: 2}, "y"},
	} {
		wantError(t, errorOf(readFile(t, c.content)), c.remedy)
		if got := contents(must(readFile(t, c.content, c.options)))[1][1]; got != c.want {
			t.Errorf("%q with %+v: got %v", c.content, c.options, got)
		}
	}
}

func TestColumnsAskedForAsNumbers(t *testing.T) {
	const content = "rate,n,word\n23.6%,\"20,800\",1\n12.6 b,$80,oops\n"
	got := contents(must(readFile(t, content, frames.ReadOptions{Numbers: []string{"rate", "n"}})))
	if diff := cmp.Diff([][]any{{"rate", 0.236, 12.6}, {"n", int64(20800), int64(80)}, {"word", "1", "oops"}}, got); diff != "" {
		t.Error(diff)
	}
	wantError(t, errorOf(readFile(t, content, frames.ReadOptions{Numbers: []string{"word"}})), `in.csv: column "word", row 1: "oops"`)
	wantError(t, errorOf(readFile(t, content, frames.ReadOptions{Numbers: []string{"rat"}})), `did you mean "rate"`)
	wantError(t, errorOf(readFile(t, "PK\x03\x04")), "bench/records/xlsx")
}

func TestExcelCSVHasAMarkAndReadsBack(t *testing.T) {
	path := filepath.Join(t.TempDir(), "out.csv")
	f := fromCSV("town,n\nZürich,1\n")
	if err := f.SaveExcelCSV(path); err != nil {
		t.Fatal(err)
	}
	wantText(t, string(must(os.ReadFile(path))), "\xef\xbb\xbftown,n\nZürich,1\n")
	if diff := cmp.Diff(contents(f), contents(must(frames.ReadFile(path)))); diff != "" {
		t.Error(diff)
	}
}

func TestFilesFromRAndFromAGermanSpreadsheet(t *testing.T) {
	for name, want := range map[string][][]any{
		"from-r.csv":     {{"g", "a", "a", "a"}, {"v", nil, 9.5, 10.5}},
		"semicolons.csv": {{"period", int64(2021), int64(2022)}, {"value", 0.5, 0.6}},
	} {
		content := must(os.ReadFile(filepath.Join("testdata", name)))
		if diff := cmp.Diff(want, contents(fromCSV(string(content)))); diff != "" {
			t.Errorf("%s:\n%s", name, diff)
		}
	}
}
