package cli

import (
	"errors"
	"fmt"
	"strconv"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"
)

// flagTakes says, for each type of flag, what a user should write.
var flagTakes = map[string]string{
	"bool":    "true or false",
	"float64": "a plain number such as 0.05",
	"int":     "a whole number",
	"uint":    "a whole number from 0",
	"uint16":  "a whole number from 0 to 65535",
}

// explainFlagError replaces strconv's wording, and points to the command's help.
func explainFlagError(cmd *cobra.Command, err error) error {
	if invalid, ok := errors.AsType[*pflag.InvalidValueError](err); ok {
		flag := invalid.GetFlag()
		if errors.Is(err, strconv.ErrRange) {
			err = fmt.Errorf("%s is out of range for --%s", invalid.GetValue(), flag.Name)
		} else if takes, known := flagTakes[flag.Value.Type()]; known {
			err = fmt.Errorf("--%s takes %s, not %q", flag.Name, takes, invalid.GetValue())
		}
	}
	return fmt.Errorf("%w; see '%s --help'", err, cmd.CommandPath())
}

// firstGiven returns the first of the flags that the command line gives, or "".
func firstGiven(cmd *cobra.Command, flags ...string) string {
	for _, name := range flags {
		if cmd.Flags().Changed(name) {
			return name
		}
	}
	return ""
}
