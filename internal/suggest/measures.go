package suggest

// Measures are the columns that a summary of a run holds only if it was asked for them, each with
// the way to ask. Package bench fills this in, as package frames cannot import it.
var Measures = map[string]string{}
