package bench

import (
	"errors"

	"github.com/auditgame/auditgame/bench/internal/config/param"
	"github.com/auditgame/auditgame/internal/lists"
	"github.com/auditgame/auditgame/internal/stored"
)

// attackFile is [WorstCases] with each policy's results in one place.
type attackFile struct {
	cfg   Config
	opts  AttackOptions
	cases []attackedPolicy
}

type attackedPolicy struct {
	WorstCase
	falseAlarms Estimate
	curve       []curvePoint
}

var attackFormat = stored.Format[attackFile]{
	Name: "auditgame.attack", Fields: attackFields, Finish: (*attackFile).checkStored,
}

func attackFields(f *attackFile) stored.Fields {
	return stored.Fields{
		"config": configField(&f.cfg), "risk": &f.opts.Risk, "added_risk": &f.opts.AddedRisk,
		"blind": &f.opts.Blind, "curve": &f.opts.Curve, "seeds": &f.opts.Seeds,
		"cases": stored.List(&f.cases, attackedPolicyFields),
	}
}

func attackedPolicyFields(p *attackedPolicy) stored.Fields {
	fields := worstCaseFields(&p.WorstCase)
	fields["false_alarms"] = estimateFields(&p.falseAlarms)
	fields["curve"] = stored.Optional(stored.List(&p.curve, curvePointFields))
	return fields
}

func worstCaseFields(c *WorstCase) stored.Fields {
	return stored.Fields{
		"policy": partField(&c.Policy, savePolicy), "plan": partField(&c.Plan, savePart),
		"overstatement": estimateFields(&c.Overstatement), "overstatement_blind": estimateFields(&c.Blind),
		"detection_rate": estimateFields(&c.DetectionRate), "allowed_detection_rate": &c.allowed,
		"upper_bound": boundField(&c.UpperBound), "no_bound": stored.Optional(&c.noBound),
		"exact": &c.Exact, "within_risk": &c.WithinRisk, "first_seed": &c.Seeds.First, "seeds": &c.Seeds.Count,
	}
}

func curvePointFields(p *curvePoint) stored.Fields {
	return stored.Fields{
		"risk": &p.risk, "upper_bound": boundField(&p.upperBound), "lottery": &p.lottery, "within_risk": &p.withinRisk,
		"overstatement": estimateFields(&p.overstatement), "detection_rate": estimateFields(&p.detectionRate),
	}
}

func (f *attackFile) checkStored() error {
	if len(f.cases) == 0 {
		return errors.New("cases: there are none")
	}
	for i, c := range f.cases {
		if err := c.checkStored(); err != nil {
			return param.At(err, "cases", i)
		}
	}
	return nil
}

func (c WorstCase) checkStored() error {
	if c.Seeds.Count < 1 {
		return param.Errorf("seeds", "must be at least 1, not %d", c.Seeds.Count)
	}
	return nil
}

// MarshalBinary returns w as JSON.
func (w *WorstCases) MarshalBinary() ([]byte, error) {
	if w == nil || len(w.Cases) == 0 {
		return nil, errors.New("there are no worst cases")
	}
	cases := lists.Map(w.Cases, func(c WorstCase) attackedPolicy {
		return attackedPolicy{c, w.falseAlarms[c.Policy.Name()], w.curves[c.Policy.Name()]}
	})
	return attackFormat.Marshal(&attackFile{w.cfg, w.opts, cases})
}

// UnmarshalBinary reads what [WorstCases.MarshalBinary] wrote. A part that was
// written in Go keeps its name and results, but runs again only if it is registered.
func (w *WorstCases) UnmarshalBinary(data []byte) error {
	var file attackFile
	if err := attackFormat.Unmarshal(data, &file); err != nil {
		return err
	}
	*w = *newWorstCases(file.cfg, file.opts)
	for _, c := range file.cases {
		w.add(c.WorstCase, c.falseAlarms, c.curve)
	}
	return nil
}
