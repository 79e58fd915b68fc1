package records_test

import (
	"bytes"
	"encoding"
	"errors"
	"fmt"
	"math"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"
	"github.com/google/go-cmp/cmp/cmpopts"

	"github.com/auditgame/auditgame/bench/policy"
	"github.com/auditgame/auditgame/bench/records"
	"github.com/auditgame/auditgame/frames"
)

type storable[T any] interface {
	*T
	encoding.BinaryMarshaler
	encoding.BinaryUnmarshaler
	Table() *frames.Frame
}

// checkStorage holds a result to a round trip, and to the example that a release stored.
func checkStorage[T any, P storable[T]](t *testing.T, name string, result P, options ...cmp.Option) {
	t.Helper()
	data := must(result.MarshalBinary())
	opened := P(new(T))
	if err := opened.UnmarshalBinary(data); err != nil {
		t.Fatal(err)
	}
	options = append(options, cmpopts.EquateNaNs(), cmpopts.IgnoreUnexported(records.Fits{}))
	if diff := cmp.Diff(result, opened, options...); diff != "" {
		t.Errorf("%s: %s", name, diff)
	}
	for want, damaged := range map[string][]byte{
		"newer release":       bytes.Replace(data, []byte(`"schema_version":1`), []byte(`"schema_version":2`), 1),
		`"other.`:             bytes.Replace(data, []byte(`"auditgame.`), []byte(`"other.`), 1),
		"warnings is missing": bytes.ReplaceAll(data, []byte(`"warnings"`), []byte(`"w"`)),
		"not in the format":   data[:len(data)/2],
	} {
		err := opened.UnmarshalBinary(damaged)
		if err == nil || !strings.Contains(err.Error(), want) || !bytes.Equal(must(opened.MarshalBinary()), data) {
			t.Errorf("%s: got %v, want %q and no change", name, err, want)
		}
	}
	example := bytes.TrimSpace(must(os.ReadFile(filepath.Join("..", "..", "testdata", "v2", name+".json"))))
	if err := opened.UnmarshalBinary(example); err != nil || !bytes.Equal(must(opened.MarshalBinary()), example) {
		t.Errorf("%s: the stored example does not open whole: %v", name, err)
	}
	if opened.Table().Len() != result.Table().Len() {
		t.Errorf("%s: the stored example gives\n%s", name, opened.Table())
	}
}

func TestAStoredFitWithAPeriodMissingIsRefused(t *testing.T) {
	for name, result := range map[string]encoding.BinaryUnmarshaler{"fit": &records.Fitted{}, "fits": &records.Fits{}} {
		data := must(os.ReadFile(filepath.Join("..", "..", "testdata", "v2", name+".json")))
		err := result.UnmarshalBinary(bytes.Replace(data, []byte(`"periods":["1",`), []byte(`"periods":[`), 1))
		if err == nil || !strings.Contains(err.Error(), "2 periods for 3 values") {
			t.Errorf("%s: got %v", name, err)
		}
	}
}

func TestResultsAreStoredWhole(t *testing.T) {
	rounds := quarters(4)
	rounds[1].Audited, rounds[1].Reference, rounds[1].ReferenceN = true, 0.41, 400
	rounds[2].Reported, rounds[3].Reported = math.NaN(), 1.06
	firms := []firmRecord{firm("Åland", rounds...), {Name: "bad", Err: errors.New("line 7 is bad")}}
	cfg, key := under(policy.Periodic{}), keyOf(t, testKey)
	single := records.AuditOptions{Epsilon: 0.001, DesignEffect: 2, ExtraSD: 0.01}
	many := records.PanelOptions{Epsilon: 0.001, DesignEffect: 2, ExtraSD: new(0.01)}

	checkStorage(t, "findings", must(records.Audit(t.Context(), firms[0].Data, single)))
	checkStorage(t, "panel", must(records.AuditPanel(t.Context(),
		all(append(firms, firm("b", audited(0.4, 0.5, 900)))), many)))
	series := &records.Series{Periods: []string{"1", "2", "3"}, Values: []float64{0.1, 0.3, 0.2},
		Sizes: []float64{9, 9, 9}}
	checkStorage(t, "fit", must(records.Fit(series)).FromLatest(), cmp.AllowUnexported(records.Fitted{}))
	each := &records.Groups[records.Series]{
		Column: "firm", Notes: []string{"a note"},
		List: []records.Group[records.Series]{{Name: "a", Data: series}, {Name: "b"}},
	}
	sameText := cmp.Comparer(func(a, b error) bool { return fmt.Sprint(a) == fmt.Sprint(b) })
	checkStorage(t, "fits", must(records.FitEach(each)), cmp.AllowUnexported(records.Fitted{}), sameText)
	checkStorage(t, "selection", must(records.Next(t.Context(), all(firms), cfg, key, records.NextOptions{})))
	checkStorage(t, "verification", verify(t, firms, cfg, records.NextOptions{}))
}
