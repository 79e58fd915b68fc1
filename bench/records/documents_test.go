package records_test

import (
	"fmt"
	"html"
	"os"
	"path/filepath"
	"regexp"
	"strings"
	"testing"

	"github.com/auditgame/auditgame/bench/records"
)

func TestDocumentsSpeakPlainlyAndKeepFirmsApart(t *testing.T) {
	firms := errorLaws[0].panel(1, 5)
	const hostile = `<script>alert("x")</script>`
	firms.Column = "Hospital"
	for _, i := range []int{0, 2, 3, 4} {
		firms.List[i].Name = fmt.Sprint(hostile, i)
	}
	panel := must(records.AuditPanel(t.Context(), firms, records.PanelOptions{}))
	documents := must(records.NewDocuments(firms, panel, records.DocumentOptions{Footer: "the footer"}))
	textOf := func(d *records.Document) string {
		var page strings.Builder
		if err := d.WriteHTML(&page); err != nil || strings.Contains(page.String(), "<script") {
			t.Fatal("the page has a script, or", err)
		}
		markup := regexp.MustCompile(`(?s)<style>.*?</style>|<[^>]*>`)
		return html.UnescapeString(markup.ReplaceAllString(page.String(), " "))
	}
	report, letter := textOf(must(documents.Report())), textOf(must(documents.Evidence("CHEAT1")))
	jargon := regexp.MustCompile(`(?i)\bfirms?\b|gap_|--|\bline \d|\bfalse\s|NaN`)
	for _, text := range []string{report, letter} {
		if found := jargon.FindString(text); found != "" || !strings.Contains(text, "percentage points") || !strings.Contains(text, "the footer") {
			t.Errorf("found %q in\n%s", found, text)
		}
	}
	if !strings.Contains(report, `<script>alert("x")`) || !strings.Contains(report, "hospitals judged reported figures higher") {
		t.Errorf("got\n%s", report)
	}
	if other := regexp.MustCompile(`cheat[02-9]|honest\d|script`).FindString(letter); other != "" || !strings.Contains(letter, "Standard error") {
		t.Errorf("found %q in\n%s", other, letter)
	}
	page, path := must(documents.Report()), filepath.Join(t.TempDir(), "new", "report.html")
	if err := page.Save(path); err != nil || !strings.Contains(string(must(os.ReadFile(path))), page.HTML()) {
		t.Errorf("%v was not saved: %v", page.String(), err)
	}
	if _, err := documents.Evidence("nobody"); err == nil {
		t.Error("there is a page for a firm that is not in the panel")
	}
}

func TestADoubtReachesEveryPageWithoutTheNameOfAnOption(t *testing.T) {
	var firms []firmRecord
	for i := range 8 { // No firm errs the other way.
		gap := 0.02 * float64(i+1)
		firms = append(firms, firm(fmt.Sprint("F", i), audited(0.5+gap, 0.5, 4000), audited(0.51+gap, 0.5, 4000), audited(0.49+gap, 0.5, 4000)))
	}
	panel := must(records.AuditPanel(t.Context(), all(firms), records.PanelOptions{}))
	if warningOn(panel.Doubts, "give LastingSD") == "" {
		t.Fatalf("the analyst is told %q", panel.Doubts)
	}
	released := *panel
	released.Notes = nil
	pagesOf := func(p *records.Panel) []*records.Document {
		return must(must(records.NewDocuments(all(firms), p, records.DocumentOptions{})).All(t.Context(), "F0"))
	}
	for _, page := range append(pagesOf(panel), pagesOf(&released)...) {
		if words := wordsOn(page); !strings.Contains(words, "cannot tell a lasting honest error from a bias") || strings.Contains(words, "LastingSD") {
			t.Errorf("%s says\n%s", page.Path(), words)
		}
	}
}
