package cell_test

import (
	"testing"

	"golang.org/x/tools/txtar"
)

func TestCellsMeanWhatTheyMeanUnderGoNB(t *testing.T) {
	t.Parallel()
	observed, err := txtar.ParseFile("testdata/gonb.txtar")
	if err != nil {
		t.Fatal(err)
	}
	s, _ := newSession(t)
	var code, output string
	for _, section := range observed.Files {
		switch want := string(section.Data); section.Name {
		case "cell":
			if err != nil {
				t.Fatalf("%s\n%v", code, err)
			}
			code = want
			output, err = s.Text(t.Context(), code)
		case "prints":
			if err != nil || output != want {
				t.Fatalf("%s\ngave %q, %v; GoNB gave %q", code, output, err, want)
			}
		case "fails":
			if err == nil {
				t.Fatalf("%s\ngave %q; under GoNB it fails", code, output)
			}
			err = nil
		}
	}
}
