package rule

import (
	"cmp"
	"fmt"

	"github.com/auditgame/auditgame/bench/env"
	"github.com/auditgame/auditgame/bench/internal/config/fresh"
	"github.com/auditgame/auditgame/bench/internal/config/param"
)

// Judge returns r's verdict on each audit of one history of one metric, which has
// horizon rounds. It fills in each audit's Look and Looks.
func Judge(r Rule, horizon int, audits []Audit) (flags []bool, err error) {
	terms := env.Terms{Horizon: horizon, NMin: 1, NMax: 1, Metrics: 1, Tests: 1}
	for i, a := range audits {
		if err := a.check(terms); err != nil {
			return nil, fmt.Errorf("audit %d: %w", i, err)
		}
		terms.NMax, terms.ReferenceN, terms.Epsilon = max(terms.NMax, a.N), a.ReferenceN, a.Epsilon
		terms.DesignEffect, terms.ExtraSD = a.DesignEffect, a.ExtraSD
	}
	if horizon < 1 {
		return nil, fmt.Errorf("the horizon must be at least 1, not %d", horizon)
	}
	ready, err := Prepare(r, terms)
	if err != nil {
		return nil, param.At(err, "rule")
	}
	defer func() {
		if cause := recover(); cause != nil {
			flags, err = nil, fmt.Errorf("rule %q failed in round %d: %v", r.Name(), audits[len(flags)].T, cause)
		}
	}()
	ready = fresh.Copy(ready, new(fresh.Resets))
	for look, a := range audits {
		a.Look, a.Looks = look, len(audits)
		flags = append(flags, ready.Flag(a))
	}
	return flags, nil
}

func (a Audit) check(terms env.Terms) error {
	share := func(x float64) bool { return x >= 0 && x <= 1 }
	switch {
	case !share(a.Reported) || !share(a.Reference) || !share(a.Epsilon):
		return fmt.Errorf("report %v, reference %v and epsilon %v must each lie in [0, 1]",
			a.Reported, a.Reference, a.Epsilon)
	case a.N < 1 || a.ReferenceN < 0:
		return fmt.Errorf("n must be at least 1 and the reference's n at least 0, not %d and %d", a.N, a.ReferenceN)
	}
	return cmp.Or(a.honestError().Check(), terms.CheckRound(a.T))
}
