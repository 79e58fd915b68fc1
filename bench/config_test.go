package bench_test

import (
	"errors"
	"fmt"
	"strings"
	"testing"

	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/unicode"
	"pgregory.net/rapid"

	"github.com/auditgame/auditgame/bench"
	"github.com/auditgame/auditgame/bench/policy"
	"github.com/auditgame/auditgame/bench/probe"
	"github.com/auditgame/auditgame/bench/rule"
	"github.com/auditgame/auditgame/internal/testkit"
)

const cleanConfig = `env:
  horizon: 12
  m0: 0.3
  n_max: 2000
strategies:
  - {name: drift, label: "Drift é", params: {delta: 0.05}}
policies:
  - {name: scheduled_random, disclosure: private}
`

func TestResavedConfigsReadAsTheCleanOne(t *testing.T) {
	replace := func(oldNew ...string) string { return strings.NewReplacer(oldNew...).Replace(cleanConfig) }
	want := need(bench.ParseConfig(cleanConfig)).String()
	for name, text := range map[string]string{
		"byte-order mark": "\ufeff" + cleanConfig,
		"UTF-16": need(unicode.UTF16(unicode.LittleEndian,
			unicode.UseBOM).NewEncoder().String(cleanConfig)),
		"Windows-1252":       need(charmap.Windows1252.NewEncoder().String(cleanConfig)),
		"declared code page": need(charmap.CodePage850.NewEncoder().String("# encoding: cp850\n" + cleanConfig)),
		"CRLF":               replace("\n", "\r\n"),
		"blank lines":        "# title\n\n---\n" + replace("\n", "  \n\n"),
		"decimal comma":      replace("0.3", "0,3"),
		"thousands":          replace("2000", "2,000"),
		"exponents":          replace("2000", "2e3", "0.05", "5e-2"),
		"percent":            replace("0.3", "30%", "0.05", "5 %"),
		"letter case":        replace("m0", "M0", "name: drift", "Name: Drift", "private", "PRIVATE"),
		"paper's names": replace("horizon", "T", "name: drift", "name: DriftStrategy", "scheduled_random",
			"SurprisePolicy"),
		"merge key": replace("  horizon: 12\n", "  <<: &base {horizon: 12, m0: 0.9}\n"),
	} {
		if got, err := bench.ParseConfig(text); err != nil || got.String() != want {
			t.Errorf("%s: %v\n%s", name, err, got)
		}
	}
}

func TestThePapersConfigIsTheDefault(t *testing.T) {
	got := jsonOf(t, need(bench.Run(t.Context(), need(bench.ReadConfig("../configs/default.yaml")))))
	want := jsonOf(t, need(bench.Run(t.Context(), need(bench.ParseConfig("{}")))))
	if strings.ReplaceAll(got, `,"phase":2`, "") != want {
		t.Error("an empty config differs from the paper's")
	}
}

func TestBadConfigsNameThePlaceAndCause(t *testing.T) {
	laughs := "a0: &a0 [x, x, x, x, x, x, x, x, x, x]\n"
	for i := range 9 {
		laughs += fmt.Sprintf("a%d: &a%d [%s]\n", i+1, i+1, strings.Repeat(fmt.Sprintf("*a%d, ", i), 10))
	}
	for text, want := range map[string][]string{
		"":                            {"empty"},
		"seeds: 3\nenv:\n  horizn: 5": {"config:3:3", `did you mean "horizon"`},
		"env: {m0: 1.5}":              {"config:1:7", "env.m0", "at most 1"},
		"env: {sigma: .nan}":          {"env.sigma", "finite"},
		"env: {m0: 0,3}":              {"a comma inside"},
		"env:\n  m0: 1,000":           {"ambiguous"},
		"env: {n_max: 1.000}":         {"ambiguous"},
		"env: {horizon: 2.5}":         {"whole number"},
		"env: {horizon: 100001}":      {"at most 100000"},
		"env: {horizon: 12, T: 12}":   {`repeats "horizon"`},
		"env: {n_min: 2000}":          {"above n_max"},
		"env: {m0: }":                 {"env.m0", "no value"},
		"env: {horizon: 4}": {"t_star", "beyond the horizon", "one_shot",
			"list your own under policies"},
		"env: {replay: [0.1, 2]}":           {"env.replay[1]"},
		"env: {shocks: [{round: 12}]}":      {"shocks[0].round"},
		"env: {correlation: 0.5}":           {"two or more metrics"},
		"seeds: 3\nseeds: 4":                {"config:2:1", "seeds"},
		"seeds: 0":                          {"at least 1"},
		"seeds: [1, 2, 1]":                  {"config:1:15", "twice"},
		"seeds: [-1]":                       {"from 0 to"},
		"seeds: [18446744073709551616]":     {"from 0 to 18446744073709551615"},
		"strategies: []":                    {"at least one"},
		"strategies: drift":                 {"must be a list"},
		"strategies: [drfit]":               {`did you mean "drift"`},
		"strategies: [drift, drift]":        {"listed twice"},
		"strategies: [{params: {}}]":        {"needs a name"},
		"strategies: [{name: delay, k: 1}]": {"under params"},
		"policies:\n- name: scheduled_random\n  params:\n    k: 13": {"config:4:5", "beyond the horizon"},
		"policies: [{name: periodic, params: {period: 0}}]":         {"at least 1"},
		"policies: [{name: periodic, params: {phase: 3}}]":          {"below the period"},
		"policies: [{name: periodic, disclosure: secret}]":          {"disclosure"},
		"policies: [{name: periodic, rule: walt}]":                  {`did you mean "wald"`},
		"seeds: 1\n---\nseeds: 2":                                   {"second document"},
		"env: [":                                                    {"config:1:"},
		"env: *nowhere":                                             {"anchor"},
		"env: " + strings.Repeat("[", 10_000):                       {"nest"},
		strings.Repeat("- ", 10_000) + "x":                          {"nest"},
		strings.Repeat("#", 5<<20):                                  {"MiB"},
		strings.Repeat("-\n", 10_000):                               {"empty entries"},
		"{" + strings.Repeat("a,", 10_000):                          {"empty entries"},
		"strategies: [{name: drift, label: \xc4\xf0\xe5\xe9\xf4}]":  {"config:1:35", "# encoding: windows-1251"},
		laughs: {"aliases"},
	} {
		_, err := bench.ParseConfig(text)
		wantError(t, err, want...)
	}
}

type ceiling struct {
	Level float64 `param:"level" range:"(0,1]"`
}

func (ceiling) Name() string { return "ceiling" }

func (c ceiling) Report(r probe.Round) probe.Report { return r.Shift(c.Level - r.Truth) }

var registered = probe.Register("ceiling", "always reports one level", ceiling{Level: 0.9})

func TestARegisteredProbeIsLikeABuiltIn(t *testing.T) {
	if registered != nil {
		t.Fatal(registered)
	}
	cfg := need(bench.ParseConfig(
		"strategies: [ceiling, {name: noisy, params: {probe: {name: ceiling, params: {level: 0.6}}}}]"))
	if cfg.Probes[0] != (ceiling{0.9}) || cfg.Probes[1] != (probe.Noisy{Probe: ceiling{0.6}}) {
		t.Errorf("probes %v", cfg.Probes)
	}
	if need(bench.List().Chain().Where("name", "ceiling").Frame()).Len() != 2 {
		t.Error("the list should have a row for it and one for its parameter")
	}
	_, err := bench.ParseConfig("strategies: [{name: ceiling, params: {level: 0}}]")
	wantError(t, err, "above 0")
	wantError(t, probe.Register("Drift", "", ceiling{}), "already registered")
}

var registeredAuditor = errors.Join(
	policy.Register("opening", "audits round 0", policy.Func("opening", func(r policy.Round) bool { return r.T == 0 })),
	rule.Register("strict", "flags any gap", rule.Func("strict", func(a rule.Audit) bool { return a.Gap() != 0 })))

func TestRegisteredPoliciesAndRulesRunFromAConfig(t *testing.T) {
	if registeredAuditor != nil {
		t.Fatal(registeredAuditor)
	}
	cfg := need(bench.ParseConfig(
		"strategies: [{name: drift, params: {delta: 0.001}}]\npolicies: [{name: opening, rule: strict}]"))
	cfg = need(bench.ParseConfig(cfg.String()))
	got := need(need(bench.Run(t.Context(), cfg)).Estimate("drift", "opening", bench.TimeToDetection))
	if got.Mean != 0 {
		t.Errorf("detected at %v, want round 0", got.Mean)
	}
	_, err := policy.Named("periodic", map[string]any{"perod": 2})
	wantError(t, err, "policy periodic", `did you mean "period"`)
}

func TestWrittenConfigsReadBack(t *testing.T) {
	testkit.Property(t, func(t *rapid.T) {
		label := "x" + rapid.String().Draw(t, "label")
		cfg := bench.Default().WithProbes(probe.Labelled(probe.Drift{Delta: rapid.Float64Range(-1, 1).Draw(t, "delta")},
			label))
		cfg.Env.M0 = rapid.Float64Range(0, 1).Draw(t, "m0")
		cfg.Seeds.List = rapid.SliceOfNDistinct(rapid.Uint64(), 1, 3, rapid.ID).Draw(t, "seeds")
		if got, err := bench.ParseConfig(cfg.String()); err != nil || got.String() != cfg.String() {
			t.Fatalf("%v\n%s", err, got)
		}
	})
}

func FuzzParseConfig(f *testing.F) {
	f.Add(cleanConfig)
	f.Add(bench.Default().String())
	f.Add("env: &e {metrics: [{name: a}], shocks: [{round: 1, size: 5%}]}\n" +
		"seeds: {first: 1}\nstrategies: [{<<: {name: switch}}]")
	f.Fuzz(func(t *testing.T, text string) {
		cfg, err := bench.ParseConfig(text)
		if err != nil {
			if !strings.HasPrefix(err.Error(), "config:") {
				t.Fatalf("the error names no file: %v", err)
			}
			return
		}
		if again, err := bench.ParseConfig(cfg.String()); err != nil || again.String() != cfg.String() {
			t.Fatalf("%v\n%s", err, cfg)
		}
	})
}
