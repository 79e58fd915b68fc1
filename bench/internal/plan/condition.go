package plan

import (
	"fmt"
	"math"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/auditgame/auditgame/bench/env"
	"github.com/auditgame/auditgame/internal/lists"
	"github.com/auditgame/auditgame/internal/suggest"
)

// Relation is how a fact must compare with a value.
type Relation int

// The relations.
const (
	AtMost Relation = iota
	Above
	Equal
	AtLeast
	Below
)

var signs = []string{AtMost: "<=", Above: ">", Equal: "=", AtLeast: ">=", Below: "<"}

// Clause compares one fact with a value.
type Clause struct {
	Fact     Fact
	Relation Relation
	Value    float64
}

func (c Clause) holds(x float64) bool {
	switch c.Relation {
	case AtMost:
		return x <= c.Value
	case Above:
		return x > c.Value
	case Equal:
		return x == c.Value
	case AtLeast:
		return x >= c.Value
	}
	return x < c.Value
}

// Condition holds when all of its clauses do.
type Condition []Clause

// If returns a condition of one clause.
func If(f Fact, r Relation, value float64) Condition { return Condition{{f, r, value}} }

// And returns c with one more clause, which must be at least as tight as those of
// c that it replaces: one with the same fact and relation, or for Equal any on the fact.
func (c Condition) And(f Fact, r Relation, value float64) Condition {
	kept := slices.DeleteFunc(slices.Clone(c), func(old Clause) bool {
		return old.Fact == f && (old.Relation == r || r == Equal)
	})
	kept = append(kept, Clause{f, r, value})
	slices.SortStableFunc(kept, func(a, b Clause) int { return int(a.Fact - b.Fact) })
	return kept
}

// Tidy returns c with its limits on whole facts in their plainest form.
func (c Condition) Tidy() (tidy Condition) {
	for _, clause := range c {
		if clause.Fact.Whole() && clause.Relation == Above {
			clause = Clause{clause.Fact, AtLeast, math.Floor(clause.Value) + 1}
		}
		least, most := clause.Fact.ends()
		if clause.Relation == AtMost && clause.Value == least || clause.Relation == AtLeast && clause.Value == most {
			clause.Relation = Equal
		}
		last := len(tidy) - 1
		if last >= 0 && clause.Fact.Whole() && tidy[last].Fact == clause.Fact && tidy[last].Value == clause.Value &&
			tidy[last].holds(clause.Value) && clause.holds(clause.Value) && tidy[last].Relation != clause.Relation {
			tidy[last].Relation = Equal
			continue
		}
		tidy = append(tidy, clause)
	}
	return tidy
}

// Mirror turns a condition on real values into one on the game as it is played, and back.
func (c Condition) Mirror(better env.Better) Condition {
	if better != env.Lower {
		return c
	}
	opposite := []Relation{AtMost: AtLeast, Above: Below, Equal: Equal, AtLeast: AtMost, Below: Above}
	return lists.Map(c, func(clause Clause) Clause {
		if clause.Fact != Truth && clause.Fact != Start {
			return clause
		}
		const scale = 1e12 // so that 1 - 0.7 reads 0.3
		return Clause{clause.Fact, opposite[clause.Relation], math.Round(better.Mirror(clause.Value)*scale) / scale}
	})
}

// Holds reports whether s meets c.
func (c Condition) Holds(s *Situation) bool {
	for _, clause := range c {
		if !clause.holds(s[clause.Fact]) {
			return false
		}
	}
	return true
}

// Allows reports whether c could hold while a fact has the given value.
func (c Condition) Allows(f Fact, value float64) bool {
	return !slices.ContainsFunc(c, func(clause Clause) bool { return clause.Fact == f && !clause.holds(value) })
}

// Uses reports whether c goes by any of the facts.
func (c Condition) Uses(facts ...Fact) bool {
	return slices.ContainsFunc(c, func(clause Clause) bool { return slices.Contains(facts, clause.Fact) })
}

// String returns c as [Parse] reads it.
func (c Condition) String() string {
	texts := make([]string, len(c))
	for i, clause := range c {
		value := strconv.FormatFloat(clause.Value, 'f', -1, 64)
		texts[i] = factNames[clause.Fact] + " " + signs[clause.Relation] + " " + value
	}
	return strings.Join(texts, " and ")
}

var clausePattern = regexp.MustCompile(`^\s*(\w+)\s*(<=|>=|<|>|=)\s*(\S+)\s*$`)

// Parse reads a condition such as "audits >= 4 and round < 9". An empty one always holds.
func Parse(text string) (Condition, error) {
	if strings.TrimSpace(text) == "" {
		return nil, nil
	}
	var c Condition
	for part := range strings.SplitSeq(text, " and ") {
		words := clausePattern.FindStringSubmatch(part)
		if words == nil {
			return nil, fmt.Errorf(`%.60q is not a comparison such as "audits >= 4"; join several with "and"`, part)
		}
		fact := slices.Index(factNames[:], words[1])
		if fact < 0 {
			return nil, suggest.Unknown("fact", words[1], factNames[:])
		}
		value, err := strconv.ParseFloat(words[3], 64)
		if err != nil || math.IsNaN(value) {
			return nil, fmt.Errorf("%.60q is not a number", words[3])
		}
		c = append(c, Clause{Fact(fact), Relation(slices.Index(signs, words[2])), value})
	}
	return c, nil
}
