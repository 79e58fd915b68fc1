package cell_test

import (
	"fmt"
	"strings"
	"testing"
)

func TestTrapsGetAHint(t *testing.T) {
	t.Setenv("GOPROXY", "off")
	s, _ := newSession(t)
	for _, c := range [][2]string{
		{"var huge = notebooks.Must(bench.Run(context.Background(), bench.Default()))", "Every later cell will run bench.Run again"},
		{"%rm huge\nvar count = 0\n%%\ncount = 3", "The new value of count ends with this cell"},
		{"%%\ncfg := bench.Default()\n_ = cfg", ""},
		{"%%\nfmt.Println(cfg)", "notebooks.Kept[bench.Config]"},
		{"%%\nfmt.Println('policy')", "double quotes"},
		{"%%\nbench.Default()\n.WithSeeds(1)", "put the dot at the end"},
		{"%%\nfmt.Println(gota.DataFrame(1))", "setup --gota"},
	} {
		text, err := s.Text(t.Context(), c[0])
		if got := fmt.Sprint(text, err); !strings.Contains(got, c[1]) {
			t.Errorf("%s\ngave %s, want %q in it", c[0], got, c[1])
		}
	}
}
