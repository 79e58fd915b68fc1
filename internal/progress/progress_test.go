package progress

import (
	"fmt"
	"slices"
	"testing"
	"testing/synctest"
	"time"
)

type recorder []string

func (r *recorder) Update(label string, done, total int64) {
	*r = append(*r, fmt.Sprintf("%s %d/%d", label, done, total))
}

func (r *recorder) Clear() { *r = append(*r, "clear") }

func TestOnlyTheOutermostSlowTaskIsShown(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		var shown recorder
		ctx := WithDisplay(t.Context(), &shown)
		_, quick := Start(ctx, "quick", 1)
		quick.Finish()

		ctx, outer := Start(ctx, "outer", 4)
		_, inner := Start(ctx, "inner", 9)
		outer.Add(3)
		time.Sleep(quietPeriod + refreshRate/2)
		inner.Finish()
		outer.Finish()
		if want := (recorder{"outer 3/4", "clear"}); !slices.Equal(shown, want) {
			t.Errorf("shown %q, want %q", shown, want)
		}
	})
}
