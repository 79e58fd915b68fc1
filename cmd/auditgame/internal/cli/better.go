package cli

import (
	"github.com/spf13/cobra"

	"github.com/auditgame/auditgame/bench/env"
)

// addBetterFlag adds --better. The library checks its value.
func addBetterFlag(cmd *cobra.Command, better *env.Better) {
	cmd.Flags().StringVar((*string)(better), "better", string(env.Higher),
		"the `WAY` that the metric flatters a firm: higher, or lower as for an error rate")
}
