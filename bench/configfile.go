package bench

import (
	"cmp"
	"errors"
	"fmt"
	"io"
	"os"
	"reflect"
	"slices"

	"github.com/auditgame/auditgame/bench/internal/config/param"
	"github.com/auditgame/auditgame/bench/internal/config/yamltree"
	"github.com/auditgame/auditgame/internal/atomicfile"
	"github.com/auditgame/auditgame/internal/incell"
	"github.com/auditgame/auditgame/internal/tabular"
)

// ReadConfig reads and checks a YAML config. What it leaves out takes the paper's
// default; a file with a design block takes only those default probes and policies
// that fit its environment. An error gives the file, line and column.
func ReadConfig(path string) (Config, error) {
	data, err := readUpTo(path, yamltree.MaxBytes+1)
	if err = cmp.Or(err, tabular.RefuseKey(path, data)); err != nil {
		return Config{}, err
	}
	cfg, err := parseConfig(path, data)
	return cfg.readFrom(path), err
}

// ParseConfig is [ReadConfig] for YAML that is already in memory. With no file to name it after, a campaign's log is campaign.log.
func ParseConfig(yaml string) (Config, error) { return parseConfig("config", []byte(yaml)) }

func readUpTo(path string, limit int64) ([]byte, error) {
	f, err := os.Open(path)
	if err != nil {
		return nil, err
	}
	defer f.Close()
	return io.ReadAll(io.LimitReader(f, limit))
}

func parseConfig(name string, data []byte) (Config, error) {
	doc, err := yamltree.Parse(name, data)
	if err != nil {
		return Config{}, err
	}
	c := Default()
	c.Env.Horizon = 0 // Out of range, so it stays 0 only if the file leaves it out.
	if err := param.Decode(doc.Tree, &c); err != nil {
		return Config{}, doc.Locate(err)
	}
	c.Env.Horizon = cmp.Or(c.Env.Horizon, len(c.Env.Replay), Default().Env.Horizon)
	if !isListed(doc.Tree, "strategies") {
		c = c.WithBetter(c.Env.Better)
	}
	if c.isRehearsed() {
		c = c.withoutPapers(doc.Tree)
	}
	err = c.Check()
	if err == nil {
		return c, nil
	}
	list := unlistedAtFault(err, doc.Tree)
	if list == "" {
		return Config{}, doc.Locate(err)
	}
	refusal := doc.Locate(fmt.Errorf("%w; that is one of the paper's defaults, so list your own under %s", err, list))
	rest := c.withoutUnfitDefaults()
	if rest.Check() != nil {
		return Config{}, refusal
	}
	if c.Budget != nil || c.Campaign != nil { // The file is not for run.
		return rest, nil
	}
	return Config{}, unfitDefaultsError{refusal, rest}
}

// unlistedAtFault returns the list that holds the fault, if the file leaves that list to its default.
func unlistedAtFault(err error, tree any) string {
	fault, placed := errors.AsType[*param.Error](err)
	if !placed || len(fault.Path) < 2 {
		return ""
	}
	list := fmt.Sprint(fault.Path[0])
	if isListed(tree, list) || list != "strategies" && list != "policies" {
		return ""
	}
	return list
}

func isListed(tree any, list string) bool {
	keys, _ := tree.(param.Map)
	return keys.Get(list) != nil || list == "strategies" && keys.Get("probes") != nil
}

// withoutPapers replaces the paper's defaults, in a file that is a campaign and nothing else.
func (c Config) withoutPapers(tree any) Config {
	bare := ForCampaign(c.Env, Campaign{})
	if !isListed(tree, "strategies") {
		c.Probes = bare.Probes
	}
	if !isListed(tree, "policies") {
		c.Policies = bare.Policies
	}
	if !isListed(tree, "seeds") {
		c.Seeds = bare.Seeds
	}
	return c
}

// String returns c as YAML, with every default spelled out, unless c is a campaign of version 2. A probe, policy or
// rule that was written in Go and is not registered appears by name only.
func (c Config) String() string {
	tree := param.EncodeFields(c)
	if !c.isRehearsed() {
		return yamltree.Format(tree)
	}
	bare := param.EncodeFields(ForCampaign(c.Env, Campaign{}))
	return yamltree.FormatInBlocks(slices.DeleteFunc(tree, func(p param.Pair) bool {
		return p.Key != "env" && p.Key != "detection_epsilon" && reflect.DeepEqual(p.Value, bare.Get(p.Key))
	}))
}

// WriteYAML checks c and writes it in the form of [Config.String].
func (c Config) WriteYAML(w io.Writer) error {
	if err := c.Check(); err != nil {
		return err
	}
	_, err := io.WriteString(w, c.String())
	return err
}

// Save writes c as YAML. It creates the folder if needed, and a failure leaves an
// earlier file whole.
func (c Config) Save(path string) (err error) {
	defer incell.ReportUnsaved(&err)
	return atomicfile.Write(path, c.SavedAt(path).WriteYAML)
}
