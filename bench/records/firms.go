package records

import (
	"errors"
	"fmt"
)

// AsFirm returns h as the history of one named firm, for [Next] and [Verify].
func (h *History) AsFirm(name string) *Groups[History] {
	return &Groups[History]{List: []Group[History]{{Name: name, Data: h}}}
}

func checkNames(firms *Groups[History]) error {
	if firms == nil || len(firms.List) == 0 {
		return errors.New("there are no firms")
	}
	seen := make(map[string]bool, len(firms.List))
	for _, firm := range firms.List {
		if seen[firm.Name] {
			return fmt.Errorf("two firms are named %q; give each firm one record", firm.Name)
		}
		seen[firm.Name] = true
	}
	return nil
}

// faultOf returns why a firm's rows cannot be used, or nil.
func faultOf(firm Group[History]) error {
	if firm.Err != nil {
		return firm.Err
	}
	return firm.Data.check()
}
