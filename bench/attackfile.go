package bench

import (
	"encoding/json"
	"errors"
	"fmt"
	"math"

	"github.com/auditgame/auditgame/bench/policy"
	"github.com/auditgame/auditgame/bench/probe"
	"github.com/auditgame/auditgame/internal/lists"
)

var attackHeader = savedHeader{"auditgame.attack", 1}

type attackFile struct {
	savedHeader
	Config    savedConfig   `json:"config"`
	Risk      float64       `json:"risk"`
	AddedRisk bool          `json:"added_risk"`
	Blind     bool          `json:"blind"`
	Curve     bool          `json:"curve"`
	Seeds     int           `json:"seeds"`
	Cases     []savedAttack `json:"cases"`
}

// savedAttack is all that an attack found of one policy.
type savedAttack struct {
	savedWorstCase
	FalseAlarms savedEstimate     `json:"false_alarms"`
	Curve       []savedCurvePoint `json:"curve,omitempty"`
}

type savedWorstCase struct {
	Policy        savedPart     `json:"policy"`
	Plan          savedPart     `json:"plan"`
	Overstatement savedEstimate `json:"overstatement"`
	DetectionRate savedEstimate `json:"detection_rate"`
	UpperBound    *float64      `json:"upper_bound"`
	NoBound       string        `json:"no_bound,omitempty"`
	AllowedRate   float64       `json:"allowed_detection_rate"`
	Blind         savedEstimate `json:"overstatement_blind"`
	Exact         bool          `json:"exact"`
	WithinRisk    bool          `json:"within_risk"`
	FirstSeed     uint64        `json:"first_seed"`
	Seeds         int           `json:"seeds"`
}

type savedCurvePoint struct {
	Risk          float64       `json:"risk"`
	Overstatement savedEstimate `json:"overstatement"`
	DetectionRate savedEstimate `json:"detection_rate"`
	UpperBound    *float64      `json:"upper_bound"`
	Lottery       float64       `json:"lottery"`
	WithinRisk    bool          `json:"within_risk"`
}

// saveBound is null where there is none.
func saveBound(bound float64) *float64 {
	if math.IsInf(bound, 1) {
		return nil
	}
	return &bound
}

func openBound(saved *float64) float64 {
	if saved == nil {
		return math.Inf(1)
	}
	return *saved
}

func saveWorstCase(c WorstCase) savedWorstCase {
	return savedWorstCase{
		Policy: savePolicy(c.Policy), Plan: savePart(c.Plan), Blind: saveEstimate(c.Blind),
		Overstatement: saveEstimate(c.Overstatement), DetectionRate: saveEstimate(c.DetectionRate),
		UpperBound: saveBound(c.UpperBound), NoBound: c.noBound, AllowedRate: c.allowed,
		Exact: c.Exact, WithinRisk: c.WithinRisk, FirstSeed: c.Seeds.First, Seeds: c.Seeds.Count,
	}
}

func (s savedWorstCase) open() WorstCase {
	return WorstCase{
		Policy: openPart[policy.Policy](s.Policy), Plan: openPart[probe.Probe](s.Plan), Blind: s.Blind.open(),
		Overstatement: s.Overstatement.open(), DetectionRate: s.DetectionRate.open(),
		UpperBound: openBound(s.UpperBound), noBound: s.NoBound, allowed: s.AllowedRate,
		Exact: s.Exact, WithinRisk: s.WithinRisk, Seeds: Seeds{First: s.FirstSeed, Count: s.Seeds},
	}
}

func saveCurvePoint(p curvePoint) savedCurvePoint {
	return savedCurvePoint{
		Risk: p.risk, UpperBound: saveBound(p.upperBound), Lottery: p.lottery, WithinRisk: p.withinRisk,
		Overstatement: saveEstimate(p.overstatement), DetectionRate: saveEstimate(p.detectionRate),
	}
}

func (s savedCurvePoint) open() curvePoint {
	return curvePoint{
		risk: s.Risk, upperBound: openBound(s.UpperBound), lottery: s.Lottery, withinRisk: s.WithinRisk,
		overstatement: s.Overstatement.open(), detectionRate: s.DetectionRate.open(),
	}
}

// MarshalBinary returns w as JSON.
func (w *WorstCases) MarshalBinary() ([]byte, error) {
	if w == nil || len(w.Cases) == 0 {
		return nil, errors.New("there are no worst cases")
	}
	cfg, err := saveConfig(w.cfg)
	if err != nil {
		return nil, err
	}
	file := attackFile{
		savedHeader: attackHeader, Config: cfg,
		Risk: w.opts.Risk, AddedRisk: w.opts.AddedRisk, Blind: w.opts.Blind, Curve: w.opts.Curve, Seeds: w.opts.Seeds,
	}
	for _, c := range w.Cases {
		name := c.Policy.Name()
		curve := lists.Map(w.curves[name], saveCurvePoint)
		file.Cases = append(file.Cases, savedAttack{saveWorstCase(c), saveEstimate(w.falseAlarms[name]), curve})
	}
	return json.MarshalIndent(file, "", " ")
}

// UnmarshalBinary reads what [WorstCases.MarshalBinary] wrote. A part that was
// written in Go keeps its name and results, but runs again only if it is registered.
func (w *WorstCases) UnmarshalBinary(data []byte) error {
	var file attackFile
	if err := attackHeader.read(data, &file); err != nil {
		return err
	}
	cfg, err := file.Config.open()
	if err != nil {
		return err
	}
	if len(file.Cases) == 0 {
		return errors.New("cases: there are none")
	}
	read := newWorstCases(cfg, AttackOptions{
		Risk: file.Risk, AddedRisk: file.AddedRisk, Blind: file.Blind, Curve: file.Curve, Seeds: file.Seeds,
	})
	for i, saved := range file.Cases {
		if saved.Seeds < 1 {
			return fmt.Errorf("cases[%d].seeds: must be at least 1, not %d", i, saved.Seeds)
		}
		read.add(saved.open(), saved.FalseAlarms.open(), lists.Map(saved.Curve, savedCurvePoint.open))
	}
	*w = *read
	return nil
}
