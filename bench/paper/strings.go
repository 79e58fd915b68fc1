package paper

// String returns [Claim.Table] as text.
func (c Claim) String() string { return c.Table().String() }
