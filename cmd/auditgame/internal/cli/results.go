package cli

import (
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"slices"

	"github.com/spf13/cobra"

	"github.com/auditgame/auditgame/cmd/auditgame/internal/results"
	"github.com/auditgame/auditgame/internal/atomicfile"
	"github.com/auditgame/auditgame/internal/lists"
	"github.com/auditgame/auditgame/plotting"
)

// outFlag adds the --out flag that every command with files shares.
func outFlag(cmd *cobra.Command) *string {
	return cmd.Flags().String("out", "results", "folder for the output files")
}

// checkOut refuses an --out that cannot be written, before the work is done.
func checkOut(dir string) error {
	for _, folder := range []string{dir, filepath.Join(dir, "figures")} {
		if err := atomicfile.CheckFolder(folder); err != nil {
			return fmt.Errorf("--out: %w", err)
		}
	}
	return nil
}

// resultsFolder is the command's --out. Its arguments, its config and its key are inputs.
func resultsFolder(cmd *cobra.Command) results.Folder {
	flags := cmd.Flags()
	inputs := slices.Clone(flags.Args())
	for _, name := range []string{"config", "key"} {
		if flag := flags.Lookup(name); flag != nil {
			inputs = append(inputs, flag.Value.String())
		}
	}
	return results.Folder{Dir: flags.Lookup("out").Value.String(), Inputs: inputs, Log: cmd.ErrOrStderr()}
}

// writeResults puts files in --out, in place of all that the command wrote there before.
func writeResults(cmd *cobra.Command, files []atomicfile.File) error {
	return writeSets(cmd, results.Set{Owner: cmd.Name(), Files: files})
}

// writeSets is writeResults for a command whose files do not all replace each other.
func writeSets(cmd *cobra.Command, sets ...results.Set) error {
	writing.RLock()
	defer writing.RUnlock()
	if err := cmd.Context().Err(); err != nil {
		return err
	}
	folder := resultsFolder(cmd)
	var unrecorded []string
	for _, set := range sets {
		unrecorded = append(unrecorded, leftovers(folder, set)...)
	}
	err := folder.Write(cmd.Context(), sets...)
	if errors.Is(err, results.ErrInput) {
		return err
	}
	if err != nil {
		return failed(err)
	}
	for _, path := range unrecorded {
		cmd.PrintErrf("%s is not from this run; it stays, as it may be your work\n", path)
	}
	return nil
}

// sometimesWritten are files that only some runs write. A folder from the first release
// has no record of who wrote what, so there they can be pointed out but not removed.
var sometimesWritten = map[string][]string{
	"attack": {"payoffs.csv", "responses.csv", "commitment.csv"},
	"plot":   slices.Concat(figureNames("grid"), figureNames("paths")),
}

func leftovers(folder results.Folder, set results.Set) (paths []string) {
	owners := folder.Owners()
	for _, name := range sometimesWritten[set.Owner] {
		path := filepath.Join(folder.Dir, name)
		written := slices.ContainsFunc(set.Files, func(f atomicfile.File) bool { return f.Path == path })
		_, err := os.Stat(path)
		if err == nil && !written && owners[name] == nil {
			paths = append(paths, path)
		}
	}
	return paths
}

// figureNames returns the files of a figure, from the results folder.
func figureNames(id string) []string {
	return lists.Map(figureFiles("", id, nil), func(f atomicfile.File) string { return filepath.ToSlash(f.Path) })
}

// figureFiles returns dir/figures/id in each format.
func figureFiles(dir, id string, f *plotting.Figure) []atomicfile.File {
	base := filepath.Join(dir, "figures", id)
	return []atomicfile.File{
		{Path: base + ".png", Write: f.WritePNG},
		{Path: base + ".pdf", Write: f.WritePDF},
		{Path: base + ".svg", Write: f.WriteSVG},
	}
}
