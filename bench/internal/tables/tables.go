// Package tables makes the frames of results.
package tables

import "github.com/auditgame/auditgame/frames"

// Of shows the fault of a value that a caller has put together wrongly, since a Table method has
// no error to return.
func Of(columns ...frames.Column) *frames.Frame {
	f, err := frames.New(columns...)
	if err != nil {
		return new(frames.Frame).WithNotes(err.Error())
	}
	return f
}
