package records_test

import (
	"bytes"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"github.com/auditgame/auditgame/bench"
	"github.com/auditgame/auditgame/bench/allocator"
	"github.com/auditgame/auditgame/bench/records"
	"github.com/auditgame/auditgame/frames"
	"github.com/auditgame/auditgame/internal/lists"
	"github.com/auditgame/auditgame/internal/testkit"
)

var awkwardNames = []string{
	"ACME", "Acme", "@Home Care", "+Plus", "-5", "=1+1", "'t Hooft", "'=quoted", "007", "7", "1.10", "1.1", "2020.0", "1e3",
	"NA", "true", "null", "#1 Bank", "* Star", "Notes: and Sons", "a,b", "a;b", "a|b", "tab\there", `5" disks`, "two\nlines",
	"Café", "株式会社", "مصرف", "CON", "../up", "Total", "firm", "50%", "2024Q1", strings.Repeat("long ", 40) + "name",
}

func namesIn(table *frames.Frame) []string {
	var text bytes.Buffer
	if err := table.WriteCSV(&text); err != nil {
		panic(err)
	}
	return slices.Compact(slices.Sorted(slices.Values(must(must(frames.ReadCSV(&text)).Strings("firm")))))
}

// recordOf has a row for each firm and year, in which every firm but the last adds 0.2.
func recordOf(names []string, years ...int) *records.Groups[records.History] {
	var firms []string
	var periods []int
	var reported []float64
	for i, name := range names {
		for _, year := range years {
			firms, periods = append(firms, name), append(periods, year)
			reported = append(reported, 0.5+0.2*float64(min(len(names)-1-i, 1))+0.001*float64(year%3))
		}
	}
	table := must(frames.New(frames.Strings("firm", firms), frames.Ints("period", periods), frames.Floats("reported", reported),
		frames.Floats("reference", slices.Repeat([]float64{0.5}, len(firms)))))
	return must(records.ReadHistoryBy(records.File{Table: table}, records.HistoryColumns{N: "1000"}, "firm"))
}

func TestWhateverWeWriteWeReadBack(t *testing.T) {
	key, newFolder, ctx := zeroKey(t), t.TempDir, t.Context()
	testkit.Property(t, func(t *rapid.T) {
		roster := filepath.Join(newFolder(), "roster.csv")
		names := rapid.SliceOfNDistinct(rapid.SampledFrom(awkwardNames), 2, 12, rapid.ID).Draw(t, "names")
		past, later := recordOf(names, 2001, 2002, 2003), recordOf(names, 2004, 2005)
		panel := must(records.AuditPanel(ctx, past, records.PanelOptions{ExtraSD: new(0.0), LastingSD: new(0.0)}))
		older, olderRoster, err := records.StartCampaign(past, panel, filepath.Join(newFolder(), "roster.csv"))
		if err != nil || olderRoster.SaveExcelCSV(older.Campaign.Roster) != nil {
			t.Fatal(err)
		}
		listed := listedIn(must(records.AuditWithoutPower(ctx, later, older)))
		if want := slices.Sorted(slices.Values(names[:len(names)-1])); !slices.Equal(slices.Sorted(slices.Values(listed)), want) {
			t.Fatalf("want %q listed, got %q", want, listed)
		}
		cfg, enrolled, err := panel.StartCampaign(past, roster)
		if err != nil || enrolled.SaveExcelCSV(roster) != nil {
			t.Fatal(err)
		}
		drawn := must(records.Next(ctx, nil, cfg, key, records.NextOptions{Period: "2004"}))
		judged := must(records.AuditPanelUnder(ctx, later, cfg))
		if slices.ContainsFunc(judged.Firms, func(s records.Standing) bool { return s.Audits != 2 }) {
			t.Fatalf("want two audits of each firm, got\n%s", judged.Table())
		}
		for file, table := range map[string]*frames.Frame{
			"firms.csv": judged.Table(), "roster.csv": enrolled, "next.csv": drawn.Table(),
		} {
			if got := namesIn(table); !slices.Equal(got, slices.Sorted(slices.Values(names))) {
				t.Fatalf("%s has %q", file, got)
			}
		}
	})
}

func TestEachFirmHasAPageOfItsOwnOnAnyFileSystem(t *testing.T) {
	firms := recordOf(awkwardNames, 2001, 2002)
	documents := must(records.NewDocuments(firms, must(records.AuditPanel(t.Context(), firms, records.PanelOptions{})), records.DocumentOptions{}))
	paths := map[string]bool{}
	for _, name := range awkwardNames {
		page := must(documents.Evidence(name))
		if path := strings.ToLower(page.Path()); paths[path] || !strings.HasPrefix(page.String(), "[page: "+name+":") {
			t.Errorf("%q gets %v at %s", name, page, path)
		}
		paths[strings.ToLower(page.Path())] = true
	}
}

func TestAStraySpellingChangesNoDrawAndNoListing(t *testing.T) {
	cfg, key := inCampaign(t, bench.Default(), 2, "F01", "F02", "F03", "F04"), zeroKey(t)
	record := "firm,period,reported,reference,n\nF01,2001,0.7,0.5,900\nF02,2001,0.5,0.5,900\nF01,2002,0.7,0.5,900\nF03,2002,0.5,0.5,900\n"
	outcome := func(extra string) string {
		firms := must(records.ReadHistoryBy(file(t, record+extra), records.HistoryColumns{}, "firm"))
		return fmt.Sprint(listedIn(must(records.AuditPanelUnder(t.Context(), firms, cfg))),
			must(records.Next(t.Context(), firms, cfg, key, records.NextOptions{})).Firms)
	}
	for _, extra := range []string{"f01,2001,0.5,,900", "f01,2001,0.5,,900\nf01,2002,0.5,,900"} {
		if got, want := outcome(extra), outcome(""); got != want || !strings.HasPrefix(got, "[F01]") {
			t.Errorf("with %q: got %s, want %s", extra, got, want)
		}
	}
}

func TestOneOddRowLeavesTheOtherFirmsAsTheyWere(t *testing.T) {
	for form, cells := range map[string]string{"fractions": "0.65,0.6,1000", "counts": "650,600,1000", "thousands": `"1,650","1,600","2,000"`} {
		record := "firm,period,reported,reference,n,remark\n"
		for i := range 12 {
			record += fmt.Sprintf("F%d,%d-01-31,%s,\n", i/3, 2021+i%3, cells)
		}
		read := func(extra string) (others string, notes []string) {
			firms := must(records.ReadHistoryBy(file(t, record+extra), records.HistoryColumns{}, "firm"))
			return fmt.Sprint(lists.Map(firms.List[1:], func(f firmRecord) []records.Round { return f.Data.Rounds })), firms.List[0].Data.Warnings
		}
		want, _ := read("")
		for _, row := range []string{
			"2024-01-31,65%,,1000,", "2024-01-31,$1000,,1000,", "2024-01-31,,,$1000,", "2024-01-31,6.5,,1000,", `2024-01-31,soon,,"1,5",`,
			"03/04/2025,1,,1000,", "2024-01-31,-3,,1.250,", "2024-01-31,x,,1000,in percent",
		} {
			if got, notes := read("F0," + row); got != want || warningOn(notes, "line 14") == "" {
				t.Errorf("%s with %s: got %s and %q", form, row, got, notes)
			}
		}
	}
}

func TestARosterIsReadWithCare(t *testing.T) {
	for content, want := range map[string]string{
		"firm,weight|Alder,1200|Birch,900|Cedar,|Damson,300":               `"Cedar" has no weight`,
		"firm,weights|Alder,5|Birch,1":                                     `"weights" is not read`,
		"firm,weight|Alder,10|Birch,20|Cedar,30|All firms,60":              `"All firms" is a sum`,
		"firm,weight|Total,60|Alder,10|Birch,20|Cedar,30":                  `"Total" is a sum`,
		"firm,weight,earlier_gap|Alder,3,|Birch,1,|,,|,,":                  "Alder 0.75 Birch 0.25",
		"Firm;Weight|Alder;1,5|Birch;0,5":                                  "Alder 0.75 Birch 0.25",
		`firm,weight|Alder,"3,000"|Birch,"1,000"`:                          "Alder 0.75 Birch 0.25",
		"firm,weight|Alder,many|Birch,1":                                   `the weight of "Alder" is many`,
		"firm,weight|Alder,1.250|Birch,900":                                "could be 1250 or 1.25",
		"firm,weight|Alder,10|Birch,10|Cedar,":                             `"Cedar" has no weight`,
		"firm,weight|Alder,100|Birch,200|Cedar,300|Insgesamt,600":          "is a sum",
		"firm,weight|Alder,1|Birch,1|TotalEnergies,2":                      "Alder 0.25",
		"firm|Alder|Birch|Source: register":                                "is taken for a firm",
		"firm|Alder|Alder ":                                                "one firm twice",
		"000102030405060708090a0b0c0d0e0f000102030405060708090a0b0c0d0e0f": "is a key",
	} {
		cfg := inCampaign(t, bench.Default(), 1)
		cfg.Campaign.Allocator = allocator.Lottery{}
		if err := os.WriteFile(cfg.Campaign.Roster, []byte(strings.ReplaceAll(content, "|", "\n")), 0o600); err != nil {
			t.Fatal(err)
		}
		chosen, err := records.Next(t.Context(), nil, cfg, zeroKey(t), records.NextOptions{})
		got := fmt.Sprint(err)
		if err == nil {
			got = fmt.Sprintln(chosen.Firms[0].Firm, chosen.Firms[0].Chance, chosen.Firms[1].Firm, chosen.Firms[1].Chance, chosen.Warnings)
		}
		if !strings.Contains(got, want) {
			t.Errorf("%s: got %s, want %s", content, got, want)
		}
	}
}

func TestAFirmCannotVoidItsAuditsByHowItWritesItsRows(t *testing.T) {
	others, flood := "firm,period,site,reported,reference,n\n", ""
	for i := range 8 {
		others += fmt.Sprintf("F%d,%d,A,0.5,0.5,1000\n", i/2, 2001+i%2)
	}
	for year := 1900; year < 1970; year++ {
		flood += fmt.Sprintf("X,%d,A,0.5,,1000\nX,%[1]d,A,0.6,,1000\n", year)
	}
	for name, rows := range map[string]string{
		"percent signs": "X,2001,A,70%,0.5,1000\nX,2002,A,70%,0.5,1000\n",
		"a flood":       "X,2001,A,0.7,0.5,1000\nX,2002,A,0.7,0.5,1000\n" + flood,
		"a blank site":  "X,2001,A,0.7,0.5,1000\nX,2001,B,,0.5,1000\nX,2002,A,0.7,0.5,1000\nX,2002,B,0.5,0.5,\n",
	} {
		in := file(t, others+rows)
		in.AddUp = "site"
		firms := must(records.ReadHistoryBy(in, records.HistoryColumns{}, "firm"))
		panel := must(records.AuditPanel(t.Context(), firms, records.PanelOptions{ExtraSD: new(0.0), LastingSD: new(0.0)}))
		if s := standingOf(panel, "X"); !s.Listed || s.Audits != 2 {
			t.Errorf("%s: got %+v", name, s)
		}
	}
}
