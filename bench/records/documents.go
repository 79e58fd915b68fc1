package records

import (
	"context"
	"errors"
	"io"
	"slices"

	"github.com/auditgame/auditgame/bench"
	"github.com/auditgame/auditgame/bench/records/internal/campaign"
	"github.com/auditgame/auditgame/bench/records/internal/document"
	"github.com/auditgame/auditgame/bench/records/internal/judge"
	"github.com/auditgame/auditgame/bench/records/internal/note"
	"github.com/auditgame/auditgame/internal/atomicfile"
	"github.com/auditgame/auditgame/internal/incell"
	"github.com/auditgame/auditgame/internal/lists"
	"github.com/auditgame/auditgame/internal/page"
)

// DocumentOptions says how to word the documents of a panel.
type DocumentOptions struct {
	// Noun is what a firm is called, such as "hospital", or "person/people" where the plural is
	// irregular. By default it is the name of the firms' column if that is such a word, or else "firm".
	Noun string
	// Config is the one that [AuditPanelUnder] was given, and Digest that of its campaign.
	Config *bench.Config
	Digest string
	// Footer ends every page. Say there how it was made, and name no firm.
	// The pages add the SHA-256 of each file that was read.
	Footer string
	// EvidenceFooter, unless it is empty, takes its place on the firms' pages.
	EvidenceFooter string
}

// Documents are the pages that a panel's work ends in: one for a board, and one for each firm.
// Each has the doubts about its verdict beside it.
type Documents struct {
	pages *document.Pages
}

// NewDocuments prepares the documents of a panel, from the records that it was made of.
func NewDocuments(firms *Groups[History], panel *Panel, options DocumentOptions) (*Documents, error) {
	file := fileOf(firms)
	if err := file.CheckNames(); err != nil {
		return nil, err
	}
	if panel == nil || panel.shown().FirmsWith(judge.Standing.Judged) == nil {
		return nil, document.ErrNoFirms
	}
	worded := document.Options{
		Noun: options.Noun, Digest: options.Digest, Footer: options.Footer, EvidenceFooter: options.EvidenceFooter,
	}
	judgeAgain := func(ctx context.Context) (*judge.Panel, error) {
		return judge.AuditPanel(ctx, file, panel.options(), judge.OneLook{}, nil)
	}
	switch {
	case options.Config != nil:
		docket, err := campaign.Read(file, *options.Config)
		if err != nil {
			return nil, err
		}
		file, worded.Campaign, judgeAgain = docket.File, docket.Progress(), docket.AuditPanel
	case panel.EveryLook:
		return nil, errors.New("the panel is a campaign's; give its config as DocumentOptions.Config")
	default:
		file = file.Observed(panel.Better)
	}
	verdicts := panel.shown().Panel
	if panel.Notes == nil && len(verdicts.Notes) > 0 { // A release stored their words alone, which suit no page.
		again, err := judgeAgain(context.Background())
		if err != nil {
			return nil, err
		}
		verdicts.Notes = slices.Concat(note.Outdated.If(!slices.Equal(again.List(), verdicts.List())), again.Notes)
	}
	return &Documents{pages: document.NewPages(file, verdicts, worded)}, nil
}

// Report returns the page for a board: who is listed and by how much, on what assumptions, and who
// could not be judged.
func (d *Documents) Report() (*Document, error) { return documentOf(d.pages.Report()) }

// Evidence returns the page for one firm, listed or not: its record, its figure, the test in words, and
// how to compute that again. It names no other firm. It may be called for several firms at once.
func (d *Documents) Evidence(firm string) (*Document, error) {
	return documentOf(d.pages.Evidence(firm))
}

// All returns the evidence on each listed firm and on each other that is named, and then the report.
// Save each at its [Document.Path] to get the folder that the command audit writes.
func (d *Documents) All(ctx context.Context, others ...string) ([]*Document, error) {
	pages, err := d.pages.All(ctx, others)
	if err != nil {
		return nil, err
	}
	return lists.Map(pages, func(p *document.Page) *Document { return &Document{*p} }), nil
}

func documentOf(p *document.Page, err error) (*Document, error) {
	if err != nil {
		return nil, err
	}
	return &Document{*p}, nil
}

// Document is one HTML page. It needs no network and prints on A4, and notebooks.Show shows it.
type Document struct{ page document.Page }

// WriteHTML writes the whole page.
func (d *Document) WriteHTML(w io.Writer) error { return page.Write(w, d.page.Title, d.page.Fragment) }

// Save writes the page to a file. It creates the folder if needed.
func (d *Document) Save(path string) (err error) {
	defer incell.ReportUnsaved(&err)
	return atomicfile.Write(path, d.WriteHTML)
}

// HTML returns the page's content, to be placed in another page.
func (d *Document) HTML() string { return d.page.Fragment }

// String returns the title.
func (d *Document) String() string { return "[page: " + d.page.Title + "]" }

// Path is the page's place in a folder of results, such as "evidence/F30.html". It is safe on any
// system, and differs for each firm.
func (d *Document) Path() string { return d.page.Path }
