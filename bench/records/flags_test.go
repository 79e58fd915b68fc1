package records_test

import "github.com/auditgame/auditgame/internal/option"

// These tests quote messages as the command prints them. Package notebooks tests the Go names.
func init() { option.UseFlags() }
