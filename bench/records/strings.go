package records

// Every result prints as its table.

// String returns [Findings.Table] as text.
func (f *Findings) String() string { return f.Table().String() }

// String returns [Fitted.Table] as text.
func (e *Fitted) String() string { return e.Table().String() }

// String returns [Fits.Table] as text.
func (f *Fits) String() string { return f.Table().String() }

// String returns [Selection.Table] as text.
func (s *Selection) String() string { return s.Table().String() }

// String returns [Panel.Table] as text.
func (p *Panel) String() string { return p.Table().String() }

// String returns [Screening.Table] as text.
func (s *Screening) String() string { return s.Table().String() }

// String returns [Series.Table] as text.
func (s *Series) String() string { return s.Table().String() }

// String returns [Verification.Table] as text.
func (v *Verification) String() string { return v.Table().String() }

// String returns [History.Table] as text.
func (h *History) String() string { return h.Table().String() }

// String returns [Groups.Table] as text.
func (g *Groups[T]) String() string { return g.Table().String() }

// String says what the documents are; each page is too long to print.
func (*Documents) String() string { return "[pages: a report, and the evidence on each firm]" }
