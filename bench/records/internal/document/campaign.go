package document

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"github.com/auditgame/auditgame/bench/allocator"
	"github.com/auditgame/auditgame/bench/internal/prose"
	"github.com/auditgame/auditgame/bench/policy"
	"github.com/auditgame/auditgame/bench/records/internal/campaign"
	"github.com/auditgame/auditgame/bench/records/internal/judge"
	"github.com/auditgame/auditgame/bench/records/internal/record"
	"github.com/auditgame/auditgame/internal/lists"
	"github.com/auditgame/auditgame/internal/option"
)

// campaign tells the plan, and what took place. For a firm it names no other.
func (d *Pages) campaign(reader option.Reader) section {
	c := d.Campaign
	if c == nil {
		return section{}
	}
	plan := fmt.Sprintf("The campaign runs from %s to %s. %s", c.Periods[0], c.Periods[len(c.Periods)-1], d.plan())
	told := section{Heading: "The campaign", Paragraphs: []string{plan, d.auditsMade(), d.fingerprints()}}
	if c.Seal == "" {
		return told
	}
	departures := c.Departures
	unexplained := lists.Filter(departures, func(d campaign.Departure) bool { return d.Detail == "" })
	told.Paragraphs = append(told.Paragraphs, fmt.Sprintf("Departures from the draws: %d. Without a recorded reason: %d.", len(departures), len(unexplained)))
	if reader == option.Board {
		told.Items = slices.Concat(lists.Map(departures, departureInWords), c.Amendments)
	}
	return told
}

func (d *Pages) plan() string {
	c := d.Campaign
	if c.Budget == 0 {
		return policy.DescribeFor(c.Policy, d.Better)
	}
	how := fmt.Sprintf("by the auditor's own method %q", c.Allocator.Name())
	switch c.Allocator.(type) {
	case allocator.Rota:
		how = "in turn"
	case allocator.Lottery:
		how = "by lot"
	case allocator.MostSuspect:
		how = "as those that earlier audits have made most suspect"
	case allocator.FollowUp:
		how = "by lot, with a higher chance for those that earlier audits have made suspect"
	case allocator.ForCause:
		how = "by lot, with a higher chance for those that earlier audits have made suspect, or else for cause"
	}
	return fmt.Sprintf("The plan at the start was to audit %s in each period, chosen %s.", d.count(c.Budget), how)
}

// auditsMade goes by stretches of periods that had the same number.
func (d *Pages) auditsMade() string {
	c := d.Campaign
	var stretches []string
	for from := 0; from < len(c.Audits); {
		to := from
		for to+1 < len(c.Audits) && c.Audits[to+1] == c.Audits[from] {
			to++
		}
		count, each := fmt.Sprint(c.Audits[from]), " in "
		if c.Audits[from] == 0 {
			count = "none"
		} else if to > from {
			each = " in each period from "
		}
		stretches, from = append(stretches, count+each+span(c.Periods[from], c.Periods[to])), to+1
	}
	made := "Audits so far: " + strings.Join(stretches, "; ") + "."
	if c.Seal != "" {
		made += fmt.Sprintf(" The draws chose %d by the plan's chances, and %d for cause.", c.Random, c.ForCause)
	}
	if c.Awaited != "" {
		made += " The audits of " + c.Awaited + " have no result yet."
	}
	if c.Due != "" {
		made += " The audits of " + c.Due + " are due, and not drawn yet."
	}
	return made
}

func (d *Pages) fingerprints() string {
	digest := cmp.Or(d.Campaign.Digest, d.Digest)
	switch {
	case digest == "":
		return "The digest of its secret key is not recorded here."
	case d.Campaign.Seal == "":
		return "The digest of its secret key and settings is " + digest + "."
	}
	return "The digest of its secret key and settings is " + digest + ". The latest seal of its log is " + d.Campaign.Seal + "."
}

func departureInWords(d campaign.Departure) string {
	what := map[string]string{
		campaign.Missed: "was drawn and not audited", campaign.NotAudited: "was drawn, and has no result",
		campaign.Extra: "was audited without being drawn", campaign.NotDrawn: "was audited without being drawn",
		campaign.Void: "has a finding that was declared void",
	}[d.Kind]
	if d.Kind == campaign.Missed && d.Audited {
		what = "was recorded as missed, and audited after all"
	}
	switch {
	case d.Kind == campaign.PeriodPassed:
		return d.Period + " was never drawn."
	case d.Detail == "":
		return fmt.Sprintf("In %s, %s %s. No reason is recorded.", d.Period, d.Firm, what)
	}
	return fmt.Sprintf("In %s, %s %s. The reason given: %s.", d.Period, d.Firm, what, strings.TrimSuffix(d.Detail, "."))
}

// sinceListing says when a campaign listed a firm, and what audits have found since.
func (d *Pages) sinceListing(s judge.Standing) string {
	rounds := d.records[s.Firm].Rounds
	listed := slices.IndexFunc(rounds, func(r record.Round) bool { return r.Period == s.ListedIn })
	switch {
	case s.ListedIn == "": // A release stored no such period.
		return s.Firm + " is listed."
	case listed < 0: // A late finding listed it, in a period whose own audits have no result yet.
		listed = len(rounds) - 1
	}
	later := lists.Filter(rounds[listed+1:], record.Round.Compared)
	if later == nil {
		return fmt.Sprintf("%s was listed in %s, and has not been audited since.", s.Firm, s.ListedIn)
	}
	gaps := lists.Map(later, func(r record.Round) string { return d.Points(r.Reported-r.Reference) + " in " + r.Period })
	return fmt.Sprintf("%s was listed in %s. The gap in %s since: %s.", s.Firm, s.ListedIn, prose.Count(len(later), "audit"), strings.Join(gaps, ", "))
}
