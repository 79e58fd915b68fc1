package bench

import (
	"cmp"
	"errors"
	"path/filepath"
	"strings"

	"github.com/auditgame/auditgame/bench/allocator"
	"github.com/auditgame/auditgame/bench/internal/config/param"
	"github.com/auditgame/auditgame/bench/internal/draws"
	"github.com/auditgame/auditgame/bench/internal/oversight"
	"github.com/auditgame/auditgame/bench/internal/roster"
	"github.com/auditgame/auditgame/internal/period"
	"github.com/auditgame/auditgame/internal/rounding"
)

// Campaign places a config in the real world: which firms, which periods, and how many audits.
// The package records runs it, judges it and verifies it. [RunPopulation] rehearses one of version 2.
type Campaign struct {
	// Version is 2 for a new campaign. At 0 or 1 it keeps the draws of earlier releases.
	Version int    `param:"version" range:"[0,2]" omit:"zero" doc:"2 for a new campaign; without it, that of earlier releases"`
	Start   string `param:"start" omit:"zero" doc:"the first period, such as 2027Q1"`
	Every   string `param:"every" omit:"zero" doc:"the step: year, half, quarter, month, week, day or round, or several, as in 2 years"`
	// Roster is the path of a table. In a config file it is relative to that file.
	Roster string `param:"roster" omit:"zero" doc:"a table with the column firm, and optionally weight, earlier_gap and more"`
	// Audits is 0 to run the config's one policy for each firm.
	Audits int `param:"audits_per_period" range:"[0,)" omit:"zero" doc:"audit exactly so many firms in each period; without it the policy runs for each firm"`
	// Allocator is nil for for_cause, or in version 1 for follow_up.
	Allocator allocator.Allocator `param:"allocator" doc:"how those audits are shared; default for_cause, or in version 1 follow_up"`
	// FDR is 0 for the default of 0.05.
	FDR float64 `param:"fdr" range:"[0,1)" omit:"zero" doc:"the share of the listed firms that may be honest; default 0.05"`
	// Tails are the degrees of freedom of the Student's t that honest errors follow, as they do if each firm
	// has a scale of its own. At 0 they are normal, and alike in all firms.
	Tails float64 `param:"tails" range:"[0,1000]" omit:"zero" doc:"degrees of freedom of honest errors with heavy tails, above 2; default normal errors"`
	// PublicSource is in the digest, and PublicValue is not: it becomes known only after the
	// digest is published, so that trying many keys gains nothing.
	PublicSource string `param:"public_source" omit:"zero" doc:"where the public value will come from, such as a lottery on a coming date"`
	PublicValue  string `param:"public_value" omit:"zero" doc:"that value, once it is known; it is mixed into the draws"`

	// PublicEachPeriod has every draw wait for a value of PublicSource that comes out after the period's seal.
	PublicEachPeriod bool `param:"public_each_period" omit:"zero" doc:"every draw waits for a new value of public_source"`
	// Log is the path of the log of version 2. It defaults to the config file's name with .log or, for a
	// config made in Go, to campaign.log beside the roster.
	Log string `param:"log" omit:"zero" doc:"the file that next keeps; default the config's name with .log"`

	// Learning is for a regulator with no audits yet. The honest error that those periods show then replaces the config's.
	Learning int `param:"learning_periods" range:"[0,)" omit:"zero" doc:"so many first periods measure honest error, and list nobody"`
	// Reading is nil if the file has the usual columns.
	Reading *Reading `param:"reading" set:"whole" doc:"how the file of reports is read, as by the flags of the same names"`

	Amendments []Amendment `param:"amendments" omit:"zero" doc:"a list of changes, each with its period"`
}

// Reading keeps how a campaign's file is read. Its fields are those of records.File and records.HistoryColumns.
type Reading struct {
	By          string   `param:"by" omit:"zero" doc:"the column of the firms; default firm"`
	Time        []string `param:"time" omit:"zero" doc:"the columns of the period"`
	Reported    string   `param:"reported" omit:"zero" doc:"the column of the reports"`
	Reference   string   `param:"reference" omit:"zero" doc:"the column of what audits found"`
	N           string   `param:"n" omit:"zero" doc:"the size of a report's sample: a column or a number"`
	ReferenceN  string   `param:"reference_n" omit:"zero" doc:"the size of an audit's sample, likewise"`
	Where       []string `param:"where" omit:"zero" doc:"conditions on the rows"`
	Scale       string   `param:"scale" omit:"zero" doc:"the unit of bare values"`
	Missing     []string `param:"missing" omit:"zero" doc:"words for a missing number"`
	FillDown    []string `param:"fill_down" omit:"zero" doc:"columns in which an empty cell means as above"`
	ValuesIn    string   `param:"values_in" omit:"zero" doc:"the column with the numbers, where a row's label names the series"`
	AddUp       string   `param:"add_up" omit:"zero" doc:"the column over which a period's rows are added up"`
	Frequency   string   `param:"frequency" omit:"zero" doc:"the one kind of period to keep"`
	FiscalStart string   `param:"fiscal_start" omit:"zero" doc:"the first month of the fiscal year"`
	Sheet       string   `param:"sheet" omit:"zero" doc:"the worksheet"`
	Encoding    string   `param:"encoding" omit:"zero" doc:"the code page"`
	DateOrder   string   `param:"date_order" omit:"zero" doc:"dmy, mdy or ymd"`
	Decimal     string   `param:"decimal" omit:"zero" doc:"point or comma"`
}

// Amendment changes a [Campaign] from a period on, and changes no earlier draw. Version 1 has only Join
// and Leave, and gets a new digest with each.
type Amendment struct {
	Period string   `param:"period" doc:"the first period in which it holds"`
	Join   []string `param:"join" omit:"zero" doc:"the firms that join"`
	Leave  []string `param:"leave" omit:"zero" doc:"the firms that leave"`
	// Successor joins, unless it is on the roster, and the firms that it Succeeds leave.
	Successor string   `param:"successor" omit:"zero" doc:"the firm that takes over from others, and inherits their suspicion"`
	Succeeds  []string `param:"succeeds" omit:"zero" doc:"those others"`
	Audits    *int     `param:"audits_per_period" range:"[0,)" doc:"the budget from then on"`
	// Missed, Extra and Void are for that period alone, and may be recorded after its draw.
	Missed []string `param:"missed" omit:"zero" doc:"firms that were drawn in that period, and could not be audited"`
	Extra  []string `param:"extra" omit:"zero" doc:"firms that were audited in that period without being drawn"`
	Void   []string `param:"void" omit:"zero" doc:"firms whose sealed finding of that period is wrong, and must not count"`
	Reason string   `param:"reason" omit:"zero" doc:"why; missed, extra and void need one"`
}

func (a Amendment) check(version2 bool) error {
	departs := a.Missed != nil || a.Extra != nil || a.Void != nil
	switch {
	case !version2 && (departs || a.Audits != nil || a.Successor != "" || a.Succeeds != nil):
		return errors.New("without campaign.version 2, an amendment has only join and leave")
	case departs && strings.TrimSpace(a.Reason) == "":
		return param.Errorf("reason", "say why the audits were missed, added or void; it is shown to whoever verifies")
	case (a.Successor == "") != (a.Succeeds == nil):
		return errors.New("give both successor and succeeds")
	}
	return nil
}

func (c *Campaign) isVersion2() bool { return c != nil && c.Version == 2 }

const fewestToLearnFrom = 20

// check finds the faults that need no roster. A population needs no calendar.
func (c *Campaign) check(simulated bool) error {
	switch {
	case c == nil:
		return nil
	case c.Tails > 0 && c.Tails <= 2:
		return param.Errorf("tails", "must be above 2, or left out for normal errors, not %v", c.Tails)
	case !c.isVersion2() && (c.Tails > 0 || c.PublicEachPeriod || c.Learning > 0 || c.Log != "" || isForCause(c.Allocator)):
		return param.Errorf("version", "tails, log, learning_periods, public_each_period and the allocator for_cause need version: 2")
	case simulated && c.Start == "":
		return nil
	}
	start, fault := period.Parse([]string{c.Start}, "")
	if fault != nil {
		return param.Errorf("start", "%q is not a period; write it like 2027, 2027Q1, 2027-03 or 2027-03-31", c.Start)
	}
	if _, err := period.Every(start[0], c.Every, 1); err != nil {
		return param.At(err, "every")
	}
	for i, a := range c.Amendments {
		if err := a.check(c.isVersion2()); err != nil {
			return param.At(err, "amendments", i)
		}
	}
	if err := draws.CheckValue(c.PublicValue); err != nil {
		return param.At(err, "public_value")
	}
	switch {
	case c.PublicEachPeriod && c.PublicSource == "":
		return param.Errorf("public_source", "say where each period's value will come from")
	case c.PublicEachPeriod && c.PublicValue != "":
		return param.Errorf("public_value", "with public_each_period, next takes each period's value; take this out")
	case c.Roster == "" && (c.Audits > 0 || c.Amendments != nil):
		return param.Errorf("roster", "name a table with a column firm; audits_per_period and amendments need one")
	case c.isVersion2() && c.Audits == 0:
		return param.Errorf("audits_per_period", "give it, or take out version to run the config's policy for each firm")
	case c.Learning > 0 && (c.Learning < 2 || c.Learning*c.Audits < fewestToLearnFrom):
		return param.Errorf("learning_periods", "honest error takes two periods and %d audits to measure; give more periods, or more audits in each", fewestToLearnFrom)
	case c.PublicValue != "" && c.PublicSource == "":
		return param.Errorf("public_value", "a value that nobody announced could be chosen to spare a firm; "+
			"name its public_source before the digest is published")
	case c.Allocator != nil && c.Audits == 0:
		return param.Errorf("allocator", "it shares out audits_per_period; give that, or take this out")
	}
	return nil
}

func isForCause(a allocator.Allocator) bool {
	return oversight.AuditsForCause(param.Complete(a), 1<<30) > 0
}

// withPaths returns c with the paths of its roster and its log changed.
func (c Config) withPaths(change func(path string) string) Config {
	if c.Campaign != nil && c.Campaign.Roster != "" {
		c.Campaign = new(*c.Campaign)
		c.Campaign.Roster = change(c.Campaign.Roster)
		if c.Campaign.Log != "" {
			c.Campaign.Log = change(c.Campaign.Log)
		}
	}
	return c
}

func logNamedAfter(file string) string {
	return strings.TrimSuffix(filepath.Base(file), filepath.Ext(file)) + ".log"
}

// readFrom makes the roster's path, which is relative to the config file, one that can be opened.
func (c Config) readFrom(file string) Config {
	if c.Campaign.isVersion2() && c.Campaign.Roster != "" {
		c.Campaign.Log = cmp.Or(c.Campaign.Log, logNamedAfter(file))
	}
	return c.withPaths(func(path string) string {
		if filepath.IsAbs(path) {
			return path
		}
		return filepath.Join(filepath.Dir(file), path)
	})
}

// SavedAt returns c as a file at that path must hold it, since the paths of a roster and a log are relative
// to the config's. [Config.Save] calls it; [Config.WriteYAML] cannot.
func (c Config) SavedAt(file string) Config {
	if c.Campaign.isVersion2() && c.Campaign.Roster != "" {
		c.Campaign = new(*c.Campaign)
		c.Campaign.Log = cmp.Or(c.Campaign.Log, roster.LogBeside(c.Campaign.Roster))
	}
	c = c.withPaths(func(path string) string {
		target, targetErr := filepath.Abs(path)
		folder, folderErr := filepath.Abs(filepath.Dir(file))
		relative, err := filepath.Rel(folder, target)
		if errors.Join(targetErr, folderErr, err) != nil {
			return cmp.Or(target, path)
		}
		return filepath.ToSlash(relative)
	})
	if c.Campaign != nil && c.Campaign.Roster != "" && c.Campaign.Log == logNamedAfter(file) {
		c.Campaign.Log = ""
	}
	return c
}

// withCampaignBudget gives a design each firm's share of a campaign's audits, unless it has a
// budget of its own. It also returns the size of the roster, or 0.
func (c Config) withCampaignBudget() (_ Config, firms int, _ error) {
	if c.Campaign == nil || c.Campaign.Roster == "" {
		return c, 0, nil
	}
	enrolled, err := roster.Read(c.Campaign.Roster, c.Campaign.Version)
	budget := *cmp.Or(c.Budget, &Budget{})
	if c.Campaign.isVersion2() { // Or a design would flag every firm below the largest.
		budget.HonestN = cmp.Or(budget.HonestN, c.Env.NMin)
		c.Budget = &budget
	}
	switch {
	case budget.Audits != nil || c.Campaign.Audits == 0:
		return c, len(enrolled.Firms), nil // The design stands without the roster.
	case err != nil:
		return c, 0, err
	}
	budget.Audits = new(rounding.Near(float64(c.Campaign.Audits*c.Env.Horizon)/float64(len(enrolled.Firms)), 3))
	c.Budget = &budget
	return c, len(enrolled.Firms), nil
}
