package draws

import (
	"cmp"
	"math/rand/v2"
	"slices"
	"strconv"
	"strings"
)

// Lottery is one firm's randomness. Each round has a stream of its own, so that
// what a policy drew before has no bearing on what it draws now.
type Lottery struct {
	signer Signer
	firm   string
	// Used says that something has been drawn.
	Used bool
}

// Lottery returns the draws of a firm, whatever the case and spacing of its name.
func (s Signer) Lottery(firm string) *Lottery {
	return &Lottery{signer: s, firm: strings.ToLower(strings.Join(strings.Fields(firm), " "))}
}

// Source is the stream of round t.
func (l *Lottery) Source(t int) rand.Source { return l.stream("round", strconv.Itoa(t)) }

// Sample takes the rounds with the k lowest tickets.
func (l *Lottery) Sample(k, horizon int, seed uint64) []int {
	source := l.stream("sample", strconv.Itoa(k), strconv.FormatUint(seed, 10))
	rounds, tickets := make([]int, horizon), make([]uint64, horizon)
	for t := range rounds {
		rounds[t], tickets[t] = t, source.Uint64()
	}
	slices.SortStableFunc(rounds, func(a, b int) int { return cmp.Compare(tickets[a], tickets[b]) })
	return rounds[:k]
}

func (l *Lottery) stream(purpose ...string) rand.Source {
	var cipher *rand.ChaCha8
	return sourceFunc(func() uint64 {
		if cipher == nil {
			l.Used = true
			cipher = rand.NewChaCha8(l.signer.Sign(append([]string{"auditgame draws 1", l.firm}, purpose...)...))
		}
		return cipher.Uint64()
	})
}

type sourceFunc func() uint64

func (next sourceFunc) Uint64() uint64 { return next() }
