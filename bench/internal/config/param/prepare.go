package param

import (
	"errors"
	"fmt"
	"reflect"
	"strings"
)

// Prepare readies a bare part for a game with the given terms: it fills in
// defaults, checks ranges, and calls the part's Check and Prepare if it has them.
// A fault is placed under "params".
func Prepare[T Part, Terms any](part T, terms Terms) (ready T, err error) {
	c := CatalogOf[T]()
	if Missing(part) {
		return ready, fmt.Errorf("no %s is given", c.kind)
	}
	defer func() {
		if cause := recover(); cause != nil {
			err = fmt.Errorf("the %s panicked while being prepared: %v", c.kind, cause)
		}
	}()
	part = Complete(part)
	err = Check(part)
	if checker, ok := any(part).(interface{ Check(Terms) error }); ok && err == nil {
		err = checker.Check(terms)
	}
	if preparer, ok := any(part).(interface{ Prepare(Terms) (T, error) }); ok && err == nil {
		return playing(part, preparer, terms)
	}
	return part, At(err, "params")
}

// playing returns what plays in place of a part that has a Prepare.
func playing[T Part, Terms any](part T, preparer interface{ Prepare(Terms) (T, error) }, terms Terms) (T, error) {
	ready, err := preparer.Prepare(terms)
	switch {
	case err != nil:
		return ready, At(err, "params")
	case Missing(ready):
		return ready, fmt.Errorf("Prepare returned no %s", CatalogOf[T]().kind)
	case overrides(reflect.TypeOf(part)):
		return withEmbedded(reflect.ValueOf(part), reflect.ValueOf(ready)).Interface().(T), nil
	}
	return ready, nil
}

// Named returns a registered part with params in place of its defaults.
func Named[T Part](name string, params map[string]any) (T, error) {
	c := CatalogOf[T]()
	part, err := c.New(name, params)
	if fault, ok := err.(*Error); ok { //nolint:errorlint // New returns it bare.
		if err = fault.Err; len(fault.Path) > 1 {
			err = fmt.Errorf("%s %s: %w", c.kind, name, &Error{fault.Path[1:], fault.Err})
		}
	}
	typed, _ := part.(T)
	return typed, err
}

// CheckFunction checks a part that is made of a function with one parameter.
func CheckFunction(parameter string, given bool) error {
	if strings.TrimSpace(parameter) == "" || strings.Contains(parameter, ".") {
		return fmt.Errorf("its parameter needs a name without a dot, such as \"delta\", not %q", parameter)
	}
	if !given {
		return errors.New("no function is given")
	}
	return nil
}
