package cli

import (
	"fmt"
	"path/filepath"
	"strconv"
	"strings"

	"github.com/spf13/pflag"

	"github.com/auditgame/auditgame/bench/records"
	"github.com/auditgame/auditgame/internal/atomicfile"
	"github.com/auditgame/auditgame/internal/lists"
)

// documents returns report.html, and a page under evidence for each firm that is listed or asked for.
func (r *auditRun) documents(firms *records.Groups[records.History], panel *records.Panel) ([]atomicfile.File, error) {
	options := records.DocumentOptions{Noun: r.noun, Config: r.cfg, Footer: r.provenance(false), EvidenceFooter: r.provenance(true)}
	if r.cfg != nil {
		options.Digest = records.ReadDigest(filepath.Join(*r.out, "digest.txt"), *r.cfg)
	}
	documents, err := records.NewDocuments(firms, panel, options)
	if err != nil {
		return nil, err
	}
	pages, err := documents.All(r.cmd.Context(), r.evidence...)
	return lists.Map(pages, func(page *records.Document) atomicfile.File {
		return atomicfile.File{Path: filepath.Join(*r.out, page.Path()), Write: page.WriteHTML}
	}), err
}

// provenance gives the version and the command. For one firm's page it leaves
// out the values of --where and the names of several files, which could name another.
func (r *auditRun) provenance(forOneFirm bool) string {
	files := lists.Map(r.cmd.Flags().Args(), filepath.Base)
	if forOneFirm && len(files) > 1 {
		files = []string{"FILES"}
	}
	words := append([]string{"auditgame", "audit"}, files...)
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
