package notebooks

import (
	"errors"
	"fmt"
	"reflect"
	"slices"

	"gonum.org/v1/plot"

	"github.com/auditgame/auditgame/internal/cellpipe"
	"github.com/auditgame/auditgame/internal/rounding"
	"github.com/auditgame/auditgame/plotting"
)

// ShowSteps shows one output with a button for each value of a parameter. A
// click or an arrow key switches to what draw returned for that value:
//
//	notebooks.ShowSteps("delta", []float64{0.01, 0.02, 0.05}, func(delta float64) any {
//		config := bench.Default().WithProbes(probe.Drift{Delta: delta})
//		return notebooks.Must(bench.Run(context.Background(), config)).Heatmap(bench.DetectionRate)
//	})
//
// draw returns whatever [Show] takes, or a []any of several such items. Every step
// is drawn beforehand, so the output needs neither a kernel nor a script. Axes
// that have the same place and label in each step get the same range.
func ShowSteps[V any](name string, values []V, draw func(V) any) {
	steps := make([]step, len(values))
	for i, label := range stepLabels(values) {
		steps[i] = step{label: label, items: itemsOf(draw(values[i]))}
	}
	data, err := renderSteps(name, steps)
	if err == nil {
		err = display(data)
	}
	if err != nil {
		fail(fmt.Errorf("cannot show the steps of %s: %w", name, err))
	}
}

type step struct {
	label string
	items []any
}

// stepLabels numbers the values that would read alike, such as two probes of one kind.
func stepLabels[V any](values []V) []string {
	labels := make([]string, len(values))
	total, seen := map[string]int{}, map[string]int{}
	for i, value := range values {
		labels[i] = stepLabel(value)
		total[labels[i]]++
	}
	for i, label := range labels {
		seen[label]++
		if total[label] > 1 {
			labels[i] = fmt.Sprintf("%s (%d)", label, seen[label])
		}
	}
	return labels
}

func stepLabel(value any) string {
	switch value := value.(type) {
	case float64:
		return fmt.Sprintf("%.12g", value) // Hides the last bits of 0.1 + 0.2.
	case interface{ Name() string }:
		return value.Name()
	}
	return fmt.Sprint(value)
}

// itemsOf lists what a step shows. Figures are copies, whose axes may be changed.
// The rest is rendered at once, since the next step may change it.
func itemsOf(drawn any) []any {
	switch drawn := drawn.(type) {
	case nil:
		return nil
	case []any:
		var items []any
		for _, item := range drawn {
			items = append(items, itemsOf(item)...)
		}
		return items
	case *plot.Plot:
		if drawn != nil {
			return itemsOf(plotting.NewFigure(drawn))
		}
	case *plotting.Figure:
		if drawn != nil {
			return []any{copyFigure(drawn)}
		}
	}
	data, err := render(drawn)
	if err != nil {
		return []any{err}
	}
	return []any{data}
}

func copyFigure(original *plotting.Figure) *plotting.Figure {
	figure := *original
	figure.Panels = slices.Clone(figure.Panels)
	for i, panel := range figure.Panels {
		if panel != nil {
			figure.Panels[i] = new(*panel)
		}
	}
	return &figure
}

func renderSteps(name string, steps []step) (cellpipe.Bundle, error) {
	if len(steps) == 0 {
		return nil, errors.New("there are no values")
	}
	shareRanges(steps)
	page := stepper{name: name}
	for _, s := range steps {
		outputs := make([]cellpipe.Bundle, len(s.items))
		for i, item := range s.items {
			data, err := render(item)
			if err != nil {
				return nil, fmt.Errorf("at %s: %w", s.label, err)
			}
			outputs[i] = data
		}
		page.add(s.label, outputs)
	}
	return page.bundle(), nil
}

// shareRanges keeps the axes still from step to step. An axis that followed the
// data would hide the very change that the steps are there to show.
func shareRanges(steps []step) {
	alike := map[axisRole][]*plot.Axis{}
	for _, s := range steps {
		for role, axis := range s.axes() {
			alike[role] = append(alike[role], axis)
		}
	}
	for role, axes := range alike {
		// A chart adds a note to the label only in the steps that have errors to draw.
		noted := role
		noted.label = rounding.LabelWithErrors(role.label)
		axes = slices.Concat(axes, alike[noted])
		low, high := axes[0].Min, axes[0].Max
		for _, axis := range axes {
			low, high = min(low, axis.Min), max(high, axis.Max)
		}
		for _, axis := range axes {
			axis.Min, axis.Max = low, high
		}
	}
}

// axisRole is the same for the axes of different steps that measure one thing.
type axisRole struct {
	item, panel, side int
	label             string
	scale             reflect.Type
}

func (s step) axes() map[axisRole]*plot.Axis {
	found := map[axisRole]*plot.Axis{}
	for i, item := range s.items {
		figure, ok := item.(*plotting.Figure)
		if !ok || figure == nil {
			continue
		}
		for j, panel := range figure.Panels {
			if panel == nil {
				continue
			}
			for side, axis := range []*plot.Axis{&panel.X, &panel.Y} {
				found[axisRole{i, j, side, axis.Label.Text, reflect.TypeOf(axis.Scale)}] = axis
			}
		}
	}
	return found
}
