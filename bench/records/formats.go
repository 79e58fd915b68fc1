package records

import (
	"errors"
	"fmt"
)

// The keys below are in users' files: add to them, and never rename one.

var findingsFormat = format[Findings]{"auditgame.findings", func(f *Findings) fields {
	return fields{
		"rule": &f.Rule, "epsilon": &f.Epsilon, "design_effect": &f.DesignEffect, "extra_sd": &f.ExtraSD,
		"first_detection_round": &f.FirstDetection, "warnings": &f.Warnings, "note": new(notIntent),
		"rounds": listOf(&f.Rounds, findingFields),
	}
}}

func findingFields(r *Finding) fields {
	return fields{
		"period": &r.Period, "reported": (*nullable)(&r.Reported), "n": &r.N,
		"audited": &r.Audited, "reference": (*nullable)(&r.Reference), "reference_n": &r.ReferenceN,
		"flagged": &r.Flagged, "gap": (*nullable)(&r.Gap), "band": (*nullable)(&r.Band),
		"pass_low": (*nullable)(&r.PassLow), "pass_high": (*nullable)(&r.PassHigh), "unseen": (*nullable)(&r.Unseen),
	}
}

// MarshalBinary returns the findings whole, as JSON that [Findings.UnmarshalBinary] reads.
func (f *Findings) MarshalBinary() ([]byte, error) { return findingsFormat.marshal(f) }

// UnmarshalBinary sets f to what [Findings.MarshalBinary] returned.
func (f *Findings) UnmarshalBinary(data []byte) error { return findingsFormat.unmarshal(data, f) }

var fitFormat = format[Fitted]{"auditgame.fit", func(e *Fitted) fields {
	return fields{
		"rounds": &e.Rounds, "m0": &e.M0, "latest": &e.Latest, "sigma": &e.Sigma, "trend": &e.Trend, "size": &e.Size,
		"warnings": &e.Warnings, "periods": &e.periods, "values": &e.values,
	}
}}

func (e *Fitted) checkStored() error {
	if e != nil && len(e.periods) != len(e.values) {
		return fmt.Errorf("it has %d periods for %d values", len(e.periods), len(e.values))
	}
	return nil
}

// MarshalBinary returns the fit whole, series included, as JSON that [Fitted.UnmarshalBinary] reads.
func (e *Fitted) MarshalBinary() ([]byte, error) { return fitFormat.marshal(e) }

// UnmarshalBinary sets e to what [Fitted.MarshalBinary] returned.
func (e *Fitted) UnmarshalBinary(data []byte) error { return fitFormat.unmarshal(data, e) }

var fitsFormat = format[Fits]{"auditgame.fits", func(f *Fits) fields {
	firm := func(g *Group[Fitted]) fields {
		return fields{
			"firm": &g.Name, "fit": &optional[Fitted]{&g.Data, fitFormat.fieldsOf}, "problem": &message{&g.Err},
		}
	}
	return fields{"by": &f.Column, "warnings": &f.Notes, "firms": listOf(&f.List, firm)}
}}

func (f *Fits) checkStored() (err error) {
	for _, firm := range f.List {
		err = errors.Join(err, firm.Data.checkStored())
	}
	return err
}

// MarshalBinary returns the fits whole, as JSON that [Fits.UnmarshalBinary] reads.
func (f *Fits) MarshalBinary() ([]byte, error) { return fitsFormat.marshal(f) }

// UnmarshalBinary sets f to what [Fits.MarshalBinary] returned.
func (f *Fits) UnmarshalBinary(data []byte) error { return fitsFormat.unmarshal(data, f) }

var panelFormat = format[Panel]{"auditgame.panel", func(p *Panel) fields {
	return fields{
		"rule": &p.Rule, "epsilon": &p.Epsilon, "design_effect": &p.DesignEffect, "fdr": &p.FDR,
		"extra_sd": &p.ExtraSD, "extra_sd_from": &p.ExtraSDFrom, "mean_gap": &p.MeanGap, "gap_sd": &p.GapSD,
		"level": &p.Level, "warnings": &p.Warnings, "firms": listOf(&p.Firms, standingFields), "note": new(neverIntent),
	}
}}

func standingFields(s *Standing) fields {
	return fields{
		"firm": &s.Firm, "audits": &s.Audits, "flags": &s.Flags, "rank": &s.Rank, "listed": &s.Listed, "note": &s.Note,
		"gap": (*nullable)(&s.Gap), "gap_low": (*nullable)(&s.GapLow), "gap_high": (*nullable)(&s.GapHigh),
		"se": (*nullable)(&s.SE), "shrunken_gap": (*nullable)(&s.ShrunkenGap),
		"p_value": (*nullable)(&s.P), "q_value": (*nullable)(&s.Q),
	}
}

// MarshalBinary returns the panel whole, as JSON that [Panel.UnmarshalBinary] reads.
func (p *Panel) MarshalBinary() ([]byte, error) { return panelFormat.marshal(p) }

// UnmarshalBinary sets p to what [Panel.MarshalBinary] returned.
func (p *Panel) UnmarshalBinary(data []byte) error { return panelFormat.unmarshal(data, p) }

var selectionFormat = format[Selection]{"auditgame.selection", func(s *Selection) fields {
	choice := func(c *Choice) fields {
		return fields{"firm": &c.Firm, "period": &c.Period, "round": &c.Round, "audit": &c.Audit, "fault": &c.Fault}
	}
	return fields{"policy": &s.Policy, "digest": &s.Digest, "warnings": &s.Warnings, "firms": listOf(&s.Firms, choice)}
}}

// MarshalBinary returns the selection whole, as JSON that [Selection.UnmarshalBinary] reads.
func (s *Selection) MarshalBinary() ([]byte, error) { return selectionFormat.marshal(s) }

// UnmarshalBinary sets s to what [Selection.MarshalBinary] returned.
func (s *Selection) UnmarshalBinary(data []byte) error { return selectionFormat.unmarshal(data, s) }

var verificationFormat = format[Verification]{"auditgame.verification", func(v *Verification) fields {
	departure := func(d *Departure) fields {
		return fields{"firm": &d.Firm, "period": &d.Period, "audited": &d.Audited}
	}
	return fields{
		"policy": &v.Policy, "digest": &v.Digest, "firms": &v.Firms, "rounds": &v.Rounds,
		"warnings": &v.Warnings, "departures": listOf(&v.Departures, departure),
	}
}}

// MarshalBinary returns the verification whole, as JSON that [Verification.UnmarshalBinary] reads.
func (v *Verification) MarshalBinary() ([]byte, error) { return verificationFormat.marshal(v) }

// UnmarshalBinary sets v to what [Verification.MarshalBinary] returned.
func (v *Verification) UnmarshalBinary(data []byte) error {
	return verificationFormat.unmarshal(data, v)
}
