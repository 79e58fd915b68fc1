package records

import (
	"context"

	"github.com/auditgame/auditgame/bench"
	"github.com/auditgame/auditgame/bench/records/internal/campaign"
)

// AuditWithoutPower is AuditPanelUnder without the simulation that goes with an empty list, for tests of many campaigns.
func AuditWithoutPower(ctx context.Context, firms *Groups[History], cfg bench.Config) (*Panel, error) {
	docket, err := campaign.Read(fileOf(firms), cfg)
	if err != nil {
		return nil, err
	}
	panel, err := docket.AuditPanel(ctx)
	return panelOf(panel, docket.Reader), err
}
