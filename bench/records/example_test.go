package records_test

import (
	"context"
	"errors"
	"fmt"
	"log"
	"os"
	"path/filepath"

	"github.com/auditgame/auditgame/bench"
	"github.com/auditgame/auditgame/bench/policy"
	"github.com/auditgame/auditgame/bench/records"
)

func ExampleFit() {
	file := records.File{Path: "../../notebooks/data/synthetic.csv", Where: []string{"metric=Proactive rate"}}
	series, err := records.ReadSeries(file, records.SeriesColumns{Value: "reported"})
	if err != nil {
		log.Fatal(err)
	}
	estimate, err := records.Fit(series)
	if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("%d rounds from %v, sigma %.4f\n", estimate.Rounds, estimate.M0, estimate.Sigma)
	// Output: 16 rounds from 0.611, sigma 0.0293
}

func ExampleAudit() {
	history := &records.History{Rounds: []records.Round{
		{Period: "2024Q1", Reported: 0.52, N: 1000, Audited: true, Reference: 0.5},
		{Period: "2024Q2", Reported: 0.58},
		{Period: "2024Q3", Reported: 0.56, N: 1000, Audited: true, Reference: 0.51},
	}}
	findings, err := records.Audit(context.Background(), history, records.AuditOptions{})
	if err != nil {
		log.Fatal(err)
	}
	first := findings.Rounds[findings.FirstDetection]
	fmt.Printf("%s: gap %.3f, band %.3f\n", first.Period, first.Gap, first.Band)
	// Output: 2024Q3: gap 0.050, band 0.031
}

func ExampleAuditPanel() {
	file := records.File{Path: "../../notebooks/data/panel.csv"}
	firms, err := records.ReadHistoryBy(file, records.HistoryColumns{}, "firm")
	if err != nil {
		log.Fatal(err)
	}
	panel, err := records.AuditPanel(context.Background(), firms, records.PanelOptions{FDR: 0.05})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(panel.Firms[0].Firm, panel.Firms[0].Listed)
	// Output: F30 true
}

func ExampleNext() {
	folder, err := os.MkdirTemp("", "next")
	if err != nil {
		log.Fatal(err)
	}
	key, err := records.NewKey(filepath.Join(folder, "secret.key"))
	if err := errors.Join(err, os.RemoveAll(folder)); err != nil { // A real key is kept.
		log.Fatal(err)
	}
	file := records.File{Path: "../../notebooks/data/panel.csv"}
	firms, err := records.ReadHistoryBy(file, records.HistoryColumns{}, "firm")
	if err != nil {
		log.Fatal(err)
	}
	cfg := bench.Default().WithPolicies(policy.Periodic{Period: 1})
	cfg.Env.Horizon = 24
	selection, err := records.Next(context.Background(), firms, cfg, key, records.NextOptions{})
	if err != nil {
		log.Fatal(err)
	}
	first := selection.Firms[0]
	fmt.Println(first.Firm, first.Period, first.Audit)
	// Output: F01 2025Q1 true
}
