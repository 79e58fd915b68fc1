package engine

import (
	"cmp"
	"context"
	"runtime"
	"sync"
	"sync/atomic"

	"github.com/auditgame/auditgame/bench/internal/stats/rng"
	"github.com/auditgame/auditgame/internal/progress"
)

// Seeds are List, or else Count seeds from First on.
type Seeds struct {
	First uint64
	Count int
	List  []uint64
}

// Len returns the number of seeds.
func (s Seeds) Len() int {
	if s.List != nil {
		return len(s.List)
	}
	return s.Count
}

// At returns seed number i.
func (s Seeds) At(i int) uint64 {
	if s.List != nil {
		return s.List[i]
	}
	return s.First + uint64(i)
}

// Options adjust a Run.
type Options struct {
	Workers int // 0 means one for each processor
	// Derive, if set, turns the outcomes of a seed into the Derived values that are
	// averaged in their place. Workers call it at the same time.
	Derive  func(outcomes, derived []float64)
	Derived int
}

// Run plays at least one seed and returns the estimate of each value: by default
// Width for each cell. Blocks of seeds are merged in order, so neither the
// estimates nor which error is returned depend on the number of workers.
func (r *Ready) Run(ctx context.Context, seeds Seeds, opts Options) ([]Estimate, error) {
	if err := ctx.Err(); err != nil {
		return nil, err
	}
	if err := r.CheckRepeatable(seeds); err != nil {
		return nil, err
	}
	if opts.Derive == nil {
		opts.Derived = r.Cells() * Width
	}
	_, task := progress.Start(ctx, "seeds", int64(seeds.Len()))
	defer task.Finish()

	const mostPerBlock, fewestBlocks = 1024, 16
	run := &run{Ready: r, Options: opts, seeds: seeds, task: task, finished: map[int]block{}}
	run.size = min(max(seeds.Len()/fewestBlocks, 1), mostPerBlock)
	if run.size > rng.Lanes {
		run.size -= run.size % rng.Lanes
	}
	run.blocks = (seeds.Len() + run.size - 1) / run.size
	run.total.columns = make([]column, opts.Derived)
	defer context.AfterFunc(ctx, func() { run.stop.Store(true) })()

	// More workers than processors would only cost memory.
	workers := min(cmp.Or(opts.Workers, runtime.GOMAXPROCS(0)), run.blocks, 4*runtime.NumCPU())
	run.spare = make(chan *blockSums, 4*workers)
	for range cap(run.spare) {
		run.spare <- nil
	}
	var group sync.WaitGroup
	for range workers {
		group.Go(run.work)
	}
	group.Wait()
	if err := cmp.Or(ctx.Err(), run.err); err != nil {
		return nil, err
	}
	return run.total.estimates(), nil
}

type run struct {
	*Ready
	Options
	seeds        Seeds
	size, blocks int
	task         *progress.Task
	// spare bounds how far workers can get ahead of the merge, and so memory.
	spare chan *blockSums
	next  atomic.Int64
	stop  atomic.Bool

	mu       sync.Mutex
	finished map[int]block
	merged   int
	total    moments
	err      error
}

type block struct {
	sums *blockSums
	err  error
}

func (r *run) work() {
	player, seeds := r.newPlayer(min(r.laneCount(), r.size)), make([]uint64, 0, r.size)
	sum := player.summer(r.Options)
	for {
		sums := <-r.spare
		index := int(r.next.Add(1)) - 1
		if index >= r.blocks || r.stop.Load() {
			r.spare <- sums
			return
		}
		if sums == nil {
			sums = newBlockSums(r.Derived)
		}
		sums.count, seeds = 0, seeds[:0]
		for i := index * r.size; i < min((index+1)*r.size, r.seeds.Len()); i++ {
			seeds = append(seeds, r.seeds.At(i))
		}
		var err error
		for rest := seeds; len(rest) > 0 && err == nil && !r.stop.Load(); rest = seeds[sums.count:] {
			batch := rest[:min(len(rest), player.lanes)]
			err = sum(batch, sums)
			sums.count += len(batch)
			r.task.Add(int64(len(batch)))
		}
		r.finish(index, block{sums, err})
		if err != nil {
			return
		}
	}
}

// summer returns the function that plays a batch of seeds and adds it to sums.
func (p *Player) summer(opts Options) func(batch []uint64, sums *blockSums) error {
	if opts.Derive == nil {
		return func(batch []uint64, sums *blockSums) error {
			return p.playBatch(batch, func(cell int, _ *auditor, _ *seat) {
				for m := range p.outcomes {
					sums.add(cell*Width+m, p.outcomes[m][:len(batch)])
				}
			})
		}
	}
	derived, columns := make([]float64, opts.Derived), make([]float64, opts.Derived*p.lanes)
	return func(batch []uint64, sums *blockSums) error {
		lane := 0
		err := p.Play(batch, func(_ uint64, outcomes []float64) bool {
			opts.Derive(outcomes, derived)
			for i, x := range derived {
				columns[i*p.lanes+lane] = x
			}
			lane++
			return true
		})
		for i := range derived {
			sums.add(i, columns[i*p.lanes:][:len(batch)])
		}
		return err
	}
}

// finish merges every block whose turn has come.
func (r *run) finish(index int, done block) {
	r.mu.Lock()
	defer r.mu.Unlock()
	r.finished[index] = done
	for b, ok := r.finished[r.merged]; ok; b, ok = r.finished[r.merged] {
		delete(r.finished, r.merged)
		r.merged++
		if r.err = cmp.Or(r.err, b.err); r.err == nil {
			r.total.merge(b.sums)
		} else {
			r.stop.Store(true)
		}
		r.spare <- b.sums
	}
}
