package bench

import (
	"errors"

	"github.com/auditgame/auditgame/internal/stored"
)

var calibrationFormat = stored.Format[Calibration]{
	Name: "auditgame.calibration", Fields: calibrationFields, Finish: (*Calibration).checkStored,
}

func calibrationFields(c *Calibration) stored.Fields {
	return stored.Fields{
		"policy": partField(&c.Policy, savePolicy), "parameter": &c.Parameter, "value": &c.Value, "target": &c.Target,
		"tuned": estimateFields(&c.Tuned), "fresh": estimateFields(&c.Fresh),
		"if_error_doubled": estimateFields(&c.IfErrorDoubled),
		"if_error_lasts":   stored.Optional(stored.Pointer(&c.IfErrorLasts, estimateFields)),
		"seeds":            &c.seeds, "warnings": stored.Optional(&c.warnings),
	}
}

func (c *Calibration) checkStored() error {
	if c.Policy.Name() == "" || c.seeds < 1 {
		return errors.New("a calibration needs a policy and seeds")
	}
	return nil
}

// MarshalBinary returns c as JSON.
func (c *Calibration) MarshalBinary() ([]byte, error) {
	if c == nil || c.Policy == nil {
		return nil, errors.New("the calibration is empty")
	}
	return calibrationFormat.Marshal(c)
}

// UnmarshalBinary reads what [Calibration.MarshalBinary] wrote. A policy that was
// written in Go keeps its name and rule, but runs again only if it is registered.
func (c *Calibration) UnmarshalBinary(data []byte) error { return calibrationFormat.Unmarshal(data, c) }
