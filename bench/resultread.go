package bench

import (
	"encoding/json"
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/auditgame/auditgame/bench/internal/config/param"
	"github.com/auditgame/auditgame/bench/internal/engine"
	"github.com/auditgame/auditgame/internal/charset"
	"github.com/auditgame/auditgame/internal/stored"
)

// ReadResult reads a sweep.json. It needs none of the probes or policies in it.
// A file from an earlier release opens without the measures that were added since.
func ReadResult(path string) (*Result, error) {
	data, err := readUpTo(path, maxResultBytes+1)
	if err != nil {
		return nil, err
	}
	r, err := parseResult(data)
	if err != nil {
		return nil, fmt.Errorf("%s: %w", path, err)
	}
	return r, nil
}

// UnmarshalBinary reads what [Result.MarshalBinary] or [Result.WriteJSON] wrote.
func (r *Result) UnmarshalBinary(data []byte) error {
	read, err := parseResult(data)
	if err != nil {
		return err
	}
	*r = *read
	return nil
}

// resultFile is the keys of a sweep.json.
type resultFile struct {
	stored.Header
	Warnings     []string
	Config       json.RawMessage
	Cells        []cellRecord
	Trajectories []trajectory
}

func parseResult(data []byte) (*Result, error) {
	file, err := decodeResultFile(data)
	if err != nil {
		return nil, err
	}
	r := &Result{resolved: file.Config, warnings: file.Warnings, saved: file.Trajectories, keep: math.MaxInt}
	for i, t := range r.saved {
		if err := t.check(); err != nil {
			return nil, param.At(err, "trajectories", i)
		}
	}
	if err := r.readGrid(file.Cells); err != nil {
		return nil, err
	}
	return r, r.readEstimates(file.Cells)
}

func decodeResultFile(data []byte) (file resultFile, err error) {
	if len(data) > maxResultBytes {
		return file, fmt.Errorf("a result may have at most %d MiB", maxResultBytes>>20)
	}
	// An editor may have saved it with a byte-order mark, or as UTF-16.
	if len(data) > 1 && (data[0] >= 0x80 || data[0] == 0 || data[1] == 0) {
		text, err := charset.Decode(data, "")
		if err != nil {
			return file, err
		}
		data = []byte(text)
	}
	file.Format = resultFormat // A sweep.json names none.
	err = json.Unmarshal(data, &file)
	// Another kind of file is named as such, though its keys do not fit.
	if fault := file.Check(resultFormat); fault != nil && file.Version > 0 {
		return file, fault
	}
	switch {
	case err != nil:
		return file, fmt.Errorf("is not a sweep.json: %w", stored.WithLine(data, err))
	case file.Version < 1 || len(file.Cells) == 0 || file.Config == nil:
		return file, errors.New("is not a sweep.json: it needs schema_version, config and cells")
	}
	return file, nil
}

// cellRecord is one entry of a file's cells: a probe, a policy and their measures.
type cellRecord map[string]any

func (c cellRecord) names() (probe, policy string) {
	probe, _ = c["strategy"].(string)
	policy, _ = c["policy"].(string)
	return probe, policy
}

// readGrid takes the probes, the policies and the number of seeds from the cells.
func (r *Result) readGrid(cells []cellRecord) error {
	firstProbe, _ := cells[0].names()
	for _, cell := range cells {
		probe, policy := cell.names()
		if probe != firstProbe {
			break
		}
		r.policies = append(r.policies, policy)
	}
	full := len(cells)%len(r.policies) == 0
	for i, cell := range cells {
		probe, policy := cell.names()
		row, column := i/len(r.policies), i%len(r.policies)
		if column == 0 {
			r.probes = append(r.probes, probe)
		}
		if !full || probe == "" || policy == "" || probe != r.probes[row] || policy != r.policies[column] {
			err := errors.New("the cells must be a full grid of named strategies and policies, strategies outermost")
			return param.At(err, "cells", i)
		}
	}
	seeds, _ := cells[0]["seeds"].(float64)
	r.seeds = int(seeds)
	return nil
}

// readEstimates reads each measure that any cell has. The others are newer than the file.
func (r *Result) readEstimates(cells []cellRecord) error {
	r.estimates = make([]engine.Estimate, len(cells)*len(measures))
	for m := range Measure(len(measures)) {
		inFile := slices.ContainsFunc(cells, func(cell cellRecord) bool {
			_, ok := cell[m.String()]
			return ok
		})
		if !inFile {
			r.lacks = append(r.lacks, m)
			continue
		}
		for i, cell := range cells {
			mean, ok := cell[m.String()].(float64)
			if !ok {
				return param.At(errors.New("must be a number"), "cells", i, m.String())
			}
			se, ok := cell[m.String()+"_se"].(float64)
			if !ok {
				se = math.NaN()
			}
			r.estimates[i*len(measures)+int(m)] = engine.Estimate{Mean: mean, SE: se}
		}
	}
	if len(r.lacks) == len(measures) {
		return param.Errorf("cells", "they hold no measure, such as %v", DetectionRate)
	}
	return nil
}
