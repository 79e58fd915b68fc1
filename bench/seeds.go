package bench

import (
	"errors"
	"fmt"
	"math"

	"github.com/auditgame/auditgame/bench/internal/config/param"
	"github.com/auditgame/auditgame/bench/internal/engine"
)

// Seeds are those in List if it is not nil, and otherwise Count seeds from First on.
type Seeds struct {
	First uint64 `param:"first" doc:"the first seed"`
	Count int    `param:"count" doc:"how many seeds"`
	List  []uint64
}

const maxSeeds = 2_000_000_000

// Len returns the number of seeds.
func (s Seeds) Len() int { return engine.Seeds(s).Len() }

func (s Seeds) check() error {
	if n := s.Len(); n < 1 || n > maxSeeds {
		return fmt.Errorf("there must be at least 1 and at most %d, not %d", maxSeeds, n)
	}
	if s.List == nil && s.First > math.MaxUint64-uint64(s.Count-1) {
		return errors.New("the last seed does not fit in 64 bits")
	}
	seen := make(map[uint64]bool, len(s.List))
	for i, seed := range s.List {
		if seen[seed] {
			return param.At(fmt.Errorf("seed %d is listed twice, which would understate the standard errors", seed), i)
		}
		seen[seed] = true
	}
	return nil
}

func init() {
	param.Use[Seeds](param.Codec{Decode: decodeSeeds, Encode: encodeSeeds, Schema: func(defs *param.Map) param.Map {
		whole := func(least int) param.Map { return param.Map{}.With("type", "integer").With("minimum", least) }
		list := param.Map{}.With("type", "array").With("items", whole(0)).With("minItems", 1).With("uniqueItems", true)
		return param.Map{}.With("anyOf", []any{whole(1), list, param.StructSchema(Seeds{Count: 30}, defs)})
	}})
}

func decodeSeeds(tree any) (any, error) {
	var s Seeds
	var err error
	switch tree.(type) {
	case []any:
		err = param.Decode(tree, &s.List)
	case param.Map:
		s.Count = Default().Seeds.Count
		err = param.DecodeFields(tree, &s)
	default:
		err = param.Decode(tree, &s.Count)
	}
	return s, err
}

func encodeSeeds(value any) any {
	switch s := value.(Seeds); {
	case s.List != nil:
		return param.Encode(s.List)
	case s.First == 0:
		return s.Count
	}
	return param.EncodeFields(value)
}
