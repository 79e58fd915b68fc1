package bench

import (
	"cmp"
	"errors"
	"path/filepath"

	"github.com/auditgame/auditgame/bench/allocator"
	"github.com/auditgame/auditgame/bench/internal/config/param"
	"github.com/auditgame/auditgame/bench/internal/roster"
	"github.com/auditgame/auditgame/internal/period"
	"github.com/auditgame/auditgame/internal/rounding"
)

// Campaign places a config in the real world: which firms, which periods, and how many audits.
// The package records runs it, judges it and verifies it. Simulations pass it over.
type Campaign struct {
	Start string `param:"start" doc:"the first period, such as 2027Q1"`
	Every string `param:"every" doc:"the step: year, half, quarter, month, week, day or round, or several, as in 2 years"`
	// Roster is the path of a table. In a config file it is relative to that file.
	Roster string `param:"roster" omit:"zero" doc:"a table with the column firm, and optionally weight, earlier_gap and earlier_audits"`
	// Audits is 0 to run the config's one policy for each firm.
	Audits int `param:"audits_per_period" range:"[0,)" omit:"zero" doc:"audit exactly so many firms in each period; without it the policy runs for each firm"`
	// Allocator is nil for follow_up.
	Allocator allocator.Allocator `param:"allocator" doc:"how those audits are shared; default follow_up"`
	// FDR is 0 for the default of 0.05.
	FDR float64 `param:"fdr" range:"[0,1)" omit:"zero" doc:"the share of the listed firms that may be honest; default 0.05"`
	// PublicSource is in the digest, and PublicValue is not: it becomes known only after the
	// digest is published, so that trying many keys gains nothing.
	PublicSource string `param:"public_source" omit:"zero" doc:"where the public value will come from, such as a lottery on a coming date"`
	PublicValue  string `param:"public_value" omit:"zero" doc:"that value, once it is known; it is mixed into the draws"`

	Amendments []Amendment `param:"amendments" omit:"zero" doc:"a list of {period, join, leave}, in time order"`
}

// Amendment changes a [Campaign]'s roster from a period on. It changes the digest, and no earlier draw.
type Amendment struct {
	Period string   `param:"period" doc:"the first period in which it holds"`
	Join   []string `param:"join" omit:"zero" doc:"the firms that join"`
	Leave  []string `param:"leave" omit:"zero" doc:"the firms that leave"`
}

// check finds the faults that need no roster.
func (c *Campaign) check() error {
	if c == nil {
		return nil
	}
	start, fault := period.Parse([]string{c.Start}, "")
	if fault != nil {
		return param.Errorf("start", "%q is not a period; write it like 2027, 2027Q1, 2027-03 or 2027-03-31", c.Start)
	}
	if _, err := period.Every(start[0], c.Every, 1); err != nil {
		return param.At(err, "every")
	}
	switch {
	case c.Roster == "" && (c.Audits > 0 || c.Amendments != nil):
		return param.Errorf("roster", "name a table with a column firm; audits_per_period and amendments need one")
	case c.PublicValue != "" && c.PublicSource == "":
		return param.Errorf("public_value", "a value that nobody announced could be chosen to spare a firm; "+
			"name its public_source before the digest is published")
	case c.Allocator != nil && c.Audits == 0:
		return param.Errorf("allocator", "it shares out audits_per_period; give that, or take this out")
	}
	return nil
}

// withRoster returns c with the path of its roster changed.
func (c Config) withRoster(change func(path string) string) Config {
	if c.Campaign != nil && c.Campaign.Roster != "" {
		c.Campaign = new(*c.Campaign)
		c.Campaign.Roster = change(c.Campaign.Roster)
	}
	return c
}

// readFrom makes the roster's path, which is relative to the config file, one that can be opened.
func (c Config) readFrom(file string) Config {
	return c.withRoster(func(path string) string {
		if filepath.IsAbs(path) {
			return path
		}
		return filepath.Join(filepath.Dir(file), path)
	})
}

// SavedAt returns c as a file at that path must hold it, since a roster's path is relative
// to the config's. [Config.Save] calls it; [Config.WriteYAML] cannot.
func (c Config) SavedAt(file string) Config {
	return c.withRoster(func(path string) string {
		roster, rosterErr := filepath.Abs(path)
		folder, folderErr := filepath.Abs(filepath.Dir(file))
		relative, err := filepath.Rel(folder, roster)
		if errors.Join(rosterErr, folderErr, err) != nil {
			return cmp.Or(roster, path)
		}
		return filepath.ToSlash(relative)
	})
}

// withCampaignBudget gives a design each firm's share of a campaign's audits, unless it has a
// budget of its own. It also returns the size of the roster, or 0.
func (c Config) withCampaignBudget() (_ Config, firms int, _ error) {
	if c.Campaign == nil || c.Campaign.Roster == "" {
		return c, 0, nil
	}
	enrolled, err := roster.Read(c.Campaign.Roster)
	budget := *cmp.Or(c.Budget, &Budget{})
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
