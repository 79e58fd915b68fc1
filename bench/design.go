package bench

// Budget is what a designed policy may spend.
type Budget struct {
	Audits float64 `param:"audits" range:"(0,)" doc:"mean audits of an honest firm"`
}
