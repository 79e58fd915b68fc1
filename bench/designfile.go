package bench

import (
	"encoding/json"
	"errors"
	"fmt"

	"github.com/auditgame/auditgame/frames"
)

var designHeader = savedHeader{"auditgame.design", 1}

type designFile struct {
	savedHeader
	Config savedConfig `json:"config"`
	Budget struct {
		Audits      float64 `json:"audits"`
		FalseAlarms float64 `json:"false_alarms"`
		HonestN     int     `json:"honest_n"`
	} `json:"budget"`
	AddedRisk float64 `json:"added_risk"`

	WorstCase   savedWorstCase `json:"worst_case"`
	Riskless    savedEstimate  `json:"overstatement_riskless"`
	Audits      savedEstimate  `json:"audits"`
	FalseAlarms savedEstimate  `json:"false_alarms"`
	Doubled     savedEstimate  `json:"false_alarms_if_error_doubled"`
	Drift       float64        `json:"drift"`
	Power       savedEstimate  `json:"power"`

	Notes      []string        `json:"notes"`
	Candidates json.RawMessage `json:"candidates"` // a saved frame
}

// MarshalBinary returns d as JSON.
func (d *Designed) MarshalBinary() ([]byte, error) {
	if d == nil || d.Policy == nil || d.candidates == nil {
		return nil, errors.New("there is no design")
	}
	cfg, err := saveConfig(d.cfg)
	if err != nil {
		return nil, err
	}
	candidates, err := d.candidates.MarshalBinary()
	if err != nil {
		return nil, err
	}
	file := designFile{
		savedHeader: designHeader, Config: cfg, AddedRisk: d.risk,
		WorstCase: saveWorstCase(d.WorstCase), Riskless: saveEstimate(d.Riskless),
		Audits: saveEstimate(d.Audits), FalseAlarms: saveEstimate(d.FalseAlarms),
		Doubled: saveEstimate(d.FalseAlarmsIfErrorDoubled), Drift: d.Drift, Power: saveEstimate(d.Power),
		Notes: d.notes, Candidates: candidates,
	}
	file.Budget.Audits, file.Budget.FalseAlarms = d.limits.audits, d.limits.falseAlarms
	file.Budget.HonestN = d.limits.honestN
	return json.MarshalIndent(file, "", " ")
}

// UnmarshalBinary reads what [Designed.MarshalBinary] wrote. A part that was
// written in Go keeps its name and results, but runs again only if it is registered.
func (d *Designed) UnmarshalBinary(data []byte) error {
	var file designFile
	if err := designHeader.read(data, &file); err != nil {
		return err
	}
	cfg, err := file.Config.open()
	if err != nil {
		return err
	}
	if file.WorstCase.Seeds < 1 {
		return fmt.Errorf("worst_case.seeds: must be at least 1, not %d", file.WorstCase.Seeds)
	}
	candidates := new(frames.Frame)
	if err := candidates.UnmarshalBinary(file.Candidates); err != nil {
		return fmt.Errorf("candidates: %w", err)
	}
	*d = Designed{
		WorstCase: file.WorstCase.open(), Riskless: file.Riskless.open(),
		Audits: file.Audits.open(), FalseAlarms: file.FalseAlarms.open(),
		FalseAlarmsIfErrorDoubled: file.Doubled.open(), Drift: file.Drift, Power: file.Power.open(),
		cfg: cfg, limits: limits{file.Budget.Audits, file.Budget.FalseAlarms, file.Budget.HonestN},
		risk: file.AddedRisk, candidates: candidates, notes: file.Notes,
	}
	return nil
}
