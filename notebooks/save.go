package notebooks

import (
	"bytes"
	"encoding"
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"reflect"
	"strings"

	"github.com/auditgame/auditgame/frames"
	"github.com/auditgame/auditgame/internal/atomicfile"
	"github.com/auditgame/auditgame/internal/incell"
)

// Save writes a frame, a result, worst cases, a design or findings to a .json
// file, whole, so that [Open] can read it in any later session. It creates the
// folder if needed, and a failure leaves an earlier file as it was. In a cell, a
// failure is printed as well as returned.
func Save(path string, value encoding.BinaryMarshaler) (err error) {
	defer incell.ReportUnsaved(&err)
	if !strings.EqualFold(filepath.Ext(path), ".json") {
		return fmt.Errorf("cannot save as %q: end the name in .json; for other formats, call a table's own Save", path)
	}
	if isNil(value) {
		return fmt.Errorf("cannot save %s: %w", path, errNil)
	}
	if borrowsMarshaler(reflect.TypeOf(value)) {
		return fmt.Errorf("cannot save %s: only the embedded field of %T would be stored; save that alone", path, value)
	}
	data, err := value.MarshalBinary()
	if err != nil {
		return fmt.Errorf("cannot save %s: %w", path, err)
	}
	return writeFile(path, data)
}

// Open reads a file that [Save] wrote. Name the type that was saved:
//
//	result := notebooks.Must(notebooks.Open[*bench.Result]("results/sweep.json"))
func Open[T encoding.BinaryUnmarshaler](path string) (T, error) {
	var none T
	kind := reflect.TypeFor[T]()
	if kind.Kind() != reflect.Pointer {
		return none, fmt.Errorf("cannot open %s as %v: name a pointer type, such as *frames.Frame", path, kind)
	}
	if borrowsMarshaler(kind) {
		return none, fmt.Errorf("cannot open %s as %v: name the type of its embedded field", path, kind)
	}
	data, err := os.ReadFile(path)
	if err != nil {
		return none, err
	}
	value := reflect.New(kind.Elem()).Interface().(T)
	err = value.UnmarshalBinary(data)
	if err == nil {
		return value, nil
	}
	isObject := bytes.HasPrefix(bytes.TrimSpace(data), []byte("{"))
	if !isObject && kind == reflect.TypeFor[*frames.Frame]() {
		err = errPlainTable
	}
	return none, fmt.Errorf("cannot open %s as %v: %w", path, kind, err)
}

var errPlainTable = errors.New("notebooks.Save did not write it (a table's own Save is for other programs); " +
	"read a CSV file with frames.ReadFile")

var errNil = errors.New("it is nil")

func isNil(item any) bool {
	value := reflect.ValueOf(item)
	return item == nil || value.Kind() == reflect.Pointer && value.IsNil()
}

func writeFile(path string, data []byte) error {
	return atomicfile.Write(path, func(w io.Writer) error {
		_, err := w.Write(data)
		return err
	})
}
