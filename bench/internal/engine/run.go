package engine

import (
	"cmp"
	"context"
	"runtime"
	"slices"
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

// appendRange appends up to count seeds, from number first on.
func (s Seeds) appendRange(to []uint64, first, count int) []uint64 {
	for i := first; i < min(first+count, s.Len()); i++ {
		to = append(to, s.At(i))
	}
	return to
}

// Options adjust a Run.
type Options struct {
	Workers int // 0 means one for each processor
	// Formulas add measures to each pair, after the first Width.
	Formulas []Formula
	// Derive, if set, turns the outcomes of a seed into the Derived values that are
	// averaged in their place. Workers call it at the same time.
	Derive  func(outcomes, derived []float64)
	Derived int
}

// Run plays at least one seed and returns the estimate of each value: by default
// each measure of each pair. Blocks of seeds are merged in order, so neither the
// estimates nor which error is returned depend on the number of workers.
func (r *Ready) Run(ctx context.Context, seeds Seeds, opts Options) ([]Estimate, error) {
	if err := ctx.Err(); err != nil {
		return nil, err
	}
	if err := r.CheckRepeatable(seeds); err != nil {
		return nil, err
	}
	if opts.Derive == nil {
		opts.Derived = r.Pairs() * (Width + len(opts.Formulas))
	}
	_, task := progress.Start(ctx, "seeds", int64(seeds.Len()))
	defer task.Finish()

	run := &run{Ready: r, Options: opts, seeds: seeds, task: task, finished: map[int]block{}}
	run.size = blockSize(seeds.Len())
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

// blockSize depends on the number of seeds alone, as the last digits of the estimates depend on it.
func blockSize(seeds int) int {
	const mostPerBlock, fewestBlocks = 1024, 16
	size := min(max(seeds/fewestBlocks, 1), mostPerBlock)
	if size > rng.Lanes {
		size -= size % rng.Lanes
	}
	return size
}

// run is a call of Run, as its workers share it.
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

// work plays blocks until none is left, or one fails.
func (r *run) work() {
	player := r.newPlayer(min(r.laneCount(), r.size), r.Formulas...)
	addBatch := player.addOutcomes
	if r.Derive != nil {
		addBatch = player.derivedAdder(r.Options)
	}
	seeds := make([]uint64, 0, r.size)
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
		seeds = r.seeds.appendRange(seeds[:0], index*r.size, r.size)
		sums.count = 0
		var err error
		for batch := range slices.Chunk(seeds, player.lanes) {
			err = addBatch(batch, sums)
			sums.count += len(batch)
			r.task.Add(int64(len(batch)))
			if err != nil || r.stop.Load() {
				break
			}
		}
		r.finish(index, block{sums, err})
		if err != nil {
			return
		}
	}
}

// addOutcomes plays a batch of seeds and adds its outcomes to sums.
func (p *Player) addOutcomes(batch []uint64, sums *blockSums) error {
	return p.playBatch(batch, func(pair int, _ *auditor) {
		sums.add(pair*len(p.outcomes), p.outcomes, len(batch))
	})
}

// derivedAdder returns what takes the place of addOutcomes if opts.Derive is set.
func (p *Player) derivedAdder(opts Options) func(batch []uint64, sums *blockSums) error {
	derived := make([]float64, opts.Derived)
	columns := make([]perLane, opts.Derived)
	return func(batch []uint64, sums *blockSums) error {
		lane := 0
		err := p.Play(batch, func(_ uint64, outcomes []float64) bool {
			opts.Derive(outcomes, derived)
			for i, x := range derived {
				columns[i][lane] = x
			}
			lane++
			return true
		})
		sums.add(0, columns, len(batch))
		return err
	}
}

// finish merges every block whose turn has come.
func (r *run) finish(index int, done block) {
	r.mu.Lock()
	defer r.mu.Unlock()
	r.finished[index] = done
	for {
		next, ok := r.finished[r.merged]
		if !ok {
			return
		}
		delete(r.finished, r.merged)
		r.merged++
		r.err = cmp.Or(r.err, next.err)
		if r.err == nil {
			r.total.merge(next.sums)
		} else {
			r.stop.Store(true)
		}
		r.spare <- next.sums
	}
}
