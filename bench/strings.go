package bench

// Every result prints as its table.

// String returns [WorstCases.Table] as text.
func (w *WorstCases) String() string { return w.Table().String() }

// String returns [Calibration.Table] as text.
func (c *Calibration) String() string { return c.Table().String() }

// String returns [Commitment.Table] as text.
func (c *Commitment) String() string { return c.Table().String() }

// String returns [Standings.Table] as text.
func (s *Standings) String() string { return s.Table().String() }

// String returns [PricedGame.Table] as text.
func (g *PricedGame) String() string { return g.Table().String() }

// String returns [PopulationAttack.Table] as text.
func (a *PopulationAttack) String() string { return a.Table().String() }

// String returns [PopulationResult.Table] as text.
func (r *PopulationResult) String() string { return r.Table().String() }

// String returns [Result.Table] as text.
func (r *Result) String() string { return r.Table().String() }

// String returns [Trial.Table] as text.
func (t *Trial) String() string { return t.Table().String() }
