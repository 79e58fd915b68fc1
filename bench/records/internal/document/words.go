package document

import (
	"cmp"
	"fmt"
	"regexp"
	"slices"
	"strings"

	"github.com/auditgame/auditgame/bench/internal/prose"
	"github.com/auditgame/auditgame/bench/records/internal/judge"
	"github.com/auditgame/auditgame/bench/records/internal/note"
	"github.com/auditgame/auditgame/frames"
	"github.com/auditgame/auditgame/internal/lists"
)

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

func (d *Pages) count(firms int) string {
	if firms == 1 {
		return "1 " + d.One
	}
	return fmt.Sprint(firms, " ", d.Many)
}

func (d *Pages) inPerCent(name string, shares []float64) frames.Column {
	return frames.Floats(name, lists.Map(shares, func(share float64) float64 { return 100 * share })).
		WithDecimals(d.Decimals)
}

// allowance says what a gap must pass to be listed.
func (d *Pages) allowance() string {
	if d.panel.Epsilon > 0 {
		return "the tolerated " + d.Points(d.panel.Epsilon) + " percentage points and honest error"
	}
	return "honest error"
}

// offence says what a listed firm does.
func (d *Pages) offence() string {
	words := prose.For(d.panel.Better).Higher + " than audits found"
	if d.panel.Epsilon > 0 {
		words += ", by more than the tolerated " + d.Points(d.panel.Epsilon) + " percentage points"
	}
	return words
}

func (d *Pages) assumptions(notes note.List) []string {
	p := d.panel
	source := func(from string) string {
		if from == judge.Given {
			return "That was given."
		}
		return d.Say("That was estimated from the records of all $firms.")
	}
	said := []string{
		d.Say("Audits measure the same thing as the $firm does. If they count something else, an honest $firm has a gap too."),
		"An honest report errs only as its sample does. " + source(p.ExtraSDFrom),
	}
	if p.ExtraSD > 0 {
		said[1] = fmt.Sprintf("Beyond the error of its sample, an honest report is off by about %s percentage points "+
			"(one standard deviation). %s", d.Points(p.ExtraSD), source(p.ExtraSDFrom))
	}
	switch {
	case p.LastingSD > 0:
		said = append(said, d.Say("An honest $firm may also repeat an error of about %s points in every audit, as likely up as down. %s",
			d.Points(p.LastingSD), source(p.LastingSDFrom)))
	case p.LastingSDFrom == judge.OtherSide:
		said = append(said, d.Say("The records show no error that an honest $firm repeats in every audit. "+
			"They cannot rule out a small one, and the test allows for that."))
	default:
		said = append(said, d.Say("No honest $firm repeats the same error in every audit."))
	}
	if p.Epsilon > 0 {
		said = append(said, fmt.Sprintf("A gap of up to %s points is tolerated.", d.Points(p.Epsilon)))
	}
	if p.DesignEffect > 1 {
		said = append(said, d.Say("The sample of $a_firm varies %.3g times as much as a simple random one.", p.DesignEffect))
	}
	if p.Tails > 0 {
		said = append(said,
			d.Say("Some honest $firms err more than others, and now and then by much. The test allows for that."))
	}
	return slices.Concat(said, d.source.Assumed, weighing(notes, note.Limit))
}
