package cli

import (
	"cmp"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/spf13/cobra"

	"github.com/auditgame/auditgame/cmd/auditgame/internal/lab/shipped"
	"github.com/auditgame/auditgame/cmd/auditgame/internal/lab/workbench"
	"github.com/auditgame/auditgame/internal/suggest"
)

func init() { register(newExportCommand) }

func newExportCommand() *cobra.Command {
	cmd := &cobra.Command{
		Use:   "export [NOTEBOOK...]",
		Short: "Run notebooks and write them as self-contained HTML pages",
		Long: `Run notebooks through Jupyter, and write a page for each, the files that they
save under results/, and an index. The notebooks themselves are not changed.

A NOTEBOOK is a file, or the name of a shipped notebook. By default all shipped
ones run, except the one that needs gota. The cell tags remove-cell, remove-input
and remove-output leave a cell, its code or its output off the page.`,
	}
	out, choice := outFlag(cmd), kernelFlag(cmd)
	noCode := cmd.Flags().Bool("no-code", false,
		"leave out the code, for readers who want only the text and the results")
	cmd.RunE = func(cmd *cobra.Command, args []string) error {
		kernel, err := workbench.ChooseKernel(*choice)
		if err != nil {
			return err
		}
		scratch, err := os.MkdirTemp("", "auditgame-notebooks-")
		if err != nil {
			return failed(err)
		}
		defer os.RemoveAll(scratch)
		notebooks, err := notebooksToExport(cmd.Context(), args, scratch)
		if err != nil {
			return err
		}
		if err := cmp.Or(checkOut(*out), checkGota(notebooks, scratch)); err != nil {
			return err
		}
		kernel.PlainErrors = true
		bench, err := workbench.Open(cmd.Context(), kernel, cmd.ErrOrStderr())
		if err != nil {
			return failed(err)
		}
		defer bench.Close()
		export := workbench.Export{
			Notebooks: notebooks, Shipped: scratch, Out: resultsFolder(cmd), Footer: madeWith(), NoCode: *noCode,
		}
		return failed(bench.Export(cmd.Context(), export, cmd.OutOrStdout()))
	}
	return cmd
}

// notebooksToExport checks the arguments and returns their paths. Shipped
// notebooks are copied to scratch.
func notebooksToExport(ctx context.Context, args []string, scratch string) ([]string, error) {
	files, err := shipped.Notebooks()
	if err == nil {
		_, err = workbench.Furnish(ctx, scratch, files)
	}
	if err != nil {
		return nil, failed(err)
	}
	var paths, names []string
	for _, f := range files {
		if shipped.IsNotebook(f.Name) {
			names = append(names, f.Name)
		}
		if len(args) == 0 && shipped.RunsByDefault(f.Name) {
			paths = append(paths, filepath.Join(scratch, f.Name))
		}
	}
	pages := map[string]string{"index.html": "the index", "notebooks.html": "the index"}
	for _, arg := range args {
		path, err := findNotebook(arg, names, scratch)
		if err != nil {
			return nil, err
		}
		page := strings.ToLower(workbench.PageName(path))
		if other, taken := pages[page]; taken {
			return nil, fmt.Errorf("%s and %s would both be written to %s; rename the notebook", other, arg, page)
		}
		pages[page] = arg
		paths = append(paths, path)
	}
	return paths, nil
}

func findNotebook(arg string, shippedNames []string, scratch string) (string, error) {
	if info, err := os.Stat(arg); filepath.Base(arg) == arg && (err != nil || info.IsDir()) {
		name := strings.TrimSuffix(arg, ".ipynb") + ".ipynb"
		if info, err := os.Stat(name); err == nil && !info.IsDir() { // Her own comes before a shipped one.
			return findNotebook(name, shippedNames, scratch)
		}
		if slices.Contains(shippedNames, name) {
			return filepath.Join(scratch, name), nil
		}
		here, _ := filepath.Glob("*.ipynb") // The pattern is valid.
		return "", suggest.Unknown("notebook", arg, append(here, shippedNames...))
	}
	data, err := os.ReadFile(arg)
	if err != nil {
		return "", err
	}
	var notebook struct {
		Format int        `json:"nbformat"`
		Cells  []struct{} `json:"cells"`
	}
	if err := json.Unmarshal(data, &notebook); err != nil {
		return "", fmt.Errorf("%s is not a Jupyter notebook: %w", arg, err)
	}
	if notebook.Format != 4 || notebook.Cells == nil {
		return "", fmt.Errorf("%s is not a Jupyter notebook in format 4", arg)
	}
	return arg, nil
}

// checkGota refuses the shipped notebook on gota before any work, if it could only fail.
func checkGota(notebooks []string, scratch string) error {
	if _, installed := shipped.Extra("gota"); installed ||
		!slices.Contains(notebooks, filepath.Join(scratch, "gota.ipynb")) {
		return nil
	}
	return failed(errors.New("the notebook gota needs gota; run auditgame setup --gota first"))
}
