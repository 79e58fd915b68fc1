package records

import (
	"crypto/sha256"
	"fmt"
	"io"
	"os"
	"strings"

	"github.com/auditgame/auditgame/bench"
	"github.com/auditgame/auditgame/bench/internal/roster"
	"github.com/auditgame/auditgame/bench/records/internal/campaign"
	"github.com/auditgame/auditgame/bench/records/internal/document"
	"github.com/auditgame/auditgame/frames"
	"github.com/auditgame/auditgame/internal/option"
	"github.com/auditgame/auditgame/internal/period"
)

// RosterSize returns how many firms start cfg's campaign, or 0 if it has no roster.
func RosterSize(cfg bench.Config) (int, error) {
	if cfg.Campaign == nil || cfg.Campaign.Roster == "" {
		return 0, nil
	}
	enrolled, err := roster.Read(cfg.Campaign.Roster, cfg.Campaign.Version)
	return len(enrolled.Firms), err
}

// Digest returns a fingerprint of the key, of cfg's one policy with the terms that
// it plays under, and of options.Start. It does not reveal the key. Publish it
// beforehand, and [Verify] can show later that none of these was changed.
func Digest(cfg bench.Config, key Key, options NextOptions) (string, error) {
	plan, err := key.plan(cfg, options)
	if err != nil {
		return "", err
	}
	// No record shows a slip here, and once the digest is published it cannot be mended.
	if _, fault := period.Parse([]string{options.Start}, ""); options.Start != "" && fault != nil {
		return "", option.Start.Errorf("%q is not a period; write it like 2025, 2025Q1, 2025-03 or 2025-03-31",
			options.Start)
	}
	return plan.Digest, nil
}

// StartCampaign returns a config and a roster for the periods after those that the panel has
// judged, with the level, sizes and honest error that it found. The budget is as many audits
// per period as the records had. Save the roster at the path given, which the config names.
func (p *Panel) StartCampaign(firms *Groups[History], roster string) (bench.Config, *frames.Frame, error) {
	if p == nil || firms == nil {
		return bench.Config{}, nil, document.ErrNoFirms
	}
	return campaign.Start(fileOf(firms), p.shown().Panel, p.options(), bench.Campaign{Roster: roster, Reading: firms.reading})
}

// StartCampaign is [Panel.StartCampaign] for a campaign of version 1, so that a program keeps its digest and its draws.
//
// Deprecated: such a campaign keeps no log, never audits for cause, and takes honest errors as normal. Use [Panel.StartCampaign].
func StartCampaign(firms *Groups[History], panel *Panel, roster string) (bench.Config, *frames.Frame, error) {
	if panel == nil || firms == nil {
		return bench.Config{}, nil, document.ErrNoFirms
	}
	return campaign.StartVersion1(fileOf(firms), panel.shown().Panel, bench.Campaign{Roster: roster})
}

// StartCampaign is [Panel.StartCampaign] for reports that have no audits yet. The campaign's first
// periods measure honest error, and list nobody. Its budget is a fifth of the firms.
func (s *Screening) StartCampaign(firms *Groups[History], roster string) (bench.Config, *frames.Frame, error) {
	if firms == nil {
		return bench.Config{}, nil, document.ErrNoFirms
	}
	return campaign.StartUnaudited(fileOf(firms), s.options.Better, s.weights(), bench.Campaign{Roster: roster, Reading: firms.reading})
}

// WriteDigest writes a campaign's digest as the command next keeps it in digest.txt, with a mark of
// the config and the roster that it is for.
func WriteDigest(w io.Writer, cfg bench.Config, digest string) error {
	_, err := fmt.Fprintf(w, "%s\n%s", digest, markOf(cfg))
	return err
}

// ReadDigest returns the digest that [WriteDigest] left in a file, so that a report can quote it without
// the key. It is empty if there is no such file, or if that is for another config or roster.
func ReadDigest(path string, cfg bench.Config) string {
	text, err := os.ReadFile(path)
	digest, mark, _ := strings.Cut(string(text), "\n")
	if err != nil || cfg.Campaign == nil || mark != markOf(cfg) {
		return ""
	}
	return digest
}

// markOf is in users' files, and so never changes.
func markOf(cfg bench.Config) string {
	if cfg.Campaign != nil {
		rows, err := os.ReadFile(cfg.Campaign.Roster)
		cfg.Campaign = new(*cfg.Campaign)
		if cfg.Campaign.Version == 2 { // One digest serves to the end, wherever the log is kept.
			cfg.Campaign.Amendments, cfg.Campaign.PublicValue, cfg.Campaign.Log = nil, "", ""
		}
		if cfg.Campaign.Roster = fmt.Sprintf("%x", sha256.Sum256(rows)); err != nil {
			cfg.Campaign.Roster = "not known"
		}
	}
	return fmt.Sprintf("Publish the line above. It is for the config and roster whose SHA-256 is %x.\n",
		sha256.Sum256([]byte(cfg.String())))
}
