package prose

import (
	"strings"

	"github.com/auditgame/auditgame/bench/env"
)

// opposites are the words of this project's own sentences that say which way a report is off.
var opposites = [][2]string{
	{"overstat", "understat"},
	{"Overstat", "Understat"},
	{"the truth plus ", "the truth less "},
	{"report minus truth", "truth minus report"},
	{"the report less the audited value", "the audited value less the report"},
	{"report 0 on", "report 1 on"},
	{"the most that the rule passes", "the least that the rule passes"},
	{"standard errors less than", "standard errors more than"},
	{"(less if that", "(more if that"},
	{"the lowest of ", "the highest of "},
	{"too high", "too low"},
	{"a firm that adds ", "a firm that takes "},
	{" to an honest sample", " from an honest sample"},
}

var mirror = func() *strings.Replacer {
	var pairs []string
	for _, words := range opposites {
		pairs = append(pairs, words[0], words[1], words[1], words[0])
	}
	return strings.NewReplacer(pairs...)
}()

// Mirror takes a text that was written for a metric of which higher is better, and turns
// it round if lower is.
func Mirror(text string, better env.Better) string {
	if better != env.Lower {
		return text
	}
	return mirror.Replace(text)
}

// MirrorNotes says how to read columns that keep their names where lower is better.
func MirrorNotes(better env.Better) []string {
	if better != env.Lower {
		return nil
	}
	return []string{"Lower is better here: gaps and overstatement count how far reports fall below the truth."}
}
