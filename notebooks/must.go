package notebooks

import "github.com/auditgame/auditgame/internal/incell"

// Must takes both results of a call and returns the first:
//
//	result := notebooks.Must(bench.Run(context.Background(), config))
//
// If the call failed, the cell stops with the message and the cell's line.
// Outside a notebook, Must panics with the error.
func Must[T any](value T, err error) T {
	stopOn(err)
	return value
}

func stopOn(err error) {
	if err == nil {
		return
	}
	if incell.Running() {
		incell.Fail(err)
	}
	panic(err)
}
