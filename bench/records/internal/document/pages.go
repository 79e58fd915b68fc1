// Package document makes the words, tables, figures and pages of verdicts.
package document

import (
	"cmp"
	"context"
	"fmt"
	"html/template"
	"slices"
	"strings"
	"sync"

	"github.com/auditgame/auditgame/bench/records/internal/campaign"
	"github.com/auditgame/auditgame/bench/records/internal/judge"
	"github.com/auditgame/auditgame/bench/records/internal/note"
	"github.com/auditgame/auditgame/bench/records/internal/record"
	"github.com/auditgame/auditgame/frames"
	"github.com/auditgame/auditgame/internal/lists"
	"github.com/auditgame/auditgame/internal/option"
	"github.com/auditgame/auditgame/internal/page"
	"github.com/auditgame/auditgame/internal/parallel"
	"github.com/auditgame/auditgame/internal/rounding"
	"github.com/auditgame/auditgame/internal/tabular"
	"github.com/auditgame/auditgame/plotting"
)

// Pages make the pages of a panel: one for a board, and one for each firm.
type Pages struct {
	note.Voice
	Options
	panel     Panel
	standings tabular.Directory[judge.Standing]
	records   map[string]record.Firm // by name
	source    record.Source
}

// Options are those of records.DocumentOptions, with the progress of a campaign or nil.
type Options struct {
	Noun, Digest, Footer, EvidenceFooter string
	Campaign                             *campaign.Progress
}

// Page is an HTML fragment, with its place in a folder.
type Page struct{ Path, Title, Fragment string }

// NewPages takes the observed records that the panel was made of.
func NewPages(file record.File, panel *judge.Panel, options Options) *Pages {
	d := &Pages{Options: options, panel: Panel{panel}, records: map[string]record.Firm{}}
	d.Voice = note.Voice{Reader: option.Board, Better: panel.Better, Places: file.Places}
	d.Decimals = d.decimals()
	d.source = file.Source
	d.One, d.Many = nounOf(options.Noun, file.Column)
	for _, firm := range file.Firms {
		d.records[firm.Name] = firm
	}
	for _, s := range panel.Firms {
		d.standings.Add(s.Firm, s)
	}
	return d
}

// decimals give two digits to the tolerance, and to the smaller errors among the firms.
func (d *Pages) decimals() int {
	errors := slices.Sorted(slices.Values(lists.Map(d.panel.FirmsWith(judge.Standing.Judged), func(s judge.Standing) float64 { return s.SE })))
	finest := errors[len(errors)/10]
	if d.panel.Epsilon > 0 {
		finest = min(finest, d.panel.Epsilon)
	}
	const most = 8
	return min(max(rounding.FirstPlace(d.Rate(finest))+1, 1), most)
}

// All returns a page for each listed firm and each other that is named, and then the report.
func (d *Pages) All(ctx context.Context, others []string) ([]*Page, error) {
	var names []string
	seen := map[string]bool{}
	for _, name := range slices.Concat(d.panel.List(), others) {
		if s, _ := d.standings.Find(name); !seen[s.Firm] {
			names, seen[s.Firm] = append(names, name), true
		}
	}
	pages := make([]*Page, len(names))
	err := parallel.Each(len(names), 0, func(i int) (err error) {
		pages[i], err = d.Evidence(names[i])
		return cmp.Or(ctx.Err(), err)
	})
	if err != nil {
		return nil, err
	}
	report, err := d.Report()
	return append(pages, report), err
}

// section is a part of a document. What is empty is left out.
type section struct {
	Heading    string
	Paragraphs []string
	Table      *frames.Frame
	Items      []string
	Figure     *plotting.Figure
	Caption    string
	Terms      []term
	// Blanks are to be filled in by hand.
	Blanks []string
}

type term struct{ Word, Meaning string }

var documentBody = sync.OnceValue(func() *template.Template {
	return page.Template(`<h1>{{.Title}}</h1>
{{range .Doubts}}<p class="box off">{{.}}</p>
{{end}}<p class="box"><b>{{.Verdict}}{{with .Lapses}} {{.}}{{end}}</b> {{range .Power}}{{.}} {{end}}{{.Intent}}</p>
{{with .Cautions}}<div class="box off"><b>Reasons for doubt</b><ul>{{range .}}
<li>{{.}}</li>{{end}}</ul></div>
{{end}}{{range .Sections}}{{with .Heading}}<h2>{{.}}</h2>
{{end}}{{range .Paragraphs}}<p>{{.}}</p>
{{end}}{{with .Table}}{{table .}}{{end}}{{with .Items}}<ul>{{range .}}
<li>{{.}}</li>{{end}}</ul>
{{end}}{{if .Figure}}<figure>{{figure .Figure}}<figcaption>{{.Caption}}</figcaption></figure>
{{end}}{{with .Terms}}<dl>{{range .}}
<dt>{{.Word}}</dt><dd>{{.Meaning}}</dd>{{end}}</dl>
{{end}}{{with .Blanks}}<div class="blanks">{{range .}}<p>{{.}}</p>{{end}}</div>
{{end}}{{end}}<footer class="files">{{.Footer}}</footer>
`)
})

// content is what a page says.
type content struct {
	Title, Verdict, Lapses, Footer string
	Sections                       []section
	notes                          note.List // worded for its reader
}

// Doubts come before the verdict, and Cautions after it.
func (c content) Doubts() []string   { return weighing(c.notes, note.Grave) }
func (c content) Cautions() []string { return weighing(c.notes, note.Doubt) }
func (c content) Power() []string    { return onPower(c.notes) }
func (c content) Intent() string     { return NeverIntent }

func weighing(notes note.List, weight note.Weight) []string {
	return note.List(lists.Filter(notes, func(n note.Note) bool { return n.Weight == weight })).Texts()
}

// footer ends in the hash of each file. One of several may be named after a firm, which another's page must not show.
func (d *Pages) footer(reader option.Reader) string {
	parts := []string{d.Footer}
	if reader == option.Firm {
		parts[0] = cmp.Or(d.EvidenceFooter, d.Footer)
	}
	for i, input := range d.source.Inputs {
		if reader == option.Firm && len(d.source.Inputs) > 1 {
			input.Name = fmt.Sprint("file ", i+1)
		}
		parts = append(parts, fmt.Sprintf("SHA-256 of %s: %x", input.Name, input.SHA256))
	}
	return strings.Join(slices.DeleteFunc(parts, func(part string) bool { return part == "" }), " · ")
}

func (d *Pages) page(path string, c content) (*Page, error) {
	fragment, err := page.Fragment(documentBody(), c)
	if err != nil {
		return nil, err
	}
	return &Page{path, c.Title, fragment}, nil
}
