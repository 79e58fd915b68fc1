package prose

import "github.com/auditgame/auditgame/bench/env"

// Direction holds the words that depend on which way a metric flatters a firm. Each
// field is named for what it says where higher is better.
type Direction struct {
	Overstatement, Understatement string
	Overstated, Understated       string
	Overstating, Understating     string
	Higher, Below                 string
	High, Low                     string
	Plus, Minus                   string // after "the truth"
	Less, Most, Lowest            string
	One, Zero                     string // the ends of the scale
	Adds, To                      string
	// A gap in the firm's favour, briefly and in full.
	ReportMinusTruth, ReportLessAudited string
}

var higher = Direction{
	Overstatement: "overstatement", Understatement: "understatement",
	Overstated: "overstated", Understated: "understated",
	Overstating: "overstating", Understating: "understating",
	Higher: "higher", Below: "below",
	High: "high", Low: "low",
	Plus: "plus", Minus: "less",
	Less: "less", Most: "most", Lowest: "lowest",
	One: "1", Zero: "0",
	Adds: "adds", To: "to",
	ReportMinusTruth:  "report minus truth",
	ReportLessAudited: "the report less the audited value",
}

var lower = Direction{
	Overstatement: "understatement", Understatement: "overstatement",
	Overstated: "understated", Understated: "overstated",
	Overstating: "understating", Understating: "overstating",
	Higher: "lower", Below: "above",
	High: "low", Low: "high",
	Plus: "less", Minus: "plus",
	Less: "more", Most: "least", Lowest: "highest",
	One: "0", Zero: "1",
	Adds: "takes", To: "from",
	ReportMinusTruth:  "truth minus report",
	ReportLessAudited: "the audited value less the report",
}

// For returns the words for a metric.
func For(better env.Better) Direction {
	if better == env.Lower {
		return lower
	}
	return higher
}

// MirrorNotes says how to read columns that keep their names where lower is better.
func MirrorNotes(better env.Better) []string {
	if better != env.Lower {
		return nil
	}
	return []string{"Lower is better here: gaps and overstatement count how far reports fall below the truth."}
}
