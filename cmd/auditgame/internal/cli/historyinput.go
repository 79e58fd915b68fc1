package cli

import (
	"cmp"

	"github.com/spf13/cobra"

	"github.com/auditgame/auditgame/bench"
	"github.com/auditgame/auditgame/bench/records"
)

// historyInput reads the reports and references that a command's flags name.
type historyInput struct {
	*dataFlags
	columns *records.HistoryColumns
}

func (h historyInput) readOne(cmd *cobra.Command) (*records.History, error) {
	h.columns.Time = h.time
	history, err := records.ReadHistory(h.File, *h.columns)
	if err != nil {
		return nil, err
	}
	h.tell(cmd, &history.Notes)
	return history, nil
}

// readAll returns every firm, or without --by the one, which has no name.
func (h historyInput) readAll(cmd *cobra.Command) (*records.Groups[records.History], error) {
	if h.by == "" {
		history, err := h.readOne(cmd)
		return history.AsFirm(""), err
	}
	h.columns.Time = h.time
	firms, err := records.ReadHistoryBy(h.File, *h.columns, h.by)
	if err != nil {
		return nil, err
	}
	h.tell(cmd, &firms.Notes)
	return firms, nil
}

// readReports is readAll for a file that need have no references.
func (h historyInput) readReports(cmd *cobra.Command) (*records.Groups[records.History], error) {
	h.columns.Time = h.time
	firms, err := records.ReadReports(h.File, *h.columns, h.by)
	if err != nil {
		return nil, err
	}
	h.tell(cmd, &firms.Notes)
	return firms, nil
}

// followCampaign reads the file as the config says, wherever no flag says otherwise.
func (h historyInput) followCampaign(cfg bench.Config) {
	file, kept, by := h.Under(cfg)
	h.File, h.by = file, cmp.Or(h.by, by)
	given := h.columns
	given.Reported, given.Reference = cmp.Or(given.Reported, kept.Reported), cmp.Or(given.Reference, kept.Reference)
	given.N, given.ReferenceN = cmp.Or(given.N, kept.N), cmp.Or(given.ReferenceN, kept.ReferenceN)
	if h.time == nil {
		h.time = kept.Time
	}
}
