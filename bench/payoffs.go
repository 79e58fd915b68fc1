package bench

// Payoffs are what each side gains and loses. They are the user's assumptions.
type Payoffs struct {
	Remediation bool `param:"remediation" omit:"zero" doc:"the firm is honest after its first flag"`
}

// Budget is what a designed policy may spend.
type Budget struct {
	Audits float64 `param:"audits" range:"(0,)" doc:"mean audits of an honest firm"`
}
