// Package logbook keeps a campaign's log, which only grows. docs/methods/log-format.md specifies it.
package logbook

import (
	"bytes"
	"context"
	"crypto/sha256"
	"encoding/hex"
	"encoding/json"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"reflect"
	"slices"

	"github.com/auditgame/auditgame/internal/atomicfile"
	"github.com/rogpeppe/go-internal/lockedfile"
)

// Entry is one line. The first has the statement, and each later one what was new at the time.
type Entry struct {
	Format    string `json:"format,omitempty"`
	Version   int    `json:"schema_version,omitempty"`
	Statement string `json:"statement,omitempty"`
	Digest    string `json:"digest,omitempty"`

	// Salt comes from the key, so that nobody can find a draw by trying what fits its seal.
	Salt       string      `json:"salt"`
	Amendments []Amendment `json:"amendments,omitempty"`
	Findings   []Finding   `json:"findings,omitempty"`
	Plan       *Plan       `json:"plan,omitempty"`
	Draw       *Draw       `json:"draw,omitempty"`

	// Seal covers this entry and all before it.
	Seal string `json:"-"`
}

// Amendment is one change, to one firm or to the budget.
type Amendment struct {
	Period string `json:"period"`
	Kind   string `json:"kind"`
	Firm   string `json:"firm,omitempty"`
	// Successor is that of the Firm, and Audits a new budget.
	Successor string `json:"successor,omitempty"`
	Audits    int    `json:"audits,omitempty"`
	Reason    string `json:"reason,omitempty"`
}

// The kinds of amendment.
const (
	Join      = "join"
	Leave     = "leave"
	Succeeded = "succeeded"
	Budget    = "audits_per_period"
	Missed    = "missed"
	Extra     = "extra"
	Void      = "void"
)

// Finding is an audit's result, beside the report that it was of. Reported is nil if there was none.
type Finding struct {
	Period     string   `json:"period"`
	Firm       string   `json:"firm"`
	Reported   *float64 `json:"reported"`
	N          int      `json:"n"`
	Reference  float64  `json:"reference"`
	ReferenceN int      `json:"reference_n"`
}

// Plan is all that a period's draw goes by. Its lists are in the order of Firms.
type Plan struct {
	Period   string `json:"period"`
	Random   int    `json:"random"`
	ForCause int    `json:"for_cause"`
	// OnReports says that the chances went by the reports.
	OnReports bool     `json:"on_reports,omitempty"`
	Firms     []string `json:"firms"`
	// Reported and N are absent if the reports were not in.
	Reported   []*float64 `json:"reported,omitempty"`
	N          []int      `json:"n,omitempty"`
	Chances    []int64    `json:"chances"`
	Priorities []int64    `json:"priorities,omitempty"`
	// Known are the firms whose audit of this period was in the file already.
	Known []string `json:"known,omitempty"`
	// Error is in the first plan after the periods of learning, if they had findings enough.
	Error *Error `json:"error,omitempty"`
}

// Error is the honest error that a campaign has measured.
type Error struct {
	ExtraSD   float64 `json:"extra_sd"`
	LastingSD float64 `json:"lasting_sd"`
	Tails     float64 `json:"tails"`
}

// Draw is whom the latest plan chose.
type Draw struct {
	PublicValue string   `json:"public_value,omitempty"`
	PeriodValue string   `json:"period_value,omitempty"`
	Random      []string `json:"random"`
	ForCause    []string `json:"for_cause"`
}

// The name and version of the format.
const (
	Format  = "auditgame.log"
	Version = 1
)

// Log is a file's entries, which have been checked against their seals.
type Log struct {
	Path    string
	Entries []*Entry
	text    []byte
}

// Open reads a log. A file that does not exist has no entries.
func Open(path string) (*Log, error) {
	text, err := os.ReadFile(path)
	log := &Log{Path: path, text: text}
	switch {
	case errors.Is(err, fs.ErrNotExist):
		return log, nil
	case err != nil:
		return nil, err
	case len(bytes.TrimSpace(text)) == 0:
		return nil, log.Damaged("it is empty")
	}
	for line := range bytes.Lines(bytes.TrimSpace(text)) {
		seal, body, _ := bytes.Cut(bytes.TrimSpace(line), []byte(" "))
		entry := &Entry{Seal: string(seal)}
		if entry.Seal != log.sealOf(body) || json.Unmarshal(body, entry) != nil {
			return nil, log.Damaged("line %d does not fit its seal", len(log.Entries)+1)
		}
		log.Entries = append(log.Entries, entry)
		if first := log.Entries[0]; first.Format != Format || first.Version != Version {
			return nil, fmt.Errorf("%s is not a log of version %d; a later release may have written it", path, Version)
		}
		if !entry.isAllOf(body) {
			return nil, log.Damaged("line %d has fields that are not the format's", len(log.Entries))
		}
	}
	return log, nil
}

// isAllOf guards against fields that Go reads in any letter case or passes over, and another verifier would not.
func (e *Entry) isAllOf(body []byte) bool {
	again, err := json.Marshal(e)
	if err != nil || bytes.Equal(again, body) {
		return err == nil
	}
	var written, read any
	return json.Unmarshal(body, &written) == nil && json.Unmarshal(again, &read) == nil && reflect.DeepEqual(written, read) &&
		countTokens(body) == countTokens(again) // A field that comes twice adds some.
}

func countTokens(text []byte) (count int) {
	for tokens := json.NewDecoder(bytes.NewReader(text)); ; count++ {
		if _, err := tokens.Token(); err != nil {
			return count
		}
	}
}

// Damaged returns an error that says so.
func (l *Log) Damaged(format string, args ...any) error {
	return fmt.Errorf("the log %s is damaged: %s. Restore your copy, and never edit it", l.Path, fmt.Sprintf(format, args...))
}

// Seal is that of the last entry, or "".
func (l *Log) Seal() string {
	if len(l.Entries) == 0 {
		return ""
	}
	return l.Entries[len(l.Entries)-1].Seal
}

func (l *Log) sealOf(body []byte) string {
	sum := sha256.Sum256(slices.Concat([]byte(l.Seal()), body))
	return hex.EncodeToString(sum[:16])
}

// Add appends an entry, and gives it its seal. [Log.Save] then writes it.
func (l *Log) Add(entry *Entry) error {
	body, err := json.Marshal(entry)
	if err != nil {
		return err
	}
	if len(l.text) > 0 && !bytes.HasSuffix(l.text, []byte("\n")) {
		l.text = append(l.text, '\n')
	}
	entry.Seal = l.sealOf(body)
	l.Entries, l.text = append(l.Entries, entry), fmt.Appendf(l.text, "%s %s\n", entry.Seal, body)
	return nil
}

// Save replaces the file in one step, so that a crash leaves it whole. Only its owner can read it.
func (l *Log) Save(ctx context.Context) error {
	file := atomicfile.Bytes(l.Path, l.text)
	file.Withheld = atomicfile.FromOthers
	return atomicfile.WriteAll(ctx, file)
}

// Lock waits until no other process is adding to the log at that path.
func Lock(path string) (unlock func(), err error) {
	folder, name := filepath.Split(path)
	return lockedfile.MutexAt(filepath.Join(folder, "."+name+".lock")).Lock()
}
