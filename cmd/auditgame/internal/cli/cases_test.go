package cli

import (
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/auditgame/auditgame/frames"
)

func TestEachColumnIsReadInItsOwnUnit(t *testing.T) {
	t.Chdir("testdata/cases")
	const (
		claimed   = "audit percent-against-count.csv --reported claimed --reference confirmed --reference-n checked"
		returns   = "audit count-against-percent.csv --reported returns --reference checked_rate --n stays"
		asCounted = "2021=0.12:0.124/250 2022=0.14:0.136/300 2023=0.13:0.131/200"
		header    = "period,reported,reference,n|"
	)
	checkReadings(t, map[string]reading{
		"percent against count": {line: claimed, want: "2021=0.82:0.8/900 2022=0.79:0.77/900 2023=0.85:0.84/900", says: "agree in no other units"},
		"count against percent": {line: returns, want: asCounted, says: "agree in no other units"},
		"a bare scale that misreads one": {line: returns + " --scale percent", remedies: remedies{
			"--scale returns=count,checked_rate=percent":   asCounted,
			"--scale returns=percent,checked_rate=percent": "2021=0.3:0.124/250 2022=0.42:0.136/300 2023=0.26:0.131/200",
		}},
		"by their parts":    {line: returns + " --scale reported=count --scale reference=percent", want: asCounted},
		"an unknown column": {line: returns + " --scale beds=count", says: `"beds", which is not among`},
		"fraction against percent": {files: header + "1,0.82,80,900", line: "audit a.csv", remedies: remedies{
			"--scale reference=percent": "1=0.82:0.8/900", "--scale reference=count": "", // The report's unit is then asked for.
		}},
		"a factor of 100": {files: header + "1,0.82,80,900", line: "audit a.csv --scale percent", says: "98 times", remedies: remedies{
			"--scale reference=percent,reported=fraction": "1=0.82:0.8/900",
			"--scale reference=percent,reported=percent":  "1=0.0082:0.8/900",
		}},
		"only zeros": {files: header + "1,0.5,0,900|2,0.6,0,900|3,0.5,0,900", line: "audit a.csv", says: "only zeros", remedies: remedies{
			"--scale reference=fraction,reported=fraction": "1=0.5:0/900 2=0.6:0/900 3=0.5:0/900",
		}},
		"zeros of a rare event": {files: header + "1,0.001,0,900|2,0.002,0,900|3,0.001,0,900", line: "audit a.csv", want: "1=0.001:0/900 2=0.002:0/900 3=0.001:0/900"},
		"one unit in brackets":  {line: `fit same-unit-below-one.csv --value "green (GWh)" --total "sold (GWh)"`, want: "2020=0.8 2021=0.5 2022=0.6"},
	})
}

func TestOrdinaryFilesAndWorkbooks(t *testing.T) {
	t.Chdir("testdata/cases")
	checkReadings(t, map[string]reading{
		"placeholders":                {line: "audit formulas-never-computed.xlsx", says: "recalculate it and save it"},
		"no period":                   {line: "audit no-period.csv --by firm", want: "Amber: 1=0.71:0.7/800; Birch: 1=0.88:0.69/800; Cedar: 1=0.64:0.65/800; Dune: 1=0.58:0.58/800"},
		"no period, and several rows": {files: "firm,reported,reference,n|A,0.5,0.5,9|A,0.6,0.5,9", line: "audit a.csv --by firm", says: `no column "period"`},
		"effective sizes":             {line: "audit weighted-n.csv", want: "2021=0.52:0.5/413 2022=0.55:0.51/398 2023=0.53:0.52/406", says: "effective"},
		"words for missing": {line: "fit withheld-words.csv --value events --total cases", remedies: remedies{
			`--missing "Too few cases to show" --missing "/"`: "2019=0.0775/400 2021=0.0717949/390 2022=0.0853659/410",
		}},
		"rolling":         {line: "fit rolling-years.csv --value rate", remedies: remedies{"--frequency non-overlapping": "2022=0.619 2023=0.635 2024=0.648"}},
		"keys and values": {line: `fit key-value-preamble.csv --time "#1" --value "#2" --from 2020`, want: "2020=0.009 2021=0.007 2022=0.008"},
		"too wide":        {files: "period,value" + strings.Repeat(",x", 16_402) + "|2020,0.5", line: "fit a.csv", says: "limit of 16384 columns"},
		"above 100%":      {files: "firm,year,value|A,2020,104%|A,2021,98%", line: "fit a.csv --by firm", want: "A: 2020=1 2021=0.98", says: "taken as 100%"},
	})
	for line, want := range map[string]string{
		"audit dates-from-1904.xlsx":               "2022-01-01=",
		"audit hidden-row.xlsx":                    "Hidden rows were read like the rest: line 4",
		"audit merged-reference.xlsx":              "merged in line 3 to 4",
		"audit near-identical-names.csv --by firm": `"O'Neil" and "O’Neil"`,
	} {
		if data, message := readLine(line); data == "" || !strings.Contains(data+message, want) {
			t.Errorf("%s: got %s with %s, want %s", line, data, message, want)
		}
	}
	if _, message := readLine("fit every-second-year.csv --value reported"); strings.Contains(message, "gaps") {
		t.Errorf("a record of every second year has no gaps: %s", message)
	}
}

func TestAWholeTableIsReadAsASeriesIs(t *testing.T) {
	t.Chdir("testdata/cases")
	tabs := filepath.Join(t.TempDir(), "a.tsv")
	if err := os.WriteFile(tabs, []byte("year\tvalue\ttotal\n2020\t125\t1.250\n"), 0o600); err != nil {
		t.Fatal(err)
	}
	for path, want := range map[string]string{
		"key-value-preamble.csv": "#1,#2\n\"2018\",\"2.4\"\n", "key-heading-one-row-up.xlsx": "District,Year,", tabs: "2020,125,1250",
	} {
		var text strings.Builder
		table, err := frames.ReadFile(path)
		if err == nil {
			err = table.WriteCSV(&text)
		}
		if err != nil || !strings.Contains(text.String(), want) {
			t.Errorf("%s: got %s, %v; want %s", path, text.String(), err, want)
		}
	}
	if data, _ := readLine("fit " + tabs + " --total total"); data != "2020=0.1/1250" {
		t.Errorf("got %s", data)
	}
}

func TestABadRowLeavesTheRestOfAFirm(t *testing.T) {
	const (
		good = "firm,period,reported,reference,n|Z,2020,0.5,0.5,900|Z,2021,0.5,0.5,900|A,2020,0.6,0.5,900|A,2021,0.7,0.5,900|"
		a    = "A: 2020=0.6:0.5/900 2021=0.7:0.5/900"
		z    = "; Z: 2020=0.5:0.5/900 2021=0.5:0.5/900"
		line = "audit a.csv --by firm"
	)
	for row, want := range map[string]string{
		"A,2022,0.6,,see annex":     a + " 2022=0.6:-/0" + z,
		"A,soon,0.6,,900":           a + z,
		"A,2021,0.5,,900":           a + z,
		"A,2021,0.7,0.5,900":        a + z,
		"A,2021Q1,0.5,,900":         a + z,
		"A,2022,0.6,,900,see annex": a + z,
	} {
		t.Run(row, func(t *testing.T) {
			t.Chdir(t.TempDir())
			rows := strings.Split(good+row, "|")
			for range 2 {
				writeCase(t, "a.csv", strings.Join(rows, "\n"))
				if data, message := readLine(line); data != want || !strings.Contains(message, "Set aside: a.csv, line") {
					t.Errorf("got %s with %s, want %s", data, message, want)
				}
				slices.Reverse(rows[1:])
			}
		})
	}
}

func TestNamesThatLookTheSameAreOneFirmInAnyOrder(t *testing.T) {
	t.Chdir(t.TempDir())
	rows := []string{"Cafe\u0301,2020,0.1", "Ca\u200bf\u00e9,2021,0.2", "Caf\u00e9,2022,0.3"}
	for range rows {
		rows = append(rows[1:], rows[0])
		writeCase(t, "a.csv", "firm,year,value\n"+strings.Join(rows, "\n"))
		if data, message := readLine("fit a.csv --by firm"); data != "Caf\u00e9: 2020=0.1 2021=0.2 2022=0.3" || !strings.Contains(message, `\u200b`) {
			t.Errorf("got %s with %s", data, message)
		}
	}
}

func writeCase(t *testing.T, name, content string) {
	t.Helper()
	if err := os.WriteFile(name, []byte(content), 0o666); err != nil {
		t.Fatal(err)
	}
}
