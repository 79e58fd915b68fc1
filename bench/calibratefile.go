package bench

import (
	"encoding/json"
	"errors"

	"github.com/auditgame/auditgame/bench/policy"
)

var calibrationHeader = savedHeader{"auditgame.calibration", 1}

type calibrationFile struct {
	savedHeader
	Policy         savedPart     `json:"policy"`
	Parameter      string        `json:"parameter"`
	Value          float64       `json:"value"`
	Target         float64       `json:"target"`
	Tuned          savedEstimate `json:"tuned"`
	Fresh          savedEstimate `json:"fresh"`
	IfErrorDoubled savedEstimate `json:"if_error_doubled"`
	Seeds          int           `json:"seeds"`
	Warnings       string        `json:"warnings,omitempty"`
}

// MarshalBinary returns c as JSON.
func (c *Calibration) MarshalBinary() ([]byte, error) {
	if c == nil || c.Policy == nil {
		return nil, errors.New("the calibration is empty")
	}
	return json.MarshalIndent(calibrationFile{
		calibrationHeader, savePolicy(c.Policy), c.Parameter, c.Value, c.Target,
		saveEstimate(c.Tuned), saveEstimate(c.Fresh), saveEstimate(c.IfErrorDoubled), c.seeds, c.warnings,
	}, "", " ")
}

// UnmarshalBinary reads what [Calibration.MarshalBinary] wrote. A policy that was
// written in Go keeps its name and rule, but runs again only if it is registered.
func (c *Calibration) UnmarshalBinary(data []byte) error {
	var file calibrationFile
	if err := calibrationHeader.read(data, &file); err != nil {
		return err
	}
	if file.Policy.Name == "" || file.Seeds < 1 {
		return errors.New("a saved calibration needs a policy and seeds")
	}
	*c = Calibration{
		Policy: openPart[policy.Policy](file.Policy), Parameter: file.Parameter, Value: file.Value, Target: file.Target,
		Tuned: file.Tuned.open(), Fresh: file.Fresh.open(), IfErrorDoubled: file.IfErrorDoubled.open(),
		seeds: file.Seeds, warnings: file.Warnings,
	}
	return nil
}
