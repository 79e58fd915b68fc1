package cli

import (
	"cmp"
	"crypto/sha256"
	"fmt"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/auditgame/auditgame/bench"
	"github.com/auditgame/auditgame/bench/records"
	"github.com/auditgame/auditgame/cmd/auditgame/internal/results"
	"github.com/auditgame/auditgame/internal/atomicfile"
	"github.com/auditgame/auditgame/internal/lists"
	"github.com/auditgame/auditgame/internal/parallel"
	"github.com/auditgame/auditgame/internal/tabular"
	"github.com/spf13/pflag"
)

// documents returns report.html, and a page under evidence for each firm that is listed or asked for.
func (r *auditRun) documents(firms *records.Groups[records.History], panel *records.Panel) ([]atomicfile.File, error) {
	digests := r.inputDigests()
	options := records.DocumentOptions{Noun: r.noun, Config: r.cfg, Footer: r.provenance(false) + digests}
	if r.cfg != nil {
		options.Digest = recordedDigest(*r.out, *r.cfg)
	}
	documents, err := records.NewDocuments(firms, panel, options)
	if err != nil {
		return nil, err
	}
	report, err := documents.Report()
	if err != nil {
		return nil, failed(err)
	}
	options.Footer = r.provenance(true) + digests
	if documents, err = records.NewDocuments(firms, panel, options); err != nil {
		return nil, err
	}
	names := slices.Clone(r.evidence)
	for _, s := range panel.Firms {
		if s.Listed {
			names = append(names, s.Firm)
		}
	}
	seen := map[string]bool{}
	names = lists.Filter(names, func(name string) bool {
		isNew := !seen[tabular.NameKey(name)]
		seen[tabular.NameKey(name)] = true
		return isNew
	})
	files := make([]atomicfile.File, len(names))
	err = parallel.Each(len(names), 0, func(i int) error {
		evidence, err := documents.Evidence(names[i])
		files[i] = atomicfile.File{Path: filepath.Join(*r.out, "evidence", pageNameOf(names[i])), Write: evidence.WriteHTML}
		return cmp.Or(r.cmd.Context().Err(), err)
	})
	return append(files, atomicfile.File{Path: filepath.Join(*r.out, "report.html"), Write: report.WriteHTML}), err
}

var (
	unsafeInName = regexp.MustCompile(`[^A-Za-z0-9_-]+`)
	deviceName   = regexp.MustCompile(`(?i)^(con|prn|aux|nul|com\d|lpt\d)$`)
)

// pageNameOf is safe on any system, and differs for each firm.
func pageNameOf(firm string) string {
	const longest = 40
	plain := strings.Trim(unsafeInName.ReplaceAllString(firm, "-"), "-")
	plain = plain[:min(len(plain), longest)]
	if plain == firm && firm != "" && !deviceName.MatchString(firm) {
		return firm + ".html"
	}
	sum := sha256.Sum256([]byte(tabular.NameKey(firm)))
	return fmt.Sprintf("%s.%x.html", cmp.Or(plain, "firm")+"_", sum[:6])
}

func (r *auditRun) inputPaths() []string { return append([]string{r.input.Path}, r.input.More...) }

// provenance gives the version and the command. For one firm's page it leaves
// out the values of --where, which could name another.
func (r *auditRun) provenance(forOneFirm bool) string {
	words := append([]string{"auditgame", "audit"}, lists.Map(r.inputPaths(), filepath.Base)...)
	r.cmd.Flags().Visit(func(f *pflag.Flag) {
		values := []string{f.Value.String()}
		if list, is := f.Value.(pflag.SliceValue); is {
			values = list.GetSlice()
		}
		for _, value := range values {
			column, _, _ := strings.Cut(value, "=")
			switch {
			case f.Name == "out" || f.Name == "evidence":
				continue
			case f.Name == "config":
				value = filepath.Base(value)
			case f.Name == "where" && forOneFirm:
				value = column + "=…"
			case f.Name == "scale":
				value = r.input.Scale
			}
			if strings.ContainsAny(value, " \"'#!$") {
				value = strconv.Quote(value)
			}
			words = append(words, "--"+f.Name+"="+value)
		}
	})
	return fmt.Sprintf("%s Command: %s", madeWith(), strings.Join(words, " "))
}

func (r *auditRun) inputDigests() (text string) {
	for _, path := range r.inputPaths() {
		text += fmt.Sprintf(" · SHA-256 of %s: %s", filepath.Base(path), fileDigest(path))
	}
	return text
}

func fileDigest(path string) string {
	info, err := os.Stat(path)
	if err != nil || !info.Mode().IsRegular() { // A pipe can be read only once.
		return "not known"
	}
	digest, err := results.DigestOf(path)
	if err != nil {
		return "not known"
	}
	return digest
}

// digestRecord lets audit, which has no key, quote the digest that next printed for the same campaign.
func digestRecord(dir, digest string, cfg bench.Config) atomicfile.File {
	return atomicfile.Bytes(filepath.Join(dir, "digest.txt"), []byte(digest+"\n"+campaignMark(cfg)))
}

func recordedDigest(dir string, cfg bench.Config) string {
	text, err := os.ReadFile(filepath.Join(dir, "digest.txt"))
	digest, mark, _ := strings.Cut(string(text), "\n")
	if err != nil || cfg.Campaign == nil || mark != campaignMark(cfg) {
		return ""
	}
	return digest
}

func campaignMark(cfg bench.Config) string {
	cfg.Campaign = new(*cfg.Campaign)
	cfg.Campaign.Roster = fileDigest(cfg.Campaign.Roster)
	return fmt.Sprintf("Publish the line above. It is for the config and roster whose SHA-256 is %x.\n",
		sha256.Sum256([]byte(cfg.String())))
}
