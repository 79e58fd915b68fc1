package bench

import (
	"cmp"
	"encoding/json"
	"errors"
	"fmt"
	"math"

	"github.com/auditgame/auditgame/bench/env"
	"github.com/auditgame/auditgame/bench/internal/config/param"
	"github.com/auditgame/auditgame/bench/internal/config/yamltree"
	"github.com/auditgame/auditgame/bench/policy"
	"github.com/auditgame/auditgame/bench/probe"
	"github.com/auditgame/auditgame/bench/rule"
	"github.com/auditgame/auditgame/internal/lists"
	"github.com/auditgame/auditgame/internal/stored"
)

// savedPart is a probe, policy or rule in a file. One that was written in Go and is
// not registered opens as an [absentPart], so that its results can still be read.
type savedPart struct {
	Name       string          `json:"name"`
	Definition json.RawMessage `json:"definition"` // as in a config
	// A policy's rule and disclosure are kept apart too, as they outlive its code.
	Rule    *savedPart `json:"rule,omitempty"`
	Private bool       `json:"private,omitempty"`
}

func savePart[T param.Part](p T) savedPart {
	if absent, ok := any(p).(absentPart); ok {
		return *absent.saved
	}
	// What a run has checked always marshals; anything else opens as absent.
	definition, _ := json.Marshal(param.CatalogOf[T]().Encode(p))
	return savedPart{Name: param.Complete(p).Name(), Definition: definition}
}

func savePolicy(p policy.Policy) savedPart {
	saved, resolved := savePart(p), policy.Resolve(p)
	saved.Rule, saved.Private = new(savePart(resolved.Rule)), resolved.Private
	return saved
}

func openPart[T param.Part](saved savedPart) T {
	var part T
	err := decodeSaved(saved.Definition, &part)
	if err != nil {
		return any(absentPart{&saved, err}).(T)
	}
	return part
}

func decodeSaved[T any](data json.RawMessage, into *T) error {
	doc, err := yamltree.Parse("the saved file", data)
	if err != nil {
		return err
	}
	return param.Decode(doc.Tree, into)
}

// absentPart has the name of a part that could not be rebuilt, and refuses to play.
type absentPart struct {
	saved *savedPart
	why   error
}

func (a absentPart) Name() string                    { return a.saved.Name }
func (a absentPart) Check(env.Terms) error           { return fmt.Errorf("it could not be opened: %w", a.why) }
func (a absentPart) Report(probe.Round) probe.Report { panic(a.why) }
func (a absentPart) Audit(policy.Round) bool         { panic(a.why) }
func (a absentPart) Flag(rule.Audit) bool            { panic(a.why) }
func (a absentPart) Traits() policy.Traits           { return policy.Traits{Private: a.saved.Private} }

func (a absentPart) Rule() rule.Rule {
	if a.saved.Rule == nil {
		return a
	}
	return openPart[rule.Rule](*a.saved.Rule)
}

// savedConfig is a config in a file, which opens whatever in it was written in Go.
type savedConfig struct {
	Settings   json.RawMessage `json:"settings"` // all but what follows
	Probes     []savedPart     `json:"probes"`
	Policies   []savedPart     `json:"policies"`
	Honest     *savedPart      `json:"honest,omitempty"`
	PathInCode bool            `json:"path_in_code,omitempty"`
}

func saveConfig(c Config) (saved savedConfig, err error) {
	saved.Probes = lists.Map(c.Probes, savePart[probe.Probe])
	saved.Policies = lists.Map(c.Policies, savePolicy)
	if c.Honest != nil {
		saved.Honest = new(savePart(c.Honest))
	}
	saved.PathInCode = c.Env.Path != nil
	c.Probes, c.Policies, c.Honest, c.Env.Path = nil, nil, nil, nil
	saved.Settings, err = json.Marshal(param.EncodeFields(c))
	return saved, err
}

func (s savedConfig) open() (c Config, err error) {
	if err := decodeSaved(s.Settings, &c); err != nil {
		return c, param.At(err, "settings")
	}
	c.Probes = lists.Map(s.Probes, openPart[probe.Probe])
	c.Policies = lists.Map(s.Policies, openPart[policy.Policy])
	if s.Honest != nil {
		c.Honest = openPart[probe.Probe](*s.Honest)
	}
	if s.PathInCode {
		c.Env.Path = func(env.Step) float64 {
			panic(errors.New("it is a Go function, which was not saved; set Env.Path again"))
		}
	}
	return c, nil
}

func configField(c *Config) any { return stored.As(c, saveConfig, savedConfig.open) }

func partField[T param.Part](part *T, save func(T) savedPart) any {
	return stored.As(part,
		func(p T) (savedPart, error) { return save(p), nil },
		func(saved savedPart) (T, error) { return openPart[T](saved), nil })
}

func estimateFields(e *Estimate) stored.Fields { return stored.Fields{"mean": &e.Mean, "se": &e.SE} }

// boundField is null where there is no bound, which is +Inf in Go.
func boundField(bound *float64) any {
	save := func(x float64) (*float64, error) {
		if math.IsInf(x, 1) {
			return nil, nil
		}
		return &x, nil
	}
	open := func(saved *float64) (float64, error) { return *cmp.Or(saved, new(math.Inf(1))), nil }
	return stored.As(bound, save, open)
}
