package bench_test

import (
	"context"
	"errors"
	"fmt"
	"go/token"
	"math/rand/v2"
	"reflect"
	"slices"
	"testing"

	"github.com/google/go-cmp/cmp"
	"github.com/google/go-cmp/cmp/cmpopts"

	"github.com/auditgame/auditgame/bench"
	"github.com/auditgame/auditgame/bench/env"
	"github.com/auditgame/auditgame/bench/internal/config/param"
	"github.com/auditgame/auditgame/bench/policy"
	"github.com/auditgame/auditgame/bench/probe"
	"github.com/auditgame/auditgame/bench/rule"
	"github.com/auditgame/auditgame/frames"
)

// builtIn leaves out the parts that tests register, which have no description or lie in this package.
func builtIn[T param.Part]() (parts []T) {
	for _, e := range param.CatalogOf[T]().Entries() {
		t := reflect.TypeOf(e.Defaults)
		if t.PkgPath() == reflect.TypeFor[T]().PkgPath() && len(param.Settings(e.Defaults)) > 0 && e.About != "" {
			parts = append(parts, e.Defaults.(T))
		}
	}
	return parts
}

// relayProbe, relayPolicy and relayRule are a user's wrappers that change nothing.
type relayProbe struct {
	Probe probe.Probe `param:"probe"`
}

func (relayProbe) Name() string                               { return "relay" }
func (r relayProbe) Report(round probe.Round) probe.Report    { return r.Probe.Report(round) }
func (r relayProbe) Prepare(t env.Terms) (probe.Probe, error) { return probe.Prepare(r.Probe, t) }
func (r relayProbe) Traits() probe.Traits                     { return probe.Resolve(r.Probe).Traits }

type relayPolicy struct {
	Policy policy.Policy `param:"policy"`
}

func (relayPolicy) Name() string                                 { return "relay" }
func (r relayPolicy) Audit(round policy.Round) bool              { return r.Policy.Audit(round) }
func (r relayPolicy) Prepare(t env.Terms) (policy.Policy, error) { return policy.Prepare(r.Policy, t) }

type relayRule struct {
	Rule rule.Rule `param:"rule"`
}

func (relayRule) Name() string                             { return "relay" }
func (r relayRule) Flag(a rule.Audit) bool                 { return r.Rule.Flag(a) }
func (r relayRule) Prepare(t env.Terms) (rule.Rule, error) { return rule.Prepare(r.Rule, t) }

var registeredRelays = errors.Join(
	probe.Register("always", "", probe.When{If: func(probe.Round) bool { return true }, Probe: probe.Honest{}}),
	probe.Register("relay", "", relayProbe{}),
	policy.Register("relay", "", relayPolicy{}),
	rule.Register("relay", "", relayRule{}))

// wrapper wraps parts at random, in ways that must change no number.
type wrapper struct {
	*rand.Rand
	horizon int
	// usersToo adds wrappers that are written in Go, which an attack can only search.
	usersToo bool
}

// byPointer takes the address of a part whose type a user can name.
func byPointer[T any](part T) T {
	if !token.IsExported(reflect.TypeOf(part).Name()) {
		return part
	}
	pointer := reflect.New(reflect.TypeOf(part))
	pointer.Elem().Set(reflect.ValueOf(part))
	return pointer.Interface().(T)
}

// inDepth applies every way once, in a random order.
func inDepth[T any](w wrapper, part T, ways []func(T) T) T {
	for _, i := range w.Perm(len(ways)) {
		part = ways[i](part)
	}
	return part
}

func (w wrapper) label() string { return fmt.Sprint("label ", w.Uint32()) }

func (w wrapper) probe(p probe.Probe) probe.Probe {
	ways := []func(probe.Probe) probe.Probe{
		func(p probe.Probe) probe.Probe { return probe.Labelled(p, w.label()) },
		func(p probe.Probe) probe.Probe { return &probe.During{Rounds: w.Perm(w.horizon), Probe: p} },
		func(p probe.Probe) probe.Probe { return probe.Switch{First: probe.Honest{}, At: 0, Then: p} },
		func(p probe.Probe) probe.Probe { return probe.OnMetrics{Metrics: []int{0}, Probe: p} },
		func(p probe.Probe) probe.Probe { return probe.Rotating{Probe: p} },
		func(p probe.Probe) probe.Probe { return probe.Chain{First: probe.Honest{}, Then: p} },
		func(p probe.Probe) probe.Probe { return probe.Chain{First: p, Then: probe.Honest{}} },
		func(p probe.Probe) probe.Probe { return relayProbe{p} },
	}
	if w.usersToo {
		ways = append(ways, func(p probe.Probe) probe.Probe {
			return need(probe.Named("always", map[string]any{"probe": p}))
		})
	}
	return inDepth(w, byPointer(p), ways)
}

func (w wrapper) policy(p policy.Policy) policy.Policy {
	ways := []func(policy.Policy) policy.Policy{
		func(p policy.Policy) policy.Policy { return policy.Labelled(p, w.label()) },
		func(p policy.Policy) policy.Policy { return policy.WithRule(p, byPointer(policy.RuleOf(p))) },
		func(p policy.Policy) policy.Policy { return &policy.SampleWatch{Share: 0.05, Policy: p} },
		func(p policy.Policy) policy.Policy { return policy.SampleWatch{Share: 0.1, Policy: p} },
	}
	if w.usersToo {
		ways = append(ways,
			func(p policy.Policy) policy.Policy { return relayPolicy{p} },
			func(p policy.Policy) policy.Policy { return policy.WithRule(p, relayRule{policy.RuleOf(p)}) })
	}
	return inDepth(w, byPointer(p), ways)
}

func (w wrapper) config(cfg bench.Config) bench.Config {
	wrapped := cfg.WithProbes().WithPolicies()
	for _, p := range cfg.Probes {
		wrapped.Probes = append(wrapped.Probes, w.probe(p))
	}
	for _, p := range cfg.Policies {
		wrapped.Policies = append(wrapped.Policies, w.policy(p))
	}
	wrapped.Honest = w.probe(probe.HonestNoisy{})
	return wrapped
}

// everyPart has each built-in probe, and each policy with its own rule and with another.
func everyPart(random *rand.Rand, horizon int) bench.Config {
	cfg := bench.Default().WithSeeds(200).WithProbes().WithPolicies()
	cfg.Env.Horizon = horizon
	cfg.Payoffs = &bench.Payoffs{Gain: 10, Penalty: 3, ShrinkCost: 0.001, AuditCost: 1, FalseAlarmCost: 5}
	for _, p := range builtIn[probe.Probe]() {
		switch p := p.(type) {
		case probe.During:
			p.Rounds = []int{0, 2}
			cfg.Probes = append(cfg.Probes, p)
		case probe.Plan:
			p.Moves = []probe.Move{{If: "audits >= 1"}}
			cfg.Probes = append(cfg.Probes, p)
		default:
			cfg.Probes = append(cfg.Probes, p)
		}
	}
	cfg.Policies = builtIn[policy.Policy]()
	for _, parameter := range []string{"at", "t_star", "policies.k", "period", "base_period"} {
		cfg = need(cfg.Set(parameter, 2)) // The defaults suit twelve rounds.
	}
	policies := slices.Clone(cfg.Policies)
	offset := random.IntN(len(policies))
	for i, judge := range builtIn[rule.Rule]() {
		other := policy.Private(policy.WithRule(policies[(i+offset)%len(policies)], judge))
		cfg.Policies = append(cfg.Policies, policy.Labelled(other, "private "+judge.Name()))
	}
	planned := policy.WithRule(policy.Stratified{K: 2}, rule.Pocock{Looks: 2})
	cfg.Policies = append(cfg.Policies, policy.Labelled(planned, "planned"))
	return cfg
}

// numbersOf returns the columns of a table but those of text, which hold names.
func numbersOf(table *frames.Frame) (columns [][]float64) {
	for _, name := range table.Names() {
		if values, err := table.Floats(name); err == nil {
			columns = append(columns, values)
		}
	}
	return columns
}

// savedAndLoaded takes cfg through a result's file and a YAML file.
func savedAndLoaded(t *testing.T, cfg bench.Config) bench.Config {
	if registeredRelays != nil {
		t.Fatal(registeredRelays)
	}
	saved := need(need(bench.Run(t.Context(), cfg.WithSeeds(1))).MarshalBinary())
	loaded := need(need(unmarshalResult(saved)).Config())
	loaded.Seeds = cfg.Seeds
	return reloaded(loaded)
}

func wantSameNumbers(t *testing.T, what string, want, got *frames.Frame) {
	t.Helper()
	if len(numbersOf(want)) == 0 || !cmp.Equal(numbersOf(want), numbersOf(got), cmpopts.EquateNaNs()) {
		t.Errorf("%s: got\n%v\nwant\n%v", what, got, want)
	}
}

func everyTable(ctx context.Context, cfg bench.Config) map[string]*frames.Frame {
	few := cfg.WithSeeds(20)
	priced := need(bench.Price(ctx, few))
	tables := map[string]*frames.Frame{
		"Run":         need(bench.Run(ctx, few)).Summary(),
		"Sweep":       need(bench.Sweep(ctx, few, bench.Vary("drift.delta", 0.1), bench.Vary("policies.k", 2, 3))),
		"Leaderboard": need(bench.Leaderboard(ctx, cfg.WithSeeds(100), 3, 0.2)).Table(),
		"Price":       priced.Summary(),
		"deterrents":  priced.Table(),
	}
	for i, p := range cfg.Policies {
		tables[fmt.Sprint("Calibrate ", i)] = need(bench.Calibrate(ctx, cfg, p, bench.Threshold{}, 0.1)).Table()
	}
	return tables
}

func TestWrappingChangesNoNumber(t *testing.T) {
	random := rand.New(rand.NewPCG(0, 0))
	cfg := everyPart(random, 7)
	if len(cfg.Probes) < 17 || len(cfg.Policies) < 20 {
		t.Fatalf("only %d probes and %d policies were found", len(cfg.Probes), len(cfg.Policies))
	}
	want := everyTable(t.Context(), cfg)
	wrapped := wrapper{random, cfg.Env.Horizon, true}.config(cfg)
	for how, other := range map[string]bench.Config{"wrapped": wrapped, "saved": savedAndLoaded(t, wrapped)} {
		for name, got := range everyTable(t.Context(), other) {
			wantSameNumbers(t, name+", "+how, want[name], got)
		}
	}
}

// An attack is slow, so the trials are short, each policy meets two of the probes,
// and the wrapped config is attacked only once it has been saved and loaded.
func TestWrappingChangesNoWorstCase(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 0))
	all := everyPart(random, 3)
	all.Env.Sigma = 0
	for i, p := range all.Policies[:len(builtIn[policy.Policy]())] {
		if i%2 == 0 {
			p = policy.Private(p)
		}
		cfg := all.WithPolicies(p).WithProbes(all.Probes[2*i%len(all.Probes)], all.Probes[(2*i+1)%len(all.Probes)])
		wrapped := savedAndLoaded(t, wrapper{random, cfg.Env.Horizon, false}.config(cfg))
		options := bench.AttackOptions{Seeds: 500, Blind: i%4 != 0}
		want := need(bench.Attack(t.Context(), cfg, options)).Table()
		wantSameNumbers(t, p.Name(), want, need(bench.Attack(t.Context(), wrapped, options)).Table())
	}
}
