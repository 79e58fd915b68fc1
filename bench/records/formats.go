package records

import (
	"errors"
	"fmt"

	"github.com/auditgame/auditgame/bench/records/internal/document"
	"github.com/auditgame/auditgame/internal/stored"
)

var findingsFormat = stored.Format[Findings]{Name: "auditgame.findings", Fields: findingsFields}

func findingsFields(f *Findings) stored.Fields {
	return stored.Fields{
		"rule": &f.Rule, "epsilon": &f.Epsilon, "design_effect": &f.DesignEffect, "extra_sd": &f.ExtraSD,
		"first_detection_round": &f.FirstDetection, "warnings": &f.Warnings, "note": new(document.NotIntent),
		"lasting_sd": stored.Optional(&f.LastingSD), "better": stored.Optional(&f.Better),
		"rounds": stored.List(&f.Rounds, findingFields),
	}
}

func findingFields(r *Finding) stored.Fields {
	return stored.Fields{
		"period": &r.Period, "reported": &r.Reported, "n": &r.N,
		"audited": &r.Audited, "reference": &r.Reference, "reference_n": &r.ReferenceN,
		"flagged": &r.Flagged, "gap": &r.Gap, "band": &r.Band,
		"pass_low": &r.PassLow, "pass_high": &r.PassHigh, "unseen": &r.Unseen, "fault": stored.Optional(&r.Fault),
		"reason": stored.Optional(&r.Reason),
	}
}

// MarshalBinary returns the findings whole, as JSON that [Findings.UnmarshalBinary] reads.
func (f *Findings) MarshalBinary() ([]byte, error) { return findingsFormat.Marshal(f) }

// UnmarshalBinary sets f to what [Findings.MarshalBinary] returned.
func (f *Findings) UnmarshalBinary(data []byte) error { return findingsFormat.Unmarshal(data, f) }

var fitFormat = stored.Format[Fitted]{Name: "auditgame.fit", Fields: fitFields, Finish: (*Fitted).checkStored}

func fitFields(e *Fitted) stored.Fields {
	return stored.Fields{
		"rounds": &e.Rounds, "m0": &e.M0, "latest": &e.Latest, "sigma": &e.Sigma, "trend": &e.Trend, "size": &e.Size,
		"warnings": &e.Warnings, "periods": &e.periods, "values": &e.values,
	}
}

func (e *Fitted) checkStored() error {
	if e != nil && len(e.periods) != len(e.values) {
		return fmt.Errorf("it has %d periods for %d values", len(e.periods), len(e.values))
	}
	return nil
}

// MarshalBinary returns the fit whole, series included, as JSON that [Fitted.UnmarshalBinary] reads.
func (e *Fitted) MarshalBinary() ([]byte, error) { return fitFormat.Marshal(e) }

// UnmarshalBinary sets e to what [Fitted.MarshalBinary] returned.
func (e *Fitted) UnmarshalBinary(data []byte) error { return fitFormat.Unmarshal(data, e) }

var fitsFormat = stored.Format[Fits]{Name: "auditgame.fits", Fields: fitsFields, Finish: (*Fits).checkStored}

func fitsFields(f *Fits) stored.Fields {
	firm := func(g *Group[Fitted]) stored.Fields {
		return stored.Fields{
			"firm": &g.Name, "fit": stored.Pointer(&g.Data, fitFields),
			"problem": stored.As(&g.Err, saveError, openError),
		}
	}
	return stored.Fields{"by": &f.Column, "warnings": &f.Notes, "firms": stored.List(&f.List, firm)}
}

// saveError gives an error's text, which is empty for nil.
func saveError(err error) (text string, _ error) {
	if err != nil {
		text = err.Error()
	}
	return text, nil
}

func openError(text string) (opened, _ error) {
	if text != "" {
		opened = errors.New(text)
	}
	return opened, nil
}

func (f *Fits) checkStored() (err error) {
	for _, firm := range f.List {
		err = errors.Join(err, firm.Data.checkStored())
	}
	return err
}

// MarshalBinary returns the fits whole, as JSON that [Fits.UnmarshalBinary] reads.
func (f *Fits) MarshalBinary() ([]byte, error) { return fitsFormat.Marshal(f) }

// UnmarshalBinary sets f to what [Fits.MarshalBinary] returned.
func (f *Fits) UnmarshalBinary(data []byte) error { return fitsFormat.Unmarshal(data, f) }

var panelFormat = stored.Format[Panel]{Name: "auditgame.panel", Fields: panelFields}

func panelFields(p *Panel) stored.Fields {
	return stored.Fields{
		"rule": &p.Rule, "epsilon": &p.Epsilon, "design_effect": &p.DesignEffect, "fdr": &p.FDR,
		"extra_sd": &p.ExtraSD, "extra_sd_from": &p.ExtraSDFrom, "mean_gap": &p.MeanGap, "gap_sd": &p.GapSD,
		"level": &p.Level, "warnings": &p.Warnings, "firms": stored.List(&p.Firms, standingFields), "note": new(document.NeverIntent),
		"better": stored.Optional(&p.Better), "doubts": stored.Optional(&p.Doubts), "tails": stored.Optional(&p.Tails),
		"every_look": stored.Optional(&p.EveryLook), "notes": stored.Optional(stored.List(&p.Notes, noteFields)),
		"lasting_sd": stored.Optional(&p.LastingSD), "lasting_sd_from": stored.Optional(&p.LastingSDFrom),
		"sector": stored.Optional(stored.List(&p.Sector, periodGapFields)),
	}
}

func periodGapFields(g *PeriodGap) stored.Fields {
	return stored.Fields{"period": &g.Period, "gap": &g.Gap, "gap_low": &g.GapLow, "gap_high": &g.GapHigh}
}

func noteFields(n *Note) stored.Fields {
	return stored.Fields{
		"kind": &n.Kind, "firms": &n.Firms, "periods": &n.Periods, "numbers": &n.Numbers,
		"doubt": &n.Doubt, "text": &n.Text, "remedy": &n.Remedy,
	}
}

func standingFields(s *Standing) stored.Fields {
	return stored.Fields{
		"firm": &s.Firm, "audits": &s.Audits, "flags": &s.Flags, "rank": &s.Rank, "listed": &s.Listed, "note": &s.Note,
		"gap": &s.Gap, "gap_low": &s.GapLow, "gap_high": &s.GapHigh,
		"se": &s.SE, "shrunken_gap": &s.ShrunkenGap,
		"p_value": &s.P, "q_value": &s.Q, "above_100": stored.Optional(&s.Above100),
		"last_audit": stored.Optional(&s.LastAudit), "recent_gap": stored.Optional(&s.RecentGap),
		"e_value": stored.Optional(&s.EValue), "listed_in": stored.Optional(&s.ListedIn), "not_complying": stored.Optional(&s.Lapses),
	}
}

// MarshalBinary returns the panel whole, as JSON that [Panel.UnmarshalBinary] reads.
func (p *Panel) MarshalBinary() ([]byte, error) { return panelFormat.Marshal(p) }

// UnmarshalBinary sets p to what [Panel.MarshalBinary] returned.
func (p *Panel) UnmarshalBinary(data []byte) error { return panelFormat.Unmarshal(data, p) }

var selectionFormat = stored.Format[Selection]{Name: "auditgame.selection", Fields: selectionFields}

func selectionFields(s *Selection) stored.Fields {
	choice := func(c *Choice) stored.Fields {
		return stored.Fields{
			"firm": &c.Firm, "period": &c.Period, "round": &c.Round, "audit": &c.Audit, "fault": &c.Fault,
			"chance": stored.Optional(&c.Chance), "for_cause": stored.Optional(&c.ForCause),
		}
	}
	return stored.Fields{
		"policy": &s.Policy, "digest": &s.Digest, "warnings": &s.Warnings, "firms": stored.List(&s.Firms, choice),
		"audits_per_period": stored.Optional(&s.AuditsPerPeriod), "seal": stored.Optional(&s.Seal),
	}
}

// MarshalBinary returns the selection whole, as JSON that [Selection.UnmarshalBinary] reads.
func (s *Selection) MarshalBinary() ([]byte, error) { return selectionFormat.Marshal(s) }

// UnmarshalBinary sets s to what [Selection.MarshalBinary] returned.
func (s *Selection) UnmarshalBinary(data []byte) error { return selectionFormat.Unmarshal(data, s) }

var verificationFormat = stored.Format[Verification]{Name: "auditgame.verification", Fields: verificationFields}

func verificationFields(v *Verification) stored.Fields {
	departure := func(d *Departure) stored.Fields {
		return stored.Fields{
			"firm": &d.Firm, "period": &d.Period, "audited": &d.Audited, "kind": stored.Optional(&d.Kind), "detail": stored.Optional(&d.Detail),
		}
	}
	return stored.Fields{
		"policy": &v.Policy, "digest": &v.Digest, "firms": &v.Firms, "rounds": &v.Rounds,
		"warnings": &v.Warnings, "departures": stored.List(&v.Departures, departure),
		"through": stored.Optional(&v.Through), "unchecked": stored.Optional(&v.Unchecked),
		"explained": stored.Optional(stored.List(&v.Explained, departure)),
	}
}

// MarshalBinary returns the verification whole, as JSON that [Verification.UnmarshalBinary] reads.
func (v *Verification) MarshalBinary() ([]byte, error) { return verificationFormat.Marshal(v) }

// UnmarshalBinary sets v to what [Verification.MarshalBinary] returned.
func (v *Verification) UnmarshalBinary(data []byte) error {
	return verificationFormat.Unmarshal(data, v)
}
