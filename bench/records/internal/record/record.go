// Package record holds firms' reports and audits as a file gives them, and turns them into observations.
package record

import (
	"cmp"
	"errors"
	"math"

	"github.com/auditgame/auditgame/bench/records/internal/note"
	"github.com/auditgame/auditgame/internal/lists"
	"github.com/auditgame/auditgame/internal/option"
	"github.com/auditgame/auditgame/internal/tabular"
)

// File is the records of all firms.
type File struct {
	Column string
	Firms  []Firm
	Notes  note.List
	Source
	// Reader is whom faults are worded for, where a result keeps them as text.
	Reader option.Reader
}

// Source is what a page says of the files behind it.
type Source struct {
	Inputs  []tabular.Input
	Assumed []string
	// Places is the power of ten of the base that the reports have in the file.
	Places int
}

// Firm is one firm's record.
type Firm struct {
	Name   string
	Rounds []Round
	// Seen has an observation for each round, once the firm is observed.
	Seen []Observation
	// Err is why none of its rows can be used.
	Err   error
	Notes note.List
	// Unplaced counts the audited rows that were set aside whole.
	Unplaced int
	// Blank are the periods of its rows with neither report nor reference, and Spellings
	// the ways in which its rows write its name.
	Blank, Spellings []string
	// Smallest is the least that a report may rest on, or 0. Late are the periods that were drawn without its report.
	Smallest int
	Late     []string
	// Excused are the periods in which it was not on a campaign's roster.
	Excused []string
	// SpeltIn has the spelling of each period, if there are several.
	SpeltIn map[string]string
}

// Round is records.Round.
type Round struct {
	Period     string
	Reported   float64
	N          int
	Audited    bool
	Reference  float64
	ReferenceN int
	Fault      string
}

// Empty returns a round in which nothing was filed.
func Empty(period string) Round { return Round{Period: period, Reported: math.NaN()} }

// Compared reports whether the round has both a report and a reference.
func (r Round) Compared() bool { return r.Audited && !r.Unreported() && !math.IsNaN(r.Reference) }

// Spoilt reports whether the round was audited, and some cell of it cannot be read.
func (r Round) Spoilt() bool { return r.Audited && r.Fault != "" }

// Unreported reports whether the round has no report that can be read.
func (r Round) Unreported() bool { return math.IsNaN(r.Reported) }

// Absent reports whether the firm filed no report.
func (r Round) Absent() bool { return r.Unreported() && r.Fault == "" }

// Impossible reports whether the report is above 100%.
func (r Round) Impossible() bool { return r.Reported > 1 }

// Found is the reference, or NaN without an audit.
func (r Round) Found() float64 {
	if !r.Audited {
		return math.NaN()
	}
	return r.Reference
}

// Periods returns those of the rounds that pass the test, or nil.
func (f Firm) Periods(test func(Round) bool) (periods []string) {
	for _, r := range f.Rounds {
		if test(r) {
			periods = append(periods, r.Period)
		}
	}
	return periods
}

// IsShare reports whether x lies from 0 to 1.
func IsShare(x float64) bool { return x >= 0 && x <= 1 }

// Fault returns why the firm's rows cannot be used, or nil. Beyond Err, that is a number which
// no record can hold, and which a file never gives.
func (f Firm) Fault() error {
	if f.Err != nil || len(f.Rounds) == 0 {
		return cmp.Or(f.Err, errors.New("the record has no periods"))
	}
	for t, r := range f.Rounds {
		switch {
		case r.Reported < 0 || math.IsInf(r.Reported, 0):
			return option.Errorf("round %d (%s): a report cannot be %v", t, r.Period, r.Reported)
		case r.Audited && !IsShare(r.Reference) && (r.Fault == "" || !math.IsNaN(r.Reference)):
			return option.Errorf("round %d (%s): the reference must be from 0 to 1, not %v", t, r.Period, r.Reference)
		case r.Audited && min(r.N, r.ReferenceN) < 0:
			return option.Errorf("round %d (%s): a sample size cannot be %d", t, r.Period, min(r.N, r.ReferenceN))
		}
	}
	return nil
}

// CheckNames refuses a file without firms, or with one name twice.
func (f File) CheckNames() error {
	if len(f.Firms) == 0 {
		return errors.New("there are no firms")
	}
	seen := make(map[string]bool, len(f.Firms))
	for _, firm := range f.Firms {
		if seen[firm.Name] {
			return option.Errorf("two firms are named %q; give each firm one record", firm.Name)
		}
		seen[firm.Name] = true
	}
	return nil
}

// Names returns the names of the firms that pass the test.
func (f File) Names(test func(Firm) bool) []string {
	return lists.Map(lists.Filter(f.Firms, test), func(firm Firm) string { return firm.Name })
}
