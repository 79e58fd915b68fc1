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

func (d *Pages) asRates(name string, shares []float64) frames.Column {
	return frames.Floats(name, lists.Map(shares, func(share float64) float64 { return d.Rounded(d.Rate(share)) })).
		WithDecimals(d.Decimals)
}

// allowance says what a gap must pass to be listed.
func (d *Pages) allowance() string {
	if d.panel.Epsilon > 0 {
		return "the tolerated " + d.Gap(d.panel.Epsilon) + " and honest error"
	}
	return "honest error"
}

// offence says what a listed firm does.
func (d *Pages) offence() string {
	words := prose.For(d.panel.Better).Higher + " than audits found"
	if d.panel.Epsilon > 0 {
		words += ", by more than the tolerated " + d.Gap(d.panel.Epsilon)
	}
	return words
}

func (d *Pages) assumptions(notes note.List) []string {
	p := d.panel
	source := func(from string) string {
		switch {
		case notes.Only(note.Learnt) != nil:
			return "That was measured in the campaign."
		case notes.Only(note.Learning) != nil || notes.Only(note.NothingLearnt) != nil:
			return "That is a guess."
		case from == judge.Given:
			return "That was set beforehand."
		}
		return d.Say("That was estimated from the records of all $firms.")
	}
	said := []string{
		d.Say("Audits measure the same thing as the $firm does. If they count something else, an honest $firm has a gap too."),
		"An honest report errs only as its sample does. " + source(p.ExtraSDFrom),
	}
	if p.ExtraSD > 0 {
		said[1] = fmt.Sprintf("Beyond the error of its sample, an honest report is off by about %s "+
			"(one standard deviation). %s", d.Gap(p.ExtraSD), source(p.ExtraSDFrom))
	}
	switch {
	case p.LastingSD > 0:
		said = append(said, d.Say("An honest $firm may also repeat an error of about %s in every audit, as likely up as down. %s",
			d.Gap(p.LastingSD), source(p.LastingSDFrom)))
	case p.LastingSDFrom == judge.OtherSide:
		said = append(said, d.Say("The records show no error that an honest $firm repeats in every audit. "+
			"They cannot rule out a small one, and the test allows for that."))
	default:
		said = append(said, d.Say("No honest $firm repeats the same error in every audit."))
	}
	if p.LastingSD > 0 || p.LastingSDFrom == judge.OtherSide {
		said = append(said, d.Say("No honest $firm has a far larger lasting error than the others. If one does, it can be listed."))
	}
	if p.Epsilon > 0 {
		said = append(said, fmt.Sprintf("A gap of up to %s is tolerated.", d.Gap(p.Epsilon)))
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

// terms are those that a board may not know.
func (d *Pages) terms() section {
	terms := []term{
		{"Gap", d.Say("What $a_firm reported, minus what the audit found. Its mean gap gives more weight to the more precise audits.")},
		{"Recent gap", "The mean gap over the later half of the audits, and over three at most."},
		{"Honest error", "How far a truthful report can be from an audit, because both rest on samples and on imperfect records. Also called measurement error."},
		{"Standard error, standard deviation", "The typical size of such an error. About one error in twenty is over twice as large."},
		{"95% interval", "A confidence interval: a range that holds the true value nineteen times in twenty."},
		{"Listed", d.Say("The gap is too large to put down to honest error. On average no more than %s of the listed $firms are honest: "+
			"that is the false-discovery rate.", prose.Percent(d.panel.FDR))},
		{"Rank", d.Say("Listed $firms come first. Within each group, the most flattering gap comes first, once the precision of the audits is allowed for.")},
	}
	if d.panel.FirmsWith(judge.Standing.NotComplying) != nil {
		terms = append(terms, term{"Not complying", "A report was missing, could not be read, or rested on too few cases. That says nothing of the gap."})
	}
	if c := d.Campaign; c != nil {
		terms = append(terms, term{"Digest, seal", "Fingerprints of the plan and of the log of draws. If they were published at the time, they show that neither was changed."})
		if c.ForCause > 0 {
			terms = append(terms, term{"For cause", "Said of an audit that was chosen because the report was far more flattering than expected."})
		}
	}
	return section{Heading: "The terms", Terms: terms}
}
