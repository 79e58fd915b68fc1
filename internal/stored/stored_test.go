package stored_test

import (
	"math"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"
	"github.com/google/go-cmp/cmp/cmpopts"
	"pgregory.net/rapid"

	"github.com/auditgame/auditgame/internal/stored"
	"github.com/auditgame/auditgame/internal/testkit"
)

type result struct {
	Gap, Added float64
	Parts      []result
}

func earlierFields(r *result) stored.Fields {
	return stored.Fields{"gap": &r.Gap, "parts": stored.List(&r.Parts, earlierFields)}
}

func laterFields(r *result) stored.Fields {
	return stored.Fields{"gap": &r.Gap, "parts": stored.List(&r.Parts, laterFields), "added": stored.Optional(&r.Added)}
}

var (
	earlier = stored.Format[result]{Name: "test", Fields: earlierFields}
	later   = stored.Format[result]{Name: "test", Fields: laterFields}
)

func pass(t rapid.TB, writer, reader stored.Format[result], value result) (opened result) {
	data, err := writer.Marshal(&value)
	if err == nil {
		err = reader.Unmarshal(data, &opened)
	}
	if err != nil {
		t.Fatal(err)
	}
	return opened
}

func TestAFileOpensBeforeAndAfterAKeyIsAdded(t *testing.T) {
	value := result{Gap: 1, Added: 2, Parts: []result{{Gap: 3, Added: 4}}}
	want := result{Gap: 1, Parts: []result{{Gap: 3}}}
	for _, got := range []result{pass(t, earlier, later, value), pass(t, later, earlier, value)} {
		if diff := cmp.Diff(want, got); diff != "" {
			t.Error(diff)
		}
	}
}

func TestEveryNumberComesBack(t *testing.T) {
	number := rapid.OneOf(rapid.Float64(), rapid.SampledFrom([]float64{0, math.NaN(), math.Inf(1), math.Inf(-1)}))
	testkit.Property(t, func(t *rapid.T) {
		value := result{Gap: number.Draw(t, "gap"), Added: number.Draw(t, "added")}
		if diff := cmp.Diff(value, pass(t, later, later, value), cmpopts.EquateNaNs()); diff != "" {
			t.Error(diff)
		}
	})
}

func TestDamageIsNamedAndChangesNothing(t *testing.T) {
	const head = `{"format":"test","schema_version":1,`
	for data, want := range map[string]string{
		"{\n,":               "line 2",
		head + `"parts":[]}`: "gap is missing",
		head + `"gap":1,"parts":[{"gap":"one"}]}`: `parts: item 0: gap: "one" is not a number`,
	} {
		value := result{Gap: 7}
		err := later.Unmarshal([]byte(data), &value)
		if err == nil || !strings.Contains(err.Error(), want) || value.Gap != 7 {
			t.Errorf("%s: got %v and %v, want %q", data, value, err, want)
		}
	}
}
