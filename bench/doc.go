// Package bench runs experiments: every probe of a [Config] against every policy,
// over many seeds. Results come back as frames and gonum/plot figures.
//
//	res, err := bench.Run(ctx, bench.Default().WithProbes(probe.Drift{Delta: 0.03}))
//
// Every cell sees the same truth for a seed, so differences between cells are
// paired. The same config gives the same digits at any number of workers.
//
// Files and tables call a probe a strategy, as the paper's configs do.
package bench
