package env

import (
	"errors"
	"fmt"

	"github.com/auditgame/auditgame/bench/internal/config/param"
)

func init() {
	param.Use[[]Metric](param.Codec{Decode: decodeMetrics, Schema: func(defs *param.Map) param.Map {
		count := param.Map{}.With("type", "integer").With("minimum", 1).With("maximum", maxMetrics)
		list := param.Map{}.With("type", "array").With("items", param.StructSchema(Metric{}, defs))
		return param.Map{}.With("anyOf", []any{count, list})
	}})
	param.Use[func(Step) float64](param.Codec{
		Encode: func(any) any { return "code" },
		Decode: func(any) (any, error) {
			return nil, errors.New("is a Go function, which a config cannot hold; set Env.Path in Go, or use replay")
		},
		Schema: func(*param.Map) param.Map { return param.Map{}.With("not", param.Map{}) },
	})
}

// decodeMetrics reads a count or a list.
func decodeMetrics(tree any) (any, error) {
	list, isList := tree.([]any)
	if !isList {
		var count int
		if err := param.Decode(tree, &count); err != nil {
			return nil, err
		}
		if count < 1 || count > maxMetrics {
			return nil, fmt.Errorf("must be at least 1 and at most %d, not %d", maxMetrics, count)
		}
		return make([]Metric, count), nil
	}
	metrics := make([]Metric, len(list))
	for i, item := range list {
		if err := param.Decode(item, &metrics[i]); err != nil {
			return nil, param.At(err, i)
		}
	}
	return metrics, nil
}
