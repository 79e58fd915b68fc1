package plotting_test

import (
	"bytes"
	"os/exec"
	"testing"

	"github.com/auditgame/auditgame/internal/testkit"
	"github.com/auditgame/auditgame/plotting"
)

func TestAPDFHasItsTextAndTheSameBytes(t *testing.T) {
	_, err := exec.LookPath("pdftotext")
	testkit.Need(t, err)
	write := func() []byte {
		figure := plotting.NewFigure(plotting.New("AVATAR (Wald)", "Drift δ ≥ 0.05", "Türkiye"))
		figure.Title, figure.Caption = "In bold", "A caption"
		var pdf bytes.Buffer
		if err := figure.WritePDF(&pdf); err != nil {
			t.Fatal(err)
		}
		return pdf.Bytes()
	}
	if !bytes.Equal(write(), write()) {
		t.Error("two runs differ")
	}
	extract := exec.Command("pdftotext", "-", "-")
	extract.Stdin = bytes.NewReader(write())
	text, err := extract.Output()
	for _, want := range []string{"AVATAR (Wald)", "Drift δ ≥ 0.05", "Türkiye", "In bold", "A caption"} {
		if err != nil || !bytes.Contains(text, []byte(want)) {
			t.Errorf("no %q in %q; %v", want, text, err)
		}
	}
}
