package records_test

import (
	"errors"
	"fmt"
	"strings"
	"testing"

	"github.com/auditgame/auditgame/bench/records"
	"github.com/auditgame/auditgame/frames"
)

func TestARecordIsATable(t *testing.T) {
	history := &records.History{Rounds: []records.Round{
		{Period: "2023-Q4", Reported: 0.5}, {Period: "2024-Q1", Reported: 0.6, N: 100, Audited: true, Reference: 0.4},
	}}
	firms := history.AsFirm("Acme")
	firms.List = append(firms.List, records.Group[records.History]{Name: "Bolt", Err: errors.New("no periods")})
	table, err := frames.From(firms).Frame() // As gota.DataFrame does.
	if err != nil {
		t.Fatal(err)
	}
	var csv strings.Builder
	if err := table.WriteCSV(&csv); err != nil {
		t.Fatal(err)
	}
	const want = "firm,period,reported,n,audited,reference,reference_n\nAcme,2023-Q4,0.5,,false,,\nAcme,2024-Q1,0.6,100,true,0.4,\n"
	if csv.String() != want || !strings.Contains(fmt.Sprint(firms), "Bolt has no rows here: no periods") {
		t.Errorf("%s\n%v", &csv, firms)
	}
}
