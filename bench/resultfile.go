package bench

import (
	"bufio"
	"bytes"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"math"
	"slices"

	"github.com/auditgame/auditgame/bench/internal/config/param"
	"github.com/auditgame/auditgame/bench/internal/engine"
	"github.com/auditgame/auditgame/internal/atomicfile"
	"github.com/auditgame/auditgame/internal/charset"
)

const (
	schemaVersion       = 1
	defaultTrajectories = 30
	// maxSavedRounds keeps every file that is written under maxResultBytes.
	maxSavedRounds = 1_000_000
	maxResultBytes = 256 << 20
)

// aliases are the names that the paper's own files use.
var aliases = map[Measure]string{CoveredExposure: "welfare_loss", ExcludedExposure: "coverage_loss"}

// WithTrajectories returns r saving the rounds of its first count seeds, in place
// of 30. A file holds at most a million rounds, so a large experiment saves fewer.
func (r *Result) WithTrajectories(count int) *Result {
	changed := *r
	changed.keep = max(count, 0)
	return &changed
}

// TrajectorySeeds returns the seeds whose rounds [Result.WriteJSON] saves.
func (r *Result) TrajectorySeeds() (seeds []uint64) {
	if r.live == nil {
		for _, t := range r.saved {
			if len(seeds) == 0 || seeds[len(seeds)-1] != t.Seed {
				seeds = append(seeds, t.Seed)
			}
		}
		return seeds[:min(len(seeds), r.keep)]
	}
	terms := r.live.game().Terms()
	// A trajectory's keys and names take about as much room as a few rounds.
	perSeed := len(r.probes) * len(r.policies) * (terms.Horizon*terms.Metrics + 4)
	for i := range min(r.keep, r.seeds, maxSavedRounds/perSeed) {
		seeds = append(seeds, engine.Seeds(r.live.Seeds).At(i))
	}
	return seeds
}

// Save writes r as [Result.WriteJSON] does. It creates the folder if needed, and a
// failure leaves an earlier file whole.
func (r *Result) Save(path string) error { return atomicfile.Write(path, r.WriteJSON) }

// WriteJSON writes r in the format of sweep.json: the resolved config, the cells,
// and the trajectories of the first seeds. [ReadResult] reads it.
func (r *Result) WriteJSON(w io.Writer) error {
	if len(r.estimates) == 0 {
		return errors.New("the result is empty")
	}
	out := bufio.NewWriter(w)
	separator := ""
	item := func(v any) error {
		line, err := json.Marshal(v)
		fmt.Fprintf(out, "%s\n  %s", separator, line)
		separator = ","
		return err
	}
	fmt.Fprintf(out, "{\n\"schema_version\": %d,\n\"config\": %s,\n\"cells\": [", schemaVersion, r.resolved)
	for cell := range len(r.probes) * len(r.policies) {
		if err := item(r.cellRecord(cell/len(r.policies), cell%len(r.policies))); err != nil {
			return err
		}
	}
	separator = ""
	fmt.Fprint(out, "\n],\n\"trajectories\": [")
	if err := r.eachTrajectory(item); err != nil {
		return err
	}
	fmt.Fprint(out, "\n]\n}\n")
	return out.Flush()
}

func (r *Result) cellRecord(i, j int) param.Map {
	record := param.Map{}.With("strategy", r.probes[i]).With("policy", r.policies[j]).With("seeds", r.seeds)
	for m := range Measure(engine.Width) {
		e := r.at(i, j, m)
		var se any
		if !math.IsNaN(e.SE) {
			se = e.SE
		}
		record = record.With(m.String(), e.Mean).With(m.String()+"_se", se)
		if alias, ok := aliases[m]; ok {
			record = record.With(alias, e.Mean).With(alias+"_se", se)
		}
	}
	return record
}

func (r *Result) eachTrajectory(visit func(any) error) error {
	seeds := r.TrajectorySeeds()
	if r.live == nil {
		for _, t := range r.saved[:min(len(r.saved), len(seeds)*len(r.probes)*len(r.policies))] {
			if err := visit(t); err != nil {
				return err
			}
		}
		return nil
	}
	_, ready, err := r.live.prepare()
	if err != nil {
		return err
	}
	player := ready.NewPlayer()
	for _, seed := range seeds {
		trajectories, err := r.live.trace(player, seed)
		for i := 0; err == nil && i < len(trajectories); i++ {
			err = visit(trajectories[i])
		}
		if err != nil {
			return err
		}
	}
	return nil
}

// ReadResult reads a sweep.json. It needs none of the probes or policies in it.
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

func parseResult(data []byte) (*Result, error) {
	if len(data) > maxResultBytes {
		return nil, fmt.Errorf("a result may have at most %d MiB", maxResultBytes>>20)
	}
	if len(data) > 1 && (data[0] >= 0x80 || data[0] == 0 || data[1] == 0) { // An editor has saved it with a mark, or as UTF-16.
		text, err := charset.Decode(data, "")
		if err != nil {
			return nil, err
		}
		data = []byte(text)
	}
	var file struct {
		Version      int `json:"schema_version"`
		Config       json.RawMessage
		Cells        []map[string]any
		Trajectories []trajectory
	}
	err := json.Unmarshal(data, &file)
	switch {
	case file.Version > schemaVersion:
		return nil, fmt.Errorf("schema_version %d comes from a newer auditgame; this one reads up to %d", file.Version, schemaVersion)
	case err != nil:
		return nil, fmt.Errorf("is not a sweep.json: %w", withLine(data, err))
	case file.Version < 1 || len(file.Cells) == 0 || file.Config == nil:
		return nil, errors.New("is not a sweep.json: it needs schema_version, config and cells")
	}
	r := &Result{resolved: file.Config, saved: file.Trajectories, keep: math.MaxInt}
	for i, t := range r.saved {
		if err := t.check(); err != nil {
			return nil, param.At(err, "trajectories", i)
		}
	}
	return r, r.readCells(file.Cells)
}

func withLine(data []byte, err error) error {
	syntax, ok := errors.AsType[*json.SyntaxError](err)
	if !ok {
		return err
	}
	line := 1 + bytes.Count(data[:min(int(syntax.Offset), len(data))], []byte("\n"))
	return fmt.Errorf("line %d: %w", line, err)
}

func (r *Result) readCells(cells []map[string]any) error {
	name := func(cell int, key string) string {
		text, _ := cells[cell][key].(string)
		return text
	}
	for cell := 0; cell < len(cells) && name(cell, "strategy") == name(0, "strategy"); cell++ {
		r.policies = append(r.policies, name(cell, "policy"))
	}
	seeds, _ := cells[0]["seeds"].(float64)
	r.seeds = int(seeds)
	for cell, record := range cells {
		if cell%len(r.policies) == 0 {
			r.probes = append(r.probes, name(cell, "strategy"))
		}
		got := []string{name(cell, "strategy"), name(cell, "policy")}
		want := []string{r.probes[len(r.probes)-1], r.policies[cell%len(r.policies)]}
		if slices.Contains(got, "") || !slices.Equal(got, want) || len(cells)%len(r.policies) != 0 {
			return param.At(errors.New("the cells must be a full grid of named strategies and policies, strategies outermost"), "cells", cell)
		}
		for _, m := range measures {
			mean, ok := record[m.column].(float64)
			if !ok {
				return param.At(errors.New("must be a number"), "cells", cell, m.column)
			}
			se, ok := record[m.column+"_se"].(float64)
			if !ok {
				se = math.NaN()
			}
			r.estimates = append(r.estimates, engine.Estimate{Mean: mean, SE: se})
		}
	}
	return nil
}
