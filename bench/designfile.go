package bench

import (
	"encoding/json"
	"errors"

	"github.com/auditgame/auditgame/frames"
	"github.com/auditgame/auditgame/internal/stored"
)

var designFormat = stored.Format[Designed]{
	Name: "auditgame.design", Fields: designFields, Finish: (*Designed).checkStored,
}

func designFields(d *Designed) stored.Fields {
	return stored.Fields{
		"config": configField(&d.cfg), "added_risk": &d.risk, "firms": stored.Optional(&d.firms),
		"budget": stored.Fields{
			"audits": &d.limits.audits, "false_alarms": &d.limits.falseAlarms, "honest_n": &d.limits.honestN,
		},
		"worst_case": worstCaseFields(&d.WorstCase), "overstatement_riskless": estimateFields(&d.Riskless),
		"audits": estimateFields(&d.Audits), "false_alarms": estimateFields(&d.FalseAlarms),
		"false_alarms_if_error_doubled": estimateFields(&d.FalseAlarmsIfErrorDoubled),
		"false_alarms_if_error_lasts":   stored.Optional(stored.Pointer(&d.FalseAlarmsIfErrorLasts, estimateFields)),
		"drift":                         &d.Drift, "power": estimateFields(&d.Power),
		"notes": &d.notes, "candidates": stored.As(&d.candidates, saveFrame, openFrame),
	}
}

func saveFrame(f *frames.Frame) (json.RawMessage, error) { return f.MarshalBinary() }

func openFrame(saved json.RawMessage) (*frames.Frame, error) {
	f := new(frames.Frame)
	return f, f.UnmarshalBinary(saved)
}

// MarshalBinary returns d as JSON.
func (d *Designed) MarshalBinary() ([]byte, error) {
	if d == nil || d.Policy == nil || d.candidates == nil {
		return nil, errors.New("there is no design")
	}
	return designFormat.Marshal(d)
}

// UnmarshalBinary reads what [Designed.MarshalBinary] wrote. A part that was
// written in Go keeps its name and results, but runs again only if it is registered.
func (d *Designed) UnmarshalBinary(data []byte) error { return designFormat.Unmarshal(data, d) }
