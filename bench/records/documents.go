package records

import (
	"cmp"
	"errors"
	"fmt"
	"html/template"
	"io"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"sync"

	"github.com/auditgame/auditgame/bench"
	"github.com/auditgame/auditgame/bench/env"
	"github.com/auditgame/auditgame/frames"
	"github.com/auditgame/auditgame/internal/atomicfile"
	"github.com/auditgame/auditgame/internal/incell"
	"github.com/auditgame/auditgame/internal/lists"
	"github.com/auditgame/auditgame/internal/page"
	"github.com/auditgame/auditgame/internal/tabular"
	"github.com/auditgame/auditgame/plotting"
	"gonum.org/v1/plot"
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
	Footer string
}

// Documents are the pages that a panel's work ends in: one for a board, and one for each firm.
type Documents struct {
	panel     *Panel
	options   DocumentOptions
	one, many string              // the noun
	standings map[string]Standing // by the key of the name, as are the records
	records   map[string]*History
	campaign  string // in a sentence, or empty
}

// NewDocuments prepares the documents of a panel, from the records that it was made of.
func NewDocuments(firms *Groups[History], panel *Panel, options DocumentOptions) (*Documents, error) {
	if err := checkNames(firms); err != nil {
		return nil, err
	}
	if panel == nil || !slices.ContainsFunc(panel.Firms, Standing.judged) {
		return nil, errNoFirms
	}
	if panel.EveryLook && options.Config == nil {
		return nil, errors.New("the panel is a campaign's; give its config as DocumentOptions.Config")
	}
	d := &Documents{panel: panel, options: options, standings: map[string]Standing{}, records: map[string]*History{}}
	d.one, d.many = nounOf(options.Noun, firms.Column)
	if options.Config != nil {
		plan, read, l, err := readUnder(firms, *options.Config)
		if err != nil {
			return nil, err
		}
		if firms = read; l != nil {
			d.campaign = d.progress(plan, l)
		}
	}
	for _, firm := range firms.List {
		d.records[tabular.NameKey(firm.Name)] = firm.Data
	}
	for _, s := range panel.Firms {
		d.standings[tabular.NameKey(s.Firm)] = s
	}
	return d, nil
}

var commonNouns = strings.Fields(`agency authority bank branch clinic company council country county district facility
	hospital insurer operator organisation organization plant platform provider region school site state supplier trust ward`)

func nounOf(given, column string) (one, many string) {
	if column = strings.ToLower(column); given == "" && slices.Contains(commonNouns, column) {
		given = column
	}
	one, many, irregular := strings.Cut(cmp.Or(strings.TrimSpace(given), "firm"), "/")
	switch {
	case irregular:
		return one, many
	case regexp.MustCompile(`[^aeiou]y$`).MatchString(one):
		return one, strings.TrimSuffix(one, "y") + "ies"
	case regexp.MustCompile(`(s|x|ch|sh)$`).MatchString(one):
		return one, one + "es"
	}
	return one, one + "s"
}

// say formats a sentence, with the user's noun in place of "firm" in the format alone.
func (d *Documents) say(format string, values ...any) string {
	escape := strings.NewReplacer("%", "%%").Replace
	one := escape(d.one)
	article := "a "
	if strings.ContainsAny(one[:min(len(one), 1)], "aeio") {
		article = "an "
	}
	nouns := strings.NewReplacer("firms", escape(d.many), " a firm", " "+article+one, "firm", one)
	return fmt.Sprintf(nouns.Replace(format), values...)
}

func (d *Documents) count(firms int) string {
	if firms == 1 {
		return "1 " + d.one
	}
	return fmt.Sprint(firms, " ", d.many)
}

// decimals are those of a figure in per cent.
func (d *Documents) decimals() int { return max(decimalsFor(d.panel.Level)-3, 1) }

func (d *Documents) points(share float64) string {
	return fmt.Sprintf("%.*f", d.decimals(), 100*share)
}

func (d *Documents) inPerCent(name string, shares []float64) frames.Column {
	return frames.Floats(name, lists.Map(shares, func(share float64) float64 { return 100 * share })).
		WithDecimals(d.decimals())
}

// allowance says what a gap must pass to be listed.
func (d *Documents) allowance() string {
	if d.panel.Epsilon > 0 {
		return "the tolerated " + d.points(d.panel.Epsilon) + " percentage points and honest error"
	}
	return "honest error"
}

// offence says what a listed firm does.
func (d *Documents) offence() string {
	words := "higher"
	if d.panel.Better == env.Lower {
		words = "lower"
	}
	words += " than audits found"
	if d.panel.Epsilon > 0 {
		words += ", by more than the tolerated " + d.points(d.panel.Epsilon) + " percentage points"
	}
	return words
}

var gapInDoubt = regexp.MustCompile(`\b(typically|from|to) -?\d+(\.\d+)?`)

// doubts are the panel's, in percentage points and without their advice on options.
func (d *Documents) doubts() []string {
	return lists.Map(d.panel.Doubts, func(doubt string) string {
		sentences := lists.Filter(strings.SplitAfter(doubt, ". "), func(s string) bool { return !strings.Contains(s, "--") })
		text := gapInDoubt.ReplaceAllStringFunc(strings.TrimSpace(strings.Join(sentences, "")), func(found string) string {
			lead, number, _ := strings.Cut(found, " ")
			gap, _ := strconv.ParseFloat(number, 64) // The pattern has checked it.
			return lead + " " + d.points(gap) + " points"
		})
		return d.say(strings.ReplaceAll(text, "%", "%%"))
	})
}

func (d *Documents) assumptions() []string {
	p := d.panel
	source := func(from string) string {
		if from == given {
			return "That was given."
		}
		return d.say("That was estimated from the records of all firms.")
	}
	said := []string{
		d.say("Audits measure the same thing as the firm does. If they count something else, an honest firm has a gap too."),
		"An honest report errs only as its sample does. " + source(p.ExtraSDFrom),
	}
	if p.ExtraSD > 0 {
		said[1] = fmt.Sprintf("Beyond the error of its sample, an honest report is off by about %s percentage points "+
			"(one standard deviation). %s", d.points(p.ExtraSD), source(p.ExtraSDFrom))
	}
	switch {
	case p.LastingSD > 0:
		said = append(said, d.say("An honest firm may also repeat an error of about %s points in every audit. %s",
			d.points(p.LastingSD), source(p.LastingSDFrom)))
	case p.LastingSDFrom == otherSide:
		said = append(said, d.say("The records show no error that an honest firm repeats in every audit. "+
			"They cannot rule out a small one, and the test allows for that."))
	default:
		said = append(said, d.say("No honest firm repeats the same error in every audit."))
	}
	if p.Epsilon > 0 {
		said = append(said, fmt.Sprintf("A gap of up to %s points is tolerated.", d.points(p.Epsilon)))
	}
	if p.DesignEffect > 1 {
		said = append(said, d.say("The sample of a firm varies %.3g times as much as a simple random one.", p.DesignEffect))
	}
	if p.Tails > 0 {
		said = append(said,
			d.say("Some honest firms err more than others, and now and then by much. The test allows for that."))
	}
	return said
}

// Document is one HTML page. It needs no network and prints on A4, and notebooks.Show shows it.
type Document struct{ title, fragment string }

// WriteHTML writes the whole page.
func (d *Document) WriteHTML(w io.Writer) error { return page.Write(w, d.title, d.fragment) }

// Save writes the page to a file. It creates the folder if needed.
func (d *Document) Save(path string) (err error) {
	defer incell.ReportUnsaved(&err)
	return atomicfile.Write(path, d.WriteHTML)
}

// HTML returns the page's content, to be placed in another page.
func (d *Document) HTML() string { return d.fragment }

// String returns the title.
func (d *Document) String() string { return "[page: " + d.title + "]" }

// section is a part of a document. What is empty is left out.
type section struct {
	Heading    string
	Paragraphs []string
	Table      *frames.Frame
	Items      []string
	Figure     *plotting.Figure
	Caption    string
}

var documentBody = sync.OnceValue(func() *template.Template {
	return page.Template(`<h1>{{.Title}}</h1>
{{range .Doubts}}<p class="box off">{{.}}</p>
{{end}}<p class="box"><b>{{.Verdict}}</b> {{.Intent}}</p>
{{range .Sections}}{{with .Heading}}<h2>{{.}}</h2>
{{end}}{{range .Paragraphs}}<p>{{.}}</p>
{{end}}{{with .Table}}{{table .}}{{end}}{{with .Items}}<ul>{{range .}}
<li>{{.}}</li>{{end}}</ul>
{{end}}{{if .Figure}}<figure>{{figure .Figure}}<figcaption>{{.Caption}}</figcaption></figure>
{{end}}{{end}}<footer class="files">{{.Footer}}</footer>
`)
})

func (d *Documents) document(title, verdict string, sections []section) (*Document, error) {
	fragment, err := page.Fragment(documentBody(), map[string]any{
		"Title": title, "Doubts": d.doubts(), "Verdict": verdict, "Intent": neverIntent, "Sections": sections,
		"Footer": d.options.Footer,
	})
	if err != nil {
		return nil, err
	}
	return &Document{title, fragment}, nil
}

// inPercentagePoints relabels an axis of shares.
func inPercentagePoints(axis *plot.Axis, label string) {
	marker := axis.Tick.Marker
	axis.Label.Text = label
	axis.Tick.Marker = plot.TickerFunc(func(low, high float64) []plot.Tick {
		return lists.Map(marker.Ticks(100*low, 100*high), func(t plot.Tick) plot.Tick {
			return plot.Tick{Value: t.Value / 100, Label: t.Label}
		})
	})
}
