package records_test

import (
	"errors"
	"fmt"
	"io/fs"
	"math"
	"os"
	"path/filepath"
	"reflect"
	"runtime"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"

	"github.com/auditgame/auditgame/bench"
	"github.com/auditgame/auditgame/bench/policy"
	"github.com/auditgame/auditgame/bench/probe"
	"github.com/auditgame/auditgame/bench/records"
	"github.com/auditgame/auditgame/bench/rule"
)

const testKey = "000102030405060708090a0b0c0d0e0f101112131415161718191a1b1c1d1e1f"

func keyOf(t testing.TB, digits string) records.Key {
	return must(records.ReadKey(file(t, digits+"\r\n").Path))
}

func under(p policy.Policy) bench.Config { return bench.Default().WithPolicies(p) }

// quarters returns so many unaudited rounds from 2021Q1.
func quarters(count int) (rounds []records.Round) {
	for i := range count {
		rounds = append(rounds, records.Round{Period: fmt.Sprintf("%dQ%d", 2021+i/4, 1+i%4), Reported: 0.5, N: 1000})
	}
	return rounds
}

// obey builds the records of an auditor that asks Next before each of the twelve quarters.
func obey(t *testing.T, count int, cfg bench.Config, key records.Key) (firms []firmRecord) {
	for i := range count {
		firms = append(firms, firm(fmt.Sprintf("%04d", i), records.Round{Period: "2020Q4", Reported: 0.5}))
	}
	for _, coming := range quarters(12) {
		for i, choice := range must(records.Next(t.Context(), all(firms), cfg, key,
			records.NextOptions{Start: "2021Q1"})).Firms {
			if choice.Period != coming.Period {
				t.Fatalf("got %+v, want %s", choice, coming.Period)
			}
			coming.Audited, coming.Reference = choice.Audit, 0.5
			firms[i].Data.Rounds = append(firms[i].Data.Rounds, coming)
		}
	}
	return firms
}

func scheduleOf(f firmRecord) (schedule string) {
	for _, r := range f.Data.Rounds[1:] {
		schedule += map[bool]string{true: "x", false: "."}[r.Audited]
	}
	return schedule
}

func verify(t *testing.T, firms []firmRecord, cfg bench.Config, options records.NextOptions) *records.Verification {
	key := keyOf(t, testKey)
	return must(records.Verify(t.Context(), all(firms), cfg, key, must(records.Digest(cfg, key, options)), options))
}

// A published digest and schedule must verify in every later release. These values
// come from Python's hmac and the C2SP specification of ChaCha8Rand.
func TestAKeyKeepsItsDigestAndItsSchedules(t *testing.T) {
	key := keyOf(t, testKey)
	const want = "e9aaf8c013b5dcf8e0c3bcf4b6b4c0050c81b79102e98b15139ce3651d607e69"
	if got := must(records.Digest(under(policy.ScheduledRandom{K: 4}), key, records.NextOptions{})); got != want {
		t.Errorf("got %s", got)
	}
	for want, p := range map[string]policy.Policy{
		"..x.x...x..x": policy.ScheduledRandom{K: 4}, ".x...x......": policy.SpotCheck{Rate: 0.5},
	} {
		if got := scheduleOf(obey(t, 1, under(p), key)[0]); got != want {
			t.Errorf("%s: got %s, want %s", p.Name(), got, want)
		}
	}
}

func TestRecordsOfASimulationDoNotDepartFromItsPolicy(t *testing.T) {
	own := policy.Func("own", func(r policy.Round) bool {
		count, last := r.Audits()
		return count == 0 || r.T-last > 2 || r.Finding(count-1).Score() > 1.5
	})
	for _, p := range []policy.Policy{policy.SuspicionEscalation{Threshold: 0.04}, policy.SampleWatch{Share: 0.5},
		own} {
		cfg := under(p)
		cfg.Env.ReferenceN, cfg.Env.DesignEffect, cfg.Env.ExtraSD, cfg.Epsilon = 300, 2, 0.01, 0.005
		var firms []firmRecord
		for seed := range 30 {
			cheat := must(probe.Named([]string{"drift", "attrition", "honest_noisy"}[seed%3], nil))
			rounds := quarters(12)
			for i, r := range must(bench.Replay(cfg, cheat, p, uint64(seed))).Rounds {
				rounds[i] = records.Round{
					Period: rounds[i].Period, Reported: r.Reported, N: r.N,
					Audited: r.Audited, Reference: r.Reference, ReferenceN: 300,
				}
			}
			firms = append(firms, firm(strconv.Itoa(seed), rounds...))
		}
		cfg.Env.ReferenceN = 0 // The record's own size counts, not the config's.
		if v := verify(t, firms, cfg, records.NextOptions{}); v.Rounds != 360 || v.Departures != nil {
			t.Errorf("%s: got\n%s", p.Name(), v.Table())
		}
	}
}

func TestDrawsAreFairAndDifferByFirmRoundAndKey(t *testing.T) {
	const count = 300
	for _, p := range []policy.Policy{policy.ScheduledRandom{K: 4}, policy.SpotCheck{Rate: 1.0 / 3}} {
		byRound, distinct := make([]float64, 12), map[string]bool{}
		firms := obey(t, count, under(p), keyOf(t, testKey))
		for _, f := range firms {
			distinct[scheduleOf(f)] = true
			for i, mark := range scheduleOf(f) {
				if mark == 'x' {
					byRound[i]++
				}
			}
		}
		reach := 4 * math.Sqrt(count*2.0/9)
		if slices.Min(byRound) < count/3-reach || slices.Max(byRound) > count/3+reach || len(distinct) < count/2 {
			t.Errorf("%s: %d schedules, with audits %v", p.Name(), len(distinct), byRound)
		}
		other := obey(t, 3, under(p), keyOf(t, testKey[:63]+"e"))
		if reflect.DeepEqual(other, firms[:3]) || !reflect.DeepEqual(obey(t, 3, under(p), keyOf(t, testKey)), firms[:3]) {
			t.Errorf("%s: the key, and not the other firms, should decide", p.Name())
		}
	}
}

func TestCaseAndSpacingOfANameChangeNoDraw(t *testing.T) {
	departures := func(name string) (periods []string) {
		firms := []firmRecord{firm(name, quarters(12)...)}
		for _, d := range verify(t, firms, under(policy.SpotCheck{Rate: 0.5}), records.NextOptions{}).Departures {
			periods = append(periods, d.Period)
		}
		return periods
	}
	want := departures("Acme Ltd")
	if !slices.Equal(departures(" ACME  ltd"), want) || slices.Equal(departures("Acme Inc"), want) {
		t.Errorf("the draws of Acme Ltd, %v, should be its own however it is spelled", want)
	}
}

func TestVerifyFindsEachDepartureAndAWrongDigest(t *testing.T) {
	cfg, key, options := under(policy.ScheduledRandom{K: 4}), keyOf(t, testKey), records.NextOptions{Start: "Q1 2021"}
	firms := obey(t, 2, cfg, key)
	skipped, extra := strings.LastIndex(scheduleOf(firms[0]), "x")+1, 12
	firms[0].Data.Rounds[skipped].Audited = false
	firms[1].Data.Rounds[extra].Audited = !firms[1].Data.Rounds[extra].Audited
	want := []records.Departure{
		{Firm: "0000", Period: firms[0].Data.Rounds[skipped].Period, Kind: "not audited"},
		{Firm: "0001", Period: "2023Q4", Kind: "not audited"},
	}
	if diff := cmp.Diff(want, verify(t, firms, cfg, options).Departures); diff != "" {
		t.Error(diff)
	}

	digest := must(records.Digest(cfg, key, records.NextOptions{Start: "2021Q1"}))
	check := func(cfg bench.Config, key records.Key, options records.NextOptions) error {
		_, err := records.Verify(t.Context(), all(firms), cfg, key, strings.ToUpper(digest), options)
		return err
	}
	respelled := under(policy.Labelled(policy.WithRule(&policy.ScheduledRandom{K: 4}, rule.Wald{}), "x")).WithSeeds(5)
	if err := check(respelled, key, options); err != nil {
		t.Error(err)
	}
	wrong := []error{
		check(cfg, keyOf(t, "f"+testKey[1:]), options), check(cfg, key, records.NextOptions{}),
		check(under(policy.WithRule(cfg.Policies[0], rule.Wald{Z: 3})), key, options),
	}
	for name, value := range map[string]any{
		"scheduled_random.k": 5, "scheduled_random.seed": 1, "horizon": 13, "m0": 0.4, "n_max": 999, "env.n_min": 99,
		"reference_n":       9,
		"detection_epsilon": 0.1, "design_effect": 2, "extra_sd": 0.1,
	} {
		wrong = append(wrong, check(must(cfg.Set(name, value)), key, options))
	}
	for i, err := range wrong {
		if !errors.Is(err, records.ErrWrongDigest) {
			t.Errorf("change %d: got %v", i, err)
		}
	}
}

func TestRoundsFollowTheCalendar(t *testing.T) {
	rounds := quarters(5)
	gapped := firm("gapped", rounds[0], rounds[4])
	dated := firm("dated", records.Round{Period: "2021-03-02"}, records.Round{Period: "2021-05-17"},
		records.Round{Period: "2021-06-09"})
	for _, c := range []struct {
		firm    firmRecord
		options records.NextOptions
		want    string
	}{
		{gapped, records.NextOptions{}, "2022Q2 5 true"},
		{gapped, records.NextOptions{Start: "2020Q4"}, "2022Q2 6 false"},
		{gapped, records.NextOptions{Start: "2023Q1"}, "2023Q1 0 false"},
		{gapped, records.NextOptions{Period: "2021Q3"}, "2021Q3 2 true"},
		{gapped, records.NextOptions{Start: "2022Q1", Period: "2022 Q3"}, "2022Q3 2 true"},
		{gapped, records.NextOptions{Start: "2022Q2", Period: "2022Q1"}, "is before NextOptions.Start"},
		{gapped, records.NextOptions{Period: "2020Q1"}, "begins after NextOptions.Period"},
		{gapped, records.NextOptions{Start: "2021"}, "like the record's 2022Q1"},
		{gapped, records.NextOptions{Start: "2024-02"}, "like the record's 2022Q1"},
		{gapped, records.NextOptions{Period: "soon"}, "like the record's 2022Q1"},
		{dated, records.NextOptions{}, "after 2021-06-09 3 false"},
		{dated, records.NextOptions{Start: "2021-08-01"}, "2021-08-01 0 false"},
		{firm("", records.Round{Period: "spring"}, records.Round{Period: "fall"}), records.NextOptions{},
			"after fall 2 true"},
		{firm("", records.Round{}, records.Round{}), records.NextOptions{}, " 2 true"},
		{firm("", rounds[1], rounds[0]), records.NextOptions{}, "in time order"},
	} {
		s, err := records.Next(t.Context(), all([]firmRecord{c.firm}), under(policy.Periodic{}), keyOf(t, testKey),
			c.options)
		got := fmt.Sprint(err)
		if err == nil {
			got = fmt.Sprint(s.Firms[0].Period, " ", s.Firms[0].Round, " ", s.Firms[0].Audit)
		}
		if !strings.Contains(got, c.want) {
			t.Errorf("%+v of %s: got %s, want %s", c.options, c.firm.Name, got, c.want)
		}
	}
}

func TestAPolicySeesOnlyPossibleValues(t *testing.T) {
	rounds := quarters(4)
	rounds[0].Reported, rounds[0].N = 1.2, 700
	rounds[1].Reported, rounds[1].N = math.NaN(), 0
	rounds[2] = records.Round{Period: rounds[2].Period, Reported: math.NaN(), Audited: true, Reference: 0.3}
	var seen []string
	spy := policy.Func("spy", func(r policy.Round) bool {
		if r.T > 0 {
			value, n := r.PastReport(r.T - 1)
			seen = append(seen, fmt.Sprint(value, n, r.LargestGap()))
		}
		return false
	})
	s := must(records.Next(t.Context(), history(rounds...).AsFirm("a"), under(spy), keyOf(t, testKey),
		records.NextOptions{}))
	if want := []string{"1 700 0", "1 700 0", "0.3 700 0", "0.5 1000 0"}; !slices.Equal(seen, want) {
		t.Errorf("got %q", seen)
	}
	for _, want := range []string{"without a report", "above 100%", "no randomness", "not its code",
		"In 1 of 1 records"} {
		if warningOn(s.Warnings, want) == "" {
			t.Errorf("no %q in %q", want, s.Warnings)
		}
	}
}

func TestABadOrLateRecordDoesNotStopTheRest(t *testing.T) {
	firms := []firmRecord{
		firm("late", quarters(1)...), {Name: "bad", Err: errors.New("line 7 is bad")},
		firm("a", quarters(2)...), firm("b", quarters(2)...),
	}
	s := must(records.Next(t.Context(), all(firms), under(policy.Periodic{}), keyOf(t, testKey), records.NextOptions{}))
	var csv strings.Builder
	if err := s.Table().WriteCSV(&csv); err != nil {
		t.Fatal(err)
	}
	if csv.String() != "firm,period,audit\na,2021Q3,true\nb,2021Q3,true\nbad,,\nlate,2021Q2,false\n" ||
		warningOn(s.Warnings, "line 7 is bad") == "" || warningOn(s.Warnings, "in another: late.") == "" {
		t.Errorf("got\n%s%q", &csv, s.Warnings)
	}
}

func TestNextRefusals(t *testing.T) {
	key, cfg := keyOf(t, testKey), under(policy.Periodic{})
	next := func(rounds int, cfg bench.Config, key records.Key) error {
		_, err := records.Next(t.Context(), history(quarters(rounds)...).AsFirm("a"), cfg, key, records.NextOptions{})
		return err
	}
	peek := policy.Func("peek", func(r policy.Round) bool {
		value, _ := r.PastReport(r.T)
		return value > 0
	})
	for want, err := range map[string]error{
		"<nil>": next(11, cfg, key),
		"a new key and NextOptions.Start = \"2024Q1\"": next(12, cfg, key),
		"there is no key":           next(1, cfg, records.Key{}),
		"has 5 policies":            next(1, bench.Default(), key),
		"has 2 metrics":             next(1, must(cfg.Set("metrics", 2)), key),
		"beyond the horizon":        next(1, under(policy.OneShot{TStar: 12}), key),
		"which is not a past round": next(1, under(peek), key),
		"no periods":                next(0, cfg, key),
	} {
		if !strings.Contains(fmt.Sprint(err), want) {
			t.Errorf("got %v, want %q", err, want)
		}
	}
}

func TestANewKeyIsPrivateFreshAndReplacesNothing(t *testing.T) {
	path := filepath.Join(t.TempDir(), "keys", "audit.key")
	if _, err := records.ReadKey(path); !errors.Is(err, fs.ErrNotExist) {
		t.Errorf("missing: got %v", err)
	}
	key := must(records.NewKey(path))
	if mode := must(os.Stat(path)).Mode().Perm(); mode != 0o600 && runtime.GOOS != "windows" {
		t.Errorf("got mode %v", mode)
	}
	if _, err := records.NewKey(path); !errors.Is(err, fs.ErrExist) {
		t.Errorf("again: got %v", err)
	}
	digest := func(key records.Key) string {
		return must(records.Digest(under(policy.Periodic{}), key, records.NextOptions{}))
	}
	if digest(key) != digest(must(records.ReadKey(path))) || digest(key) == digest(must(records.NewKey(path+"2"))) {
		t.Error("a key should read back as itself, and differ from the next")
	}
	for _, text := range []string{"", "password", testKey[2:], testKey + "00", "é" + testKey[2:]} {
		if _, err := records.ReadKey(file(t, text).Path); err == nil || !strings.Contains(err.Error(), "is not a key") {
			t.Errorf("%q: got %v", text, err)
		}
	}
	shown := fmt.Sprintf("%v %#[1]v %[1]x %[1]d", any(keyOf(t, testKey)))
	if strings.Contains(shown, "0a0b0c") || strings.Contains(shown, "10 11 12") || strings.Contains(shown, "0xa, 0xb") {
		t.Errorf("got %s", shown)
	}
}

func TestRowsWithNoValuesNameAFirmAndShowItsCalendar(t *testing.T) {
	const months = "firm,period,reported,reference,n\n" +
		"A,2025-01,0.5,,900\nA,2025-02,0.5,,900\nA,2025-03,0.5,,900\nA,2025-05,,,\n" +
		"late,2025-01,0.5,,900\nsilent,2025-02,,,\n"
	ask := func(text, coming string) *records.Selection {
		firms := must(records.ReadHistoryBy(file(t, text), records.HistoryColumns{}, "firm"))
		options := records.NextOptions{Start: "2025-01", Period: coming}
		return must(records.Next(t.Context(), firms, under(policy.SpotCheck{Rate: 1}), keyOf(t, testKey), options))
	}
	// January and April alone look like quarters.
	if got := ask(months, "2025-04"); !strings.HasSuffix(warningOn(got.Warnings, "another calendar"), ": late.") {
		t.Errorf("got\n%s", got.Table())
	}
	for _, got := range ask(months+"late,2025-02,,,\n", "2025-04").Firms {
		if got.Round != 3 || !got.Audit {
			t.Errorf("got %+v", got)
		}
	}
	if got := ask(months, "").Firms; got[0].Period != "2025-04" || got[2].Period != "2025-01" {
		t.Errorf("got %+v", got)
	}
}
