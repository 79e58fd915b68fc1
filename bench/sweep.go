package bench

import (
	"context"
	"errors"
	"fmt"
	"slices"

	"github.com/auditgame/auditgame/bench/internal/engine"
	"github.com/auditgame/auditgame/frames"
	"github.com/auditgame/auditgame/internal/lists"
	"github.com/auditgame/auditgame/internal/progress"
)

// Axis is one thing that a [Sweep] varies.
type Axis struct {
	name   string
	values []any
	apply  func(Config, any) (Config, error)
}

// Vary sweeps a parameter, named as for [Config.Set], over values. A function has a parameter
// if probe.FuncWith or policy.FuncWith made it.
func Vary[T int | float64 | string | bool](parameter string, values ...T) Axis {
	return newAxis(parameter, values, func(c Config, value any) (Config, error) { return c.Set(parameter, value) })
}

// VaryFunc sweeps anything that apply can change, such as a value that a
// probe.Func captures. name is that of the axis's column.
func VaryFunc[T int | float64 | string | bool](name string, apply func(Config, T) Config, values ...T) Axis {
	if apply == nil {
		return newAxis(name, values, nil)
	}
	return newAxis(name, values, func(c Config, value any) (Config, error) { return apply(c, value.(T)), nil })
}

func newAxis[T any](name string, values []T, apply func(Config, any) (Config, error)) Axis {
	return Axis{name: name, values: lists.Map(values, func(v T) any { return v }), apply: apply}
}

const (
	maxSweepPoints = 100_000
	// mostGamesKept bounds memory: later points are prepared again when they are run.
	mostGamesKept = 256
)

type sweepPoint struct {
	config Config
	values []any         // by axis
	game   *engine.Ready // nil if it was not kept
}

// Sweep runs cfg at every combination of the axes' values, the first axis
// outermost, and returns a tidy table: one column for each axis, then those of
// [Result.Summary] with every measure. All points are checked before any is run,
// and all use the same seeds. An axis that is named as a column of the summary is,
// such as "audits", gets the column "audits_setting". A population or a campaign gives the table of [RunPopulation].
func Sweep(ctx context.Context, cfg Config, axes ...Axis) (*frames.Frame, error) {
	points, err := sweepPoints(cfg, axes)
	if err != nil {
		return nil, err
	}
	ctx, task := progress.Start(ctx, "sweep", int64(len(points)))
	defer task.Finish()
	parts := make([]frames.Source, len(points))
	for i, point := range points {
		summary, err := point.summary(ctx)
		if err != nil {
			return nil, point.explain(axes, err)
		}
		parts[i], err = point.table(axes, summary)
		if err != nil {
			return nil, err
		}
		task.Add(1)
	}
	return new(frames.Frame).Chain().Concat(parts...).Frame()
}

// summary plays the point, and returns all of its measures.
func (p sweepPoint) summary(ctx context.Context) (*frames.Frame, error) {
	if p.config.isRehearsed() {
		res, err := p.config.rehearse(ctx, 1)
		return res.Table(), err
	}
	if p.config.Population != nil {
		res, err := RunPopulation(ctx, p.config)
		return res.Table(), err
	}
	res, err := p.run(ctx)
	if err != nil {
		return nil, err
	}
	var all []Measure
	for m := range measures {
		all = append(all, Measure(m))
	}
	return res.Summary(all...), nil
}

func (p sweepPoint) run(ctx context.Context) (*Result, error) {
	if p.game == nil {
		return Run(ctx, p.config)
	}
	return p.config.run(ctx, p.game)
}

// table returns the summary of the point's result, behind a column for each axis.
func (p sweepPoint) table(axes []Axis, summary *frames.Frame) (*frames.Frame, error) {
	columns, notes := summary.Columns(), summary.Notes()
	var names []string
	for _, axis := range axes {
		name := axis.name
		if name == "seeds" || name == "audits_per_period" { // It repeats that column of the summary.
			columns = slices.DeleteFunc(columns, func(c frames.Column) bool { return c.Name() == name })
		}
		if nameIsTaken(name, columns) {
			name += "_setting"
			notes = append(notes, fmt.Sprintf("%s is what was varied, as the summary has its own %s.", name, axis.name))
		}
		names = append(names, name)
	}
	keys, err := frames.FromRows(names, slices.Repeat([][]any{p.values}, summary.Len()))
	if err != nil {
		return nil, err
	}
	table, err := frames.New(append(keys.Columns(), columns...)...)
	if err != nil {
		return nil, err
	}
	return table.WithNotes(notes...), nil
}

func sweepPoints(cfg Config, axes []Axis) ([]sweepPoint, error) {
	if len(axes) == 0 {
		return nil, errors.New("a sweep needs an axis, such as Vary(\"delta\", 0.02, 0.05)")
	}
	points := []sweepPoint{{config: cfg}}
	for i, axis := range axes {
		switch {
		case slices.ContainsFunc(axes[:i], func(earlier Axis) bool { return earlier.name == axis.name }):
			return nil, fmt.Errorf("axis %q is given twice; put all its values in one", axis.name)
		case len(axis.values) == 0 || axis.apply == nil:
			return nil, fmt.Errorf("axis %q has no values, or no function", axis.name)
		case len(points)*len(axis.values) > maxSweepPoints:
			return nil, fmt.Errorf("a sweep may have at most %d points", maxSweepPoints)
		}
		var next []sweepPoint
		for _, point := range points {
			for _, value := range axis.values {
				config, err := axis.apply(point.config, value)
				if err != nil {
					return nil, err
				}
				next = append(next, sweepPoint{config: config, values: append(slices.Clone(point.values), value)})
			}
		}
		points = next
	}
	for i, point := range points {
		if point.config.Population != nil || point.config.isRehearsed() {
			if err := point.config.Check(); err != nil {
				return nil, point.explain(axes, err)
			}
			continue
		}
		config, game, err := point.config.prepare()
		if err != nil {
			return nil, point.explain(axes, err)
		}
		if i < mostGamesKept {
			points[i].config, points[i].game = config, game
		}
	}
	return points, nil
}

func (p sweepPoint) explain(axes []Axis, err error) error {
	for i := len(axes) - 1; i >= 0; i-- {
		err = fmt.Errorf("at %s = %v: %w", axes[i].name, p.values[i], err)
	}
	return err
}
