package cli

import (
	"fmt"
	"io"
	"text/tabwriter"

	"github.com/spf13/cobra"

	"github.com/auditgame/auditgame/bench"
	"github.com/auditgame/auditgame/frames"
)

func init() { register(newListCommand) }

func newListCommand() *cobra.Command {
	cmd := &cobra.Command{
		Use:   "list",
		Short: "List probes, policies, rules and allocators, with parameters and defaults",
		Args:  cobra.NoArgs,
	}
	schema := cmd.Flags().Bool("schema", false, "print the JSON Schema of a config, for editors")
	cmd.RunE = func(cmd *cobra.Command, _ []string) error {
		if !*schema {
			return failed(writeList(cmd.OutOrStdout()))
		}
		return failed(bench.WriteSchema(cmd.OutOrStdout()))
	}
	return cmd
}

func writeList(w io.Writer) error {
	headings := map[string]string{
		"probe": "Probes (under strategies:)", "policy": "\nPolicies", "rule": "\nRules (under a policy's rule:)",
		"allocator": "\nAllocators (in a campaign or a population)",
	}
	out := tabwriter.NewWriter(w, 0, 0, 2, ' ', 0)
	err := bench.List().Each(func(r frames.Row) {
		if heading, first := headings[r.String("kind")]; first {
			fmt.Fprintln(out, heading)
			delete(headings, r.String("kind"))
		}
		setting := r.String("parameter")
		if setting == "" {
			fmt.Fprintf(out, "  %s: %s\n", r.String("name"), r.String("about"))
			return
		}
		if value := r.String("default"); value != "" {
			setting += " = " + value
		}
		fmt.Fprintf(out, "      %s\t%s\t%s\n", setting, r.String("range"), r.String("about"))
	})
	if err != nil {
		return err
	}
	return out.Flush()
}
