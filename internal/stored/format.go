// Package stored writes results as JSON that every later release can open.
//
// A file is an object with the keys "format" and "schema_version", and a type's
// [Fields]. Keys that a reader does not know are passed over, and a key that is added
// after a release is [Optional], so neither needs a new version.
package stored

import (
	"bytes"
	"encoding/json"
	"errors"
	"fmt"
)

// Version is the schema_version of every format.
const Version = 1

// Header says what a file holds.
type Header struct {
	Format  string `json:"format"`
	Version int    `json:"schema_version"`
}

// Check refuses another format, and a version that this release cannot read.
func (h Header) Check(format string) error {
	switch {
	case h.Format != format:
		return fmt.Errorf("it has the format %q, where %q is needed", h.Format, format)
	case h.Version > Version:
		return fmt.Errorf("it has schema_version %d, and this auditgame reads up to %d; open it with a newer release",
			h.Version, Version)
	case h.Version < 1:
		return errors.New("it has no valid schema_version")
	}
	return nil
}

// Format is how one type of result is stored.
type Format[T any] struct {
	Name   string
	Fields func(*T) Fields
	// Finish, unless it is nil, checks and completes a value whose fields have been read.
	Finish func(*T) error
}

// Marshal returns the value as JSON.
func (f Format[T]) Marshal(value *T) ([]byte, error) {
	if value == nil {
		return nil, fmt.Errorf("there is no result to store as %s", f.Name)
	}
	fields := f.Fields(value)
	fields["format"], fields["schema_version"] = f.Name, Version
	return fields.MarshalJSON()
}

// Unmarshal sets the value to what Marshal returned. It leaves it as it was if it fails.
func (f Format[T]) Unmarshal(data []byte, value *T) error {
	var file object
	var header Header
	err := json.Unmarshal(data, &file)
	if err == nil {
		err = Fields{"format": Optional(&header.Format), "schema_version": Optional(&header.Version)}.read(file)
	}
	if err != nil {
		return fmt.Errorf("this is not in the format %q: %w", f.Name, WithLine(data, err))
	}
	if err := header.Check(f.Name); err != nil {
		return err
	}
	var read T
	err = f.Fields(&read).read(file)
	if err == nil && f.Finish != nil {
		err = f.Finish(&read)
	}
	if err != nil {
		return fmt.Errorf("this stored result is damaged: %w", err)
	}
	*value = read
	return nil
}

// WithLine adds the line to an error in the syntax of data.
func WithLine(data []byte, err error) error {
	syntax, ok := errors.AsType[*json.SyntaxError](err)
	if !ok {
		return err
	}
	line := 1 + bytes.Count(data[:min(int(syntax.Offset), len(data))], []byte("\n"))
	return fmt.Errorf("line %d: %w", line, err)
}
