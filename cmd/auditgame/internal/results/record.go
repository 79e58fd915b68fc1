package results

import (
	"context"
	"crypto/sha256"
	"encoding/hex"
	"encoding/json"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"strings"

	"github.com/auditgame/auditgame/internal/atomicfile"
)

// recordFolder has a record for each owner, so commands that run at once share no file.
const recordFolder = ".auditgame"

const recordVersion = 1

// record is what one owner last wrote.
type record struct {
	Version int               `json:"schema_version"`
	Digests map[string]string `json:"sha256"` // by slash-separated name
}

func (f Folder) recordPath(owner string) string {
	return filepath.Join(f.Dir, recordFolder, owner+".json")
}

// readRecord takes a missing or damaged record for an empty one. That is the safe
// side: files that no record vouches for count as the user's.
func (f Folder) readRecord(owner string) record {
	data, err := os.ReadFile(f.recordPath(owner))
	if err != nil {
		return record{}
	}
	var r record
	if json.Unmarshal(data, &r) != nil || r.Version != recordVersion {
		return record{}
	}
	for name := range r.Digests {
		if !filepath.IsLocal(name) {
			return record{}
		}
	}
	return r
}

func (f Folder) writeRecord(owner string, r record, withheld fs.FileMode) error {
	write := func(w io.Writer) error {
		encoder := json.NewEncoder(w)
		encoder.SetIndent("", " ")
		return encoder.Encode(r)
	}
	return atomicfile.WriteAll(context.Background(), atomicfile.File{Path: f.recordPath(owner), Write: write, Withheld: withheld})
}

// Owners returns, for each name on record, who wrote it.
func (f Folder) Owners() map[string][]string {
	owners := map[string][]string{}
	entries, _ := os.ReadDir(filepath.Join(f.Dir, recordFolder)) // A new folder has none.
	for _, entry := range entries {
		owner := strings.TrimSuffix(entry.Name(), ".json")
		for name := range f.readRecord(owner).Digests {
			owners[name] = append(owners[name], owner)
		}
	}
	return owners
}

// digestOf returns the SHA-256 of a file, in hex.
func digestOf(path string) (string, error) {
	file, err := os.Open(path)
	if err != nil {
		return "", err
	}
	defer file.Close()
	sum := sha256.New()
	_, err = io.Copy(sum, file)
	return hex.EncodeToString(sum.Sum(nil)), err
}
