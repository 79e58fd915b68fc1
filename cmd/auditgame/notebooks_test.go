package main

import (
	"bytes"
	"encoding/base64"
	"encoding/json"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"

	"github.com/auditgame/auditgame/cmd/auditgame/internal/lab/cell"
	"github.com/auditgame/auditgame/cmd/auditgame/internal/lab/shipped"
	"github.com/auditgame/auditgame/internal/atomicfile"
	"github.com/auditgame/auditgame/internal/testkit"
)

type object = map[string]any

// longNotebooks search for worst cases, at a size that their stored outputs fix.
var longNotebooks = []string{"09-better-auditors.ipynb", "10-worst-case.ipynb", "12-whom-to-audit.ipynb"}

// TestOutputs runs each notebook, and fails if the file differs from the result.
func TestOutputs(t *testing.T) {
	names, err := filepath.Glob("notebooks/*.ipynb")
	if err != nil {
		t.Fatal(err)
	}
	for _, name := range names {
		if _, hasGota := shipped.Extra("gota"); !shipped.RunsByDefault(name) && !hasGota {
			continue
		}
		t.Run(filepath.Base(name), func(t *testing.T) {
			if slices.Contains(longNotebooks, filepath.Base(name)) && !*update {
				testkit.Long(t)
			}
			t.Parallel()
			committed, err := os.ReadFile(name)
			if err != nil {
				t.Fatal(err)
			}
			fresh := refresh(t, committed)
			if *update {
				if err := atomicfile.WriteAll(t.Context(), atomicfile.Bytes(name, fresh)); err != nil {
					t.Fatal(err)
				}
			} else if diff := cmp.Diff(lines(string(committed)), lines(string(fresh))); diff != "" {
				t.Errorf("stale; run: go test ./cmd/auditgame -run TestOutputs/%s -update\n(-committed +fresh):\n%.3000s", filepath.Base(name), diff)
			}
		})
	}
}

// refresh returns a notebook with new outputs and nothing that varies from run
// to run, laid out as Jupyter saves it.
func refresh(t *testing.T, notebook []byte) []byte {
	var old struct {
		Cells []struct {
			Type        string `json:"cell_type"`
			Source      any    `json:"source"`
			Attachments object `json:"attachments"`
		}
	}
	if err := json.Unmarshal(notebook, &old); err != nil {
		t.Fatal(err)
	}
	session := newSession(t)
	cells, count := []object{}, 0
	for i, c := range old.Cells {
		source := joined(c.Source)
		fresh := object{"cell_type": c.Type, "id": fmt.Sprint("cell-", i+1), "metadata": object{}, "source": lines(source)}
		if c.Attachments != nil {
			fresh["attachments"] = c.Attachments
		}
		if c.Type == "code" {
			count++
			fresh["execution_count"], fresh["outputs"] = count, runCell(t, session, count, source)
		}
		cells = append(cells, fresh)
	}
	var out bytes.Buffer
	encoder := json.NewEncoder(&out)
	encoder.SetEscapeHTML(false)
	encoder.SetIndent("", " ")
	err := encoder.Encode(object{"cells": cells, "nbformat": 4, "nbformat_minor": 5, "metadata": object{
		"kernelspec":    object{"name": "gonb", "display_name": "Go (gonb)", "language": "go"},
		"language_info": object{"name": "go", "mimetype": "text/x-go", "file_extension": ".go"},
	}})
	if err != nil {
		t.Fatal(err)
	}
	return out.Bytes()
}

// newSession runs cells in a scratch folder that has the notebooks' data.
func newSession(t *testing.T) *cell.Session {
	dir := t.TempDir()
	if err := os.CopyFS(filepath.Join(dir, "data"), os.DirFS("notebooks/data")); err != nil {
		t.Fatal(err)
	}
	session, err := cell.NewSession(dir)
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() { session.Close() })

	return session
}

func runCell(t *testing.T, session *cell.Session, count int, source string) []object {
	var transcript cell.Transcript
	if err := session.Run(t.Context(), count, source, transcript.Add); err != nil {
		t.Fatalf("cell[%d]: %v", count, err)
	}
	outputs := []object{}
	for _, o := range transcript.Outputs() {
		switch o.Stream {
		case "stderr":
			t.Fatalf("cell[%d] wrote to standard error: %s", count, o.Text)
		case "stdout":
			outputs = append(outputs, object{"output_type": "stream", "name": o.Stream, "text": lines(o.Text)})
		default:
			data := object{}
			for mime, content := range o.Data {
				if binary, ok := content.([]byte); ok {
					data[mime] = base64.StdEncoding.EncodeToString(binary)
				} else {
					data[mime] = lines(fmt.Sprint(content))
				}
			}
			outputs = append(outputs, object{"output_type": "display_data", "data": data, "metadata": object{}})
		}
	}
	return outputs
}

// joined reads nbformat's text, which is a string or a list of lines.
func joined(text any) string {
	if list, ok := text.([]any); ok {
		return fmt.Sprint(list...)
	}
	return fmt.Sprint(text)
}

func lines(text string) []string { return slices.AppendSeq([]string{}, strings.Lines(text)) }
