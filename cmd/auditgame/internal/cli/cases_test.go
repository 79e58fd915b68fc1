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
		"percent against count": {line: claimed, says: "82 could be a count out of 900, which is 9.11%, or a share of 82%", remedies: remedies{
			"--scale claimed=percent,confirmed=count": "2021=0.82:0.8/900 2022=0.79:0.77/900 2023=0.85:0.84/900",
			"--scale claimed=count,confirmed=count":   "2021=0.0911111:0.8/900 2022=0.0877778:0.77/900 2023=0.0944444:0.84/900",
		}},
		"count against percent": {line: returns, says: "agree only if", remedies: remedies{
			"--scale returns=count,checked_rate=percent":   asCounted,
			"--scale returns=percent,checked_rate=percent": "2021=0.3:0.124/250 2022=0.42:0.136/300 2023=0.26:0.131/200",
		}},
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

func TestNoReadingIsChosenBecauseItClearsTheFirm(t *testing.T) {
	t.Chdir("testdata/cases")
	const (
		header    = "period,reported,reference,n|"
		asCounts  = "2024Q1=0.0025:0.052/2000 2024Q2=0.003:0.0585/2000 2024Q3=0.0025:0.0545/2000 2024Q4=0.003:0.063/2000"
		asPercent = "2024Q1=0.05:0.052/2000 2024Q2=0.06:0.0585/2000 2024Q3=0.05:0.0545/2000 2024Q4=0.06:0.063/2000"
	)
	checkReadings(t, map[string]reading{
		"counts, as the user says": {line: "audit counts-guessed-as-percent.csv --scale count", want: asCounts, says: "would agree",
			remedies: remedies{"--scale reference=count,reported=percent": asPercent}},
		"counts, unsaid": {line: "audit counts-guessed-as-percent.csv", says: "which is 0.25%, or a share of 5%", remedies: remedies{
			"--scale reported=count,reference=count": asCounts, "--scale reported=percent,reference=count": asPercent,
		}},
		"a cheat's percentages beside counts": {files: header + "1,95,600,1000", line: "audit a.csv", remedies: remedies{
			"--scale reported=count,reference=count": "1=0.095:0.6/1000", "--scale reported=percent,reference=count": "1=0.95:0.6/1000",
		}},
		"thousands": {line: "audit thousands-comma-as-decimal.csv --scale count", want: "2024H1=0.346341:0.826829/41000 2024H2=0.347126:0.813793/43500"},
		"percent that cannot be": {files: header + "1,60,550,1000", line: "audit a.csv --scale percent", remedies: remedies{
			"--scale reference=count,reported=percent": "1=0.6:0.55/1000", "--scale reference=percent,reported=percent": "",
		}},
		"a heading against the scale": {files: "period,reported,reference (%),n|1,60,55,200", line: "audit a.csv --scale count", remedies: remedies{
			`--scale "reference (%)=count,reported=count"`: "1=0.3:0.275/200", `--scale "reference (%)=percent,reported=count"`: "1=0.3:0.55/200",
		}},
		"litres": {line: `audit litres-per-100km.csv --by firm --reported "declared (l/100 km)" --reference "measured (l/100 km)" --n cars`,
			says: "l/100 km is a measurement and not a share"},
		"grams": {files: "period,value (g/km)|1,0.08", line: "fit a.csv", says: "not a share"},
	})
}

func TestRowsAreAddedUpOnRequest(t *testing.T) {
	t.Chdir("testdata/cases")
	checkReadings(t, map[string]reading{
		"sites": {line: "fit rows-to-add-up.csv --value reported --total n --scale count", remedies: remedies{
			`--add-up "site"`: "2024Q1=0.84375/160 2024Q2=0.8625/160 2024Q3=0.875/160", `--where "site=A"`: "2024Q1=0.9/100 2024Q2=0.88/100 2024Q3=0.91/100",
		}},
		"audited sites alone": {
			files: "period,site,reported,reference,n|1,A,0.9,0.8,100|1,B,0.5,,300|2,A,0.9,,100|2,B,0.5,,300|2,Total,0.6,,400",
			line:  "audit a.csv --add-up site", want: "1=0.9:0.8/100 2=0.6:-/400", says: "count twice",
		},
		"a described period": {line: "fit reporting-period.csv --value reported", want: "2024H1=0.31 2024H2=0.33 2025H1=0.3"},
		"twelve columns":     {files: "period,a,b,c,d,e,f,g,h,i,j,valeur|1,1,1,1,1,1,1,1,1,1,1,0.5", line: "fit a.csv", says: `are "valeur", "a", "e", "b", "c", "d", "f", "g", "h", "i", "j", "period"`},
	})
}
