package bench

import (
	"bufio"
	"bytes"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"strings"

	"github.com/auditgame/auditgame/bench/internal/config/param"
	"github.com/auditgame/auditgame/bench/internal/engine"
	"github.com/auditgame/auditgame/internal/atomicfile"
	"github.com/auditgame/auditgame/internal/incell"
	"github.com/auditgame/auditgame/internal/stored"
)

const (
	resultFormat        = "auditgame.result"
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
func (r *Result) Save(path string) (err error) {
	defer incell.ReportUnsaved(&err)
	if incell.Running() && !strings.EqualFold(filepath.Ext(path), ".json") {
		fmt.Fprintf(os.Stderr, "warning: a result is saved as JSON, even in %s; "+
			"for a table, save its Summary()\n", path)
	}
	return atomicfile.Write(path, r.WriteJSON)
}

// WriteJSON writes r in the format of sweep.json: the resolved config, the cells,
// and the trajectories of the first seeds. [ReadResult] reads it.
func (r *Result) WriteJSON(w io.Writer) error { return r.write(w, "") }

// MarshalBinary returns what [Result.WriteJSON] writes, with one more key, "format",
// which tells it from other saved values. [ReadResult] reads both.
func (r *Result) MarshalBinary() ([]byte, error) {
	var data bytes.Buffer
	if err := r.write(&data, fmt.Sprintf("\"format\": %q,\n", resultFormat)); err != nil {
		return nil, err
	}
	return data.Bytes(), nil
}

func (r *Result) write(w io.Writer, formatLine string) error {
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
	fmt.Fprintf(out, "{\n%s\"schema_version\": %d,\n", formatLine, stored.Version)
	if len(r.warnings) > 0 {
		warnings, _ := json.Marshal(r.warnings) // Text always marshals.
		fmt.Fprintf(out, "\"warnings\": %s,\n", warnings)
	}
	fmt.Fprintf(out, "\"config\": %s,\n\"cells\": [", r.resolved)
	for i := range r.probes {
		for j := range r.policies {
			if err := item(r.cellRecord(i, j)); err != nil {
				return err
			}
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
	for m := range Measure(len(measures)) {
		if r.check(m) != nil {
			continue
		}
		e := r.at(i, j, m)
		se := stored.Number(e.SE)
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
	player := r.game.NewPlayer()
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
