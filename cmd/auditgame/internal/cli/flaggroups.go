package cli

import (
	"slices"
	"strings"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"
)

// flagGroup is a section of a command's help. One without names takes the flags that no other has.
type flagGroup struct {
	title string
	names []string
}

func groupFlags(cmd *cobra.Command, groups ...flagGroup) {
	cmd.SetUsageFunc(func(cmd *cobra.Command) error {
		sections := []string{"Usage:\n  " + cmd.UseLine() + "\n", "Examples:\n" + cmd.Example + "\n"}
		var placed []string
		for _, group := range groups {
			set := &pflag.FlagSet{}
			cmd.Flags().VisitAll(func(f *pflag.Flag) {
				if slices.Contains(group.names, f.Name) || group.names == nil && !slices.Contains(placed, f.Name) {
					set.AddFlag(f)
				}
			})
			placed, sections = append(placed, group.names...), append(sections, group.title+":\n"+set.FlagUsages())
		}
		cmd.Print(strings.Join(sections, "\n"))
		return nil
	})
}
