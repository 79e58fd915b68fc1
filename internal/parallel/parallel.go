// Package parallel runs independent jobs side by side.
package parallel

import (
	"cmp"
	"runtime"
	"sync"
	"sync/atomic"
)

// Each calls job with 0 to count - 1, on so many workers or for 0 one for each
// processor. After a failure it starts no more, and returns the error of the
// lowest index, which does not depend on the workers.
func Each(count, workers int, job func(i int) error) error {
	errs := make([]error, count)
	var next atomic.Int64
	var group sync.WaitGroup
	for range min(cmp.Or(workers, runtime.GOMAXPROCS(0)), runtime.NumCPU(), count) {
		group.Go(func() {
			for i := int(next.Add(1)) - 1; i < count; i = int(next.Add(1)) - 1 {
				errs[i] = job(i)
				if errs[i] != nil {
					next.Store(int64(count))
				}
			}
		})
	}
	group.Wait()
	return cmp.Or(errs...)
}
