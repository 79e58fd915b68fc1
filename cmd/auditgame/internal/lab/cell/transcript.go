package cell

import "slices"

// Transcript collects a cell's outputs as a notebook would save them.
type Transcript struct{ outputs []Output }

// Add records an output, or an update to an earlier one.
func (t *Transcript) Add(o Output) {
	i := slices.IndexFunc(t.outputs, func(earlier Output) bool {
		return o.DisplayID != "" && earlier.DisplayID == o.DisplayID
	})
	if i >= 0 {
		t.outputs[i] = o
	} else {
		t.outputs = append(t.outputs, o)
	}
}

// Outputs returns what is left to see: cleared outputs are gone, and adjacent
// pieces of a stream are one.
func (t *Transcript) Outputs() []Output {
	var kept []Output
	for _, o := range t.outputs {
		switch last := len(kept) - 1; {
		case o.Stream == "" && len(o.Data) == 0:
		case o.Stream != "" && last >= 0 && kept[last].Stream == o.Stream:
			kept[last].Text += o.Text
		default:
			kept = append(kept, o)
		}
	}
	return kept
}
