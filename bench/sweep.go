package bench

import (
	"context"
	"errors"
	"fmt"
	"slices"

	"github.com/auditgame/auditgame/frames"
	"github.com/auditgame/auditgame/internal/progress"
)

// Axis is one thing that a [Sweep] varies.
type Axis struct {
	name   string
	values []any
	apply  func(Config, any) (Config, error)
}

// Vary sweeps a parameter, named as for [Config.Set], over values.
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
	axis := Axis{name: name, apply: apply}
	for _, v := range values {
		axis.values = append(axis.values, v)
	}
	return axis
}

const maxSweepPoints = 100_000

type sweepPoint struct {
	config Config
	values []any // by axis
}

// Sweep runs cfg at every combination of the axes' values, the first axis
// outermost, and returns a tidy table: one column for each axis, then those of
// [Result.Summary] with every measure. All points are checked before any is run,
// and all use the same seeds.
func Sweep(ctx context.Context, cfg Config, axes ...Axis) (*frames.Frame, error) {
	points, err := sweepPoints(cfg, axes)
	if err != nil {
		return nil, err
	}
	ctx, task := progress.Start(ctx, "sweep", int64(len(points)))
	defer task.Finish()
	var all []Measure
	for m := range measures {
		all = append(all, Measure(m))
	}
	var names []string
	for _, axis := range axes {
		names = append(names, axis.name)
	}
	parts := make([]*frames.Frame, len(points))
	for i, point := range points {
		res, err := Run(ctx, point.config)
		if err != nil {
			return nil, point.explain(axes, err)
		}
		summary := res.Summary(all...)
		keys, err := frames.FromRows(names, slices.Repeat([][]any{point.values}, summary.Len()))
		if err != nil {
			return nil, err
		}
		// An axis named seeds repeats that column of the summary.
		rest := slices.DeleteFunc(summary.Columns(), func(c frames.Column) bool { return c.Name() == "seeds" && slices.Contains(names, "seeds") })
		if parts[i], err = frames.New(append(keys.Columns(), rest...)...); err != nil {
			return nil, err
		}
		task.Add(1)
	}
	return frames.Concat(parts...)
}

func sweepPoints(cfg Config, axes []Axis) ([]sweepPoint, error) {
	if len(axes) == 0 {
		return nil, errors.New("a sweep needs an axis, such as Vary(\"delta\", 0.02, 0.05)")
	}
	points := []sweepPoint{{config: cfg}}
	for _, axis := range axes {
		switch {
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
				next = append(next, sweepPoint{config, append(slices.Clone(point.values), value)})
			}
		}
		points = next
	}
	for _, point := range points {
		if err := point.config.Check(); err != nil {
			return nil, point.explain(axes, err)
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
