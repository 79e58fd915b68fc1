package testkit

import (
	"bytes"
	"encoding/json"
	"testing"

	"github.com/google/go-cmp/cmp"
)

// SameJSON holds two documents to the same keys and digits, in any order and spacing.
func SameJSON(t testing.TB, got, want []byte) {
	t.Helper()
	parse := func(data []byte) (value any) {
		decoder := json.NewDecoder(bytes.NewReader(data))
		decoder.UseNumber()
		if err := decoder.Decode(&value); err != nil {
			t.Fatal(err)
		}
		return value
	}
	if diff := cmp.Diff(parse(want), parse(got)); diff != "" {
		t.Error(diff)
	}
}
