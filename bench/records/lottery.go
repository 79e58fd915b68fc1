package records

import (
	"cmp"
	"math/rand/v2"
	"slices"
	"strconv"
	"strings"
)

// lottery is one firm's randomness. Each round has a stream of its own, so that
// what a policy drew before has no bearing on what it draws now.
type lottery struct {
	key  Key
	firm string
	used bool
}

// newLottery ignores case and spacing, since a file may spell one firm in several ways
// and the order of its rows then decides which becomes the name.
func newLottery(key Key, firm string) *lottery {
	return &lottery{key: key, firm: strings.ToLower(strings.Join(strings.Fields(firm), " "))}
}

func (l *lottery) Source(t int) rand.Source { return l.stream("round", strconv.Itoa(t)) }

// Sample takes the rounds with the k lowest tickets.
func (l *lottery) Sample(k, horizon int, seed uint64) []int {
	source := l.stream("sample", strconv.Itoa(k), strconv.FormatUint(seed, 10))
	rounds, tickets := make([]int, horizon), make([]uint64, horizon)
	for t := range rounds {
		rounds[t], tickets[t] = t, source.Uint64()
	}
	slices.SortStableFunc(rounds, func(a, b int) int { return cmp.Compare(tickets[a], tickets[b]) })
	return rounds[:k]
}

func (l *lottery) stream(purpose ...string) rand.Source {
	var cipher *rand.ChaCha8
	return sourceFunc(func() uint64 {
		if cipher == nil {
			l.used = true
			cipher = rand.NewChaCha8(l.key.signFields(append([]string{"auditgame draws 1", l.firm}, purpose...)...))
		}
		return cipher.Uint64()
	})
}

type sourceFunc func() uint64

func (next sourceFunc) Uint64() uint64 { return next() }
