package engine

import (
	"fmt"
	"hash/fnv"
	"math/rand/v2"
	"reflect"
	"slices"
	"testing"

	"github.com/auditgame/auditgame/bench/env"
	"github.com/auditgame/auditgame/bench/policy"
	"github.com/auditgame/auditgame/bench/probe"
)

// These tests find the methods of the two Rounds by reflection. For each they make a part that
// acts on whatever it returns, and play that with all of the loop's sharing and with none.

// An int argument may be a round or a count, so each method is tried with each of these.
var intArguments = map[string]func(now int) int{
	"0": func(int) int { return 0 }, "2": func(int) int { return 2 },
	"T-1": func(now int) int { return now - 1 }, "T": func(now int) int { return now },
	"T+1": func(now int) int { return now + 1 },
}

// reading is one way to call a method of a Round.
type reading struct {
	name   string
	method reflect.Method
	number func(now int) int
}

func readingsOf[Round any](t *testing.T) (readings []reading) {
	for method := range reflect.TypeFor[*Round]().Methods() {
		for result := range method.Type.Outs() {
			opaque := []reflect.Kind{reflect.Pointer, reflect.Func, reflect.Chan, reflect.Interface}
			if slices.Contains(opaque, result.Kind()) && result != reflect.TypeFor[*rand.Rand]() {
				t.Fatalf("teach digest to read the %v that %s returns", result, method.Name)
			}
		}
		takesInt := false
		for argument := range method.Type.Ins() {
			_, known := otherArguments[argument]
			if argument.Kind() == reflect.Int {
				takesInt = true
			} else if !known && argument != reflect.TypeFor[*Round]() {
				t.Fatalf("add a %v, which %s takes, to otherArguments", argument, method.Name)
			}
		}
		if !takesInt {
			readings = append(readings, reading{name: method.Name, method: method})
			continue
		}
		for name, number := range intArguments {
			readings = append(readings, reading{method.Name + "(" + name + ")", method, number})
		}
	}
	return readings
}

var otherArguments = map[reflect.Type]any{
	reflect.TypeFor[float64]():      0.02,
	reflect.TypeFor[uint64]():       uint64(7),
	reflect.TypeFor[probe.Report](): probe.Report{Value: 0.4, N: 500},
}

// digest calls the method on a *Round, and returns a value in [0, 1) that changes with what it gives.
func (r reading) digest(round any, now int) float64 {
	defer func() { _ = recover() }() // Not every argument is allowed in every round.
	arguments := []reflect.Value{reflect.ValueOf(round)}
	for i := 1; i < r.method.Type.NumIn(); i++ {
		argument, known := otherArguments[r.method.Type.In(i)]
		if !known {
			argument = r.number(now)
		}
		arguments = append(arguments, reflect.ValueOf(argument).Convert(r.method.Type.In(i)))
	}
	hash := fnv.New64()
	for _, result := range r.method.Func.Call(arguments) {
		value := result.Interface()
		if random, ok := value.(*rand.Rand); ok {
			value = random.Uint64()
		}
		fmt.Fprintln(hash, value, now)
	}
	return rand.New(rand.NewPCG(hash.Sum64(), 0)).Float64()
}

func TestEveryReadOfAProbeLeavesItsMarks(t *testing.T) {
	policies := []policy.Policy{
		policy.Periodic{Period: 2}, policy.Private(policy.Stratified{K: 3}), policy.Periodic{Period: 3},
		policy.SuspicionEscalation{BasePeriod: 2, Threshold: 0.04},
	}
	for _, read := range readingsOf[probe.Round](t) {
		alone := probe.Func("alone", func(r probe.Round) probe.Report { return r.Shift(read.digest(&r, r.T) / 10) })
		// This one has its reports cached.
		asking := probe.Func("after ExpectsAudit", func(r probe.Round) probe.Report {
			if r.ExpectsAudit(r.T) {
				return r.Shift(read.digest(&r, r.T) / 20)
			}
			return alone.Report(r)
		})
		checkSharing(t, read, []probe.Probe{alone, asking}, policies)
	}
}

func TestEveryReadOfAPolicyLeavesItsMarks(t *testing.T) {
	probes := []probe.Probe{probe.Honest{}, probe.HonestNoisy{}, probe.OffAuditDrift{Delta: 0.05}}
	for _, read := range readingsOf[policy.Round](t) {
		alone := policy.Func("alone", func(r policy.Round) bool { return r.T == 1 || read.digest(&r, r.T) < 0.5 })
		// This one has other audits in each lane.
		drawing := policy.Func("after a draw", func(r policy.Round) bool {
			if r.T == 0 {
				return r.Rand().IntN(2) == 0
			}
			return alone.Audit(r)
		})
		checkSharing(t, read, probes, []policy.Policy{alone, drawing})
	}
}

func checkSharing(t *testing.T, read reading, probes []probe.Probe, policies []policy.Policy) {
	game := Game{Env: env.Default(), Probes: probes, Policies: policies}
	game.Env.Horizon, game.Env.Metrics = 8, make([]env.Metric, 2)
	ready := player(t, game).Ready
	const lanes = 4
	twoBatches := []uint64{1, 2, 3, 4, 5, 6, 7, 8}
	err := ready.newPlayer(lanes).Play(twoBatches, func(seed uint64, shared []float64) bool {
		for pair, got := range slices.Collect(slices.Chunk(shared, Width)) {
			i, j := pair/len(policies), pair%len(policies)
			if !slices.Equal(got, playUnshared(t, ready.Pair(i, j), seed)) {
				t.Errorf("%s forgets a mark: %q against %q, seed %d",
					read.name, probes[i].Name(), policies[j].Name(), seed)
				return false
			}
		}
		return true
	})
	if err != nil {
		t.Fatal(err)
	}
}

// playUnshared plays one trial with the policy facing the firm itself, and nothing to reuse.
func playUnshared(t *testing.T, pair *Ready, seed uint64) []float64 {
	p := pair.newPlayer(1)
	p.auditors[0].adapts = true
	traces, err := p.Trace(seed)
	if err != nil {
		t.Fatal(err)
	}
	return traces[0].Outcome[:]
}
