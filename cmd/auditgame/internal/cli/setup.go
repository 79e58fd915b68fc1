package cli

import (
	"errors"
	"fmt"
	"io"

	"github.com/auditgame/auditgame/cmd/auditgame/internal/lab/shipped"
	"github.com/auditgame/auditgame/cmd/auditgame/internal/lab/workbench"
	"github.com/spf13/cobra"
)

func init() { register(newSetupCommand) }

func newSetupCommand() *cobra.Command {
	cmd := &cobra.Command{
		Use:   "setup",
		Short: "Install GoNB or gota, or add the kernel to your own Jupyter",
		Long: `Do once what the flags ask; lab, export and the kernel then use it. With no flag,
prepare Jupyter and the build cache. Either way, say what is in use.`,
		Example: "  auditgame setup --gonb --gota --register",
		Args:    cobra.NoArgs,
	}
	ctx, log := cmd.Context, cmd.ErrOrStderr
	steps := []struct {
		asked *bool
		do    func() error
	}{
		{cmd.Flags().Bool("gonb", false, "install GoNB, goimports and gopls in the cache folder"),
			func() error { return workbench.InstallGoNB(ctx(), log()) }},
		{cmd.Flags().Bool("gota", false, "make gota importable in every cell"),
			func() error { return workbench.InstallGota(ctx(), log()) }},
		{cmd.Flags().Bool("register", false, "add the kernel \"Go (auditgame)\" to your own Jupyter and VS Code"),
			func() error { return workbench.Register(ctx(), log()) }},
		{cmd.Flags().Bool("unregister", false, "take that kernel away again"), workbench.Unregister},
	}
	cmd.MarkFlagsMutuallyExclusive("register", "unregister")
	cmd.RunE = func(cmd *cobra.Command, _ []string) error {
		var outcomes []error
		for _, step := range steps {
			if *step.asked {
				outcomes = append(outcomes, step.do())
			}
		}
		kernel, err := workbench.ChooseKernel("auto")
		if err == nil && outcomes == nil {
			err = prepareJupyter(cmd, kernel)
		}
		printSetup(cmd.OutOrStdout(), kernel)
		return failed(errors.Join(append(outcomes, err)...))
	}
	return cmd
}

func prepareJupyter(cmd *cobra.Command, kernel workbench.Kernel) error {
	prepared, err := workbench.Open(cmd.Context(), kernel, cmd.ErrOrStderr())
	if err != nil {
		return err
	}
	return prepared.Close()
}

func printSetup(out io.Writer, kernel workbench.Kernel) {
	gota, registration := "not set up (--gota)", "not added (--register)"
	if _, installed := shipped.Extra("gota"); installed {
		gota = "importable in every cell"
	}
	if path, registered, _ := workbench.Registration(); registered {
		registration = path
	}
	fmt.Fprintf(out, "Kernel: %v\ngota: %s\nIn your own Jupyter: %s\n", kernel, gota, registration)
	for _, name := range []string{"gonb", "gota"} {
		if workbench.Outdated(name) {
			fmt.Fprintf(out, "The installed %s is not this release's; auditgame setup --%[1]s updates it.\n", name)
		}
	}
}
