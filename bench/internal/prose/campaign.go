package prose

import "fmt"

// LacksVersion2 goes with whatever comes of a campaign's config that has no version.
const LacksVersion2 = "Without campaign.version 2, audits ignore the reports, the list assumes normal errors, and no log is kept."

// Reach is the smallest steady gap that a campaign lists four times in five, or 0 if there is none.
type Reach struct {
	Periods, Audits int
	Gap             float64
}

// Power says what a campaign can find or, if nothing, what would help. write writes a gap.
func Power(own, help Reach, firm string, write func(float64) string) string {
	over := func(r Reach) string { return Count(r.Periods, "period") + " of " + Count(r.Audits, "audit") }
	if own.Gap > 0 {
		return fmt.Sprintf("Over %s, a lone %s picked at random would be listed four times in five if it had a steady gap of about %s or more.",
			over(own), firm, write(own.Gap))
	}
	none := fmt.Sprintf("Over %s, no steady gap of up to %s would list a lone %s four times in five.", over(own), write(0.5), firm)
	if help.Gap > 0 {
		return fmt.Sprintf("%s Over %s, one of about %s would.", none, over(help), write(help.Gap))
	}
	return none + " Nor would auditing all for twice as long. Try more periods, or a reference that agrees better with honest reports."
}
