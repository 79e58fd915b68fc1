package cli

import (
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"runtime"
	"strings"

	"github.com/spf13/cobra"

	"github.com/auditgame/auditgame/bench"
	"github.com/auditgame/auditgame/bench/records"
	"github.com/auditgame/auditgame/cmd/auditgame/internal/results"
	"github.com/auditgame/auditgame/frames"
	"github.com/auditgame/auditgame/internal/atomicfile"
	"github.com/auditgame/auditgame/internal/option"
	"github.com/auditgame/auditgame/internal/tabular"
)

func init() { register(newNextCommand) }

// nextRun is one use of the next command.
type nextRun struct {
	cmd                 *cobra.Command
	input               historyInput
	options             records.NextOptions
	env                 *envFlags
	configPath, keyPath string
	newKey              bool
	published           string // the digest to verify
	out                 *string

	cfg   bench.Config
	firms *records.Groups[records.History]
}

func newNextCommand() *cobra.Command {
	cmd := &cobra.Command{
		Use:   "next [FILE...] --config POLICY.yaml --key KEYFILE",
		Short: "Say whom to audit in the coming period",
		Long: `Play the config's one policy over the record so far, with the audits as they really
were, and say whom to audit in the coming period. FILE is as for audit. Writes next.csv.

The draws come from the secret key and each firm's name, so asking again gives the
same answer. With a campaign in the config, its roster, calendar and budget hold, and
version 2 adds each draw to a log beside the config.
Publish the digest beforehand; without FILE, only that is printed. Once
you reveal the key, anyone can check the record with --verify, which writes departures.csv.

Being chosen is no evidence against a firm, and a listing is evidence of a discrepancy,
never of intent.`,
		Example: `  auditgame next --config policy.yaml --key audit.key --new-key --start 2025Q1
  auditgame next panel.csv --by firm --config policy.yaml --key audit.key --start 2025Q1
  auditgame next panel.csv --by firm --config policy.yaml --key audit.key --start 2025Q1 --verify DIGEST`,
	}
	run, flags := &nextRun{cmd: cmd, firms: &records.Groups[records.History]{}}, cmd.Flags()
	option.Address(run.firms, option.Terminal)
	flags.StringVar(&run.configPath, "config", "", "the YAML `FILE` with the policy and its horizon (required)")
	flags.StringVar(&run.keyPath, "key", "", "the `FILE` of the secret key (required)")
	flags.BoolVar(&run.newKey, "new-key", false, "first make that key; an existing file is never replaced")
	flags.StringVar(&run.options.Start, "start", "",
		"the `PERIOD` in which the policy begins (default: each firm's first)")
	flags.StringVar(&run.options.Period, "period", "", "the coming `PERIOD` (default: the one after each firm's last)")
	flags.StringVar(&run.options.PublicValue, "public-value", "", "the `VALUE` that the sealed period waits for")
	flags.BoolVar(&run.options.SealOnly, "seal", false, "add the findings so far to the campaign's log, and draw nothing")
	flags.StringVar(&run.published, "verify", "",
		"check this `DIGEST`, and list where the record departs from the policy")
	run.input.columns, run.env = addHistoryFlags(cmd), addEnvFlags(cmd)
	run.input.dataFlags, run.out = addDataFlags(cmd), outFlag(cmd)
	cmd.Args = func(cmd *cobra.Command, args []string) error {
		if len(args) == 0 {
			return nil
		}
		return run.input.takeFiles(cmd, args)
	}
	cmd.RunE = func(*cobra.Command, []string) error { return run.run() }
	return cmd
}

func (r *nextRun) hasRecord() bool { return r.cmd.Flags().NArg() > 0 }
func (r *nextRun) verifies() bool  { return r.cmd.Flags().Changed("verify") }

func (r *nextRun) run() error {
	if err := r.readInputs(); err != nil {
		return err
	}
	key, err := r.key()
	if err != nil {
		return err
	}
	deliver, err := r.work(key)
	switch {
	case err != nil && r.newKey: // Nothing has come of the key, and it would bar the same command once mended.
		if kept := os.Remove(r.keyPath); kept != nil {
			return option.Errorf("%w; %w", err, kept)
		}
		return err
	case err != nil:
		return err
	case r.newKey:
		r.cmd.PrintErrf("wrote a new key to %s; keep it secret, and keep a copy\n", r.keyPath)
	}
	return deliver()
}

func (r *nextRun) readInputs() (err error) {
	switch {
	case r.keyPath == "":
		return errors.New("--key is required; to make a key, write --key FILE --new-key")
	case r.verifies() && r.newKey:
		return errors.New("--verify needs the key that was revealed; leave out --new-key")
	case r.verifies() && !r.hasRecord():
		return errors.New("--verify DIGEST needs the record too; name its file")
	case r.configPath == "" && r.newKey && !r.hasRecord():
		return nil
	case r.configPath == "":
		return errors.New("--config is required: a file with one policy, such as the designed.yaml of design")
	}
	if r.cfg, err = bench.ReadConfig(r.configPath); err != nil {
		return err
	}
	if r.cfg, err = r.env.apply(r.cfg); err != nil || !r.hasRecord() {
		return err
	}
	r.input.followCampaign(r.cfg)
	if err := checkOut(*r.out); err != nil {
		return err
	}
	r.firms, err = r.input.readAll(r.cmd)
	if tabular.Lacks(err, option.Reference) && r.input.columns.Reference == "" && !r.verifies() {
		r.cmd.PrintErrln(`There is no column "reference", so no audit has been made yet. If one has, name its column with --reference.`)
		r.firms, err = r.input.readReports(r.cmd)
	}
	return err
}

func (r *nextRun) key() (records.Key, error) {
	if r.newKey {
		return records.NewKey(r.keyPath)
	}
	key, err := records.ReadKey(r.keyPath)
	if err != nil {
		return key, err
	}
	info, err := os.Stat(r.keyPath)
	if err == nil && info.Mode().Perm()&0o044 != 0 && runtime.GOOS != "windows" && !r.verifies() {
		r.cmd.PrintErrf("other users may read the key, and so foresee every audit; run chmod 600 %s\n", r.keyPath)
	}
	return key, nil
}

// work computes the answer, and returns what writes and prints it.
func (r *nextRun) work(key records.Key) (deliver func() error, err error) {
	ctx := r.cmd.Context()
	switch {
	case r.configPath == "":
		return func() error { return nil }, nil
	case !r.hasRecord() && !r.logged() && (r.cfg.Campaign == nil || r.options.Period == ""):
		digest, err := records.Digest(r.cfg, key, r.options)
		return func() error { return r.printDigest(digest) }, err
	case r.verifies():
		verification, err := records.Verify(ctx, r.firms, r.cfg, key, r.published, r.options)
		if errors.Is(err, records.ErrWrongDigest) {
			err = failed(err)
		}
		return func() error { return r.deliverVerification(verification) }, err
	}
	if err := r.checkKeptDigest(key); err != nil {
		return nil, err
	}
	// Without a file or a period it begins the log, and so fixes what the digest covers.
	r.options.SealOnly = r.options.SealOnly || !r.hasRecord() && r.options.Period == "" && r.options.PublicValue == ""
	selection, err := records.Next(ctx, r.firms, r.cfg, key, r.options)
	return func() error { return r.deliverSelection(selection) }, err
}

func (r *nextRun) logged() bool { return r.cfg.Campaign != nil && r.cfg.Campaign.Version == 2 }

func (r *nextRun) digestPath() string { return filepath.Join(*r.out, "digest.txt") }

// checkKeptDigest takes a digest that was kept for this very config as proof that its campaign has begun.
func (r *nextRun) checkKeptDigest(key records.Key) error {
	kept := records.ReadDigest(r.digestPath(), r.cfg)
	if kept == "" {
		return nil
	}
	const remedy = "If nothing is published yet, remove %s to begin again"
	if r.logged() {
		if _, err := os.Stat(r.cfg.Campaign.Log); errors.Is(err, fs.ErrNotExist) {
			return fmt.Errorf("the campaign has begun, and its log %s is lost; restore your copy. "+remedy, r.cfg.Campaign.Log, r.digestPath())
		}
		return nil
	}
	if digest, err := records.Digest(r.cfg, key, r.options); err == nil && digest != kept {
		return fmt.Errorf("this is not the key that the campaign began with. "+remedy, r.digestPath())
	}
	return nil
}

func (r *nextRun) printDigest(digest string) error {
	if r.input.asJSON {
		return failed(json.NewEncoder(r.cmd.OutOrStdout()).Encode(map[string]string{"digest": digest}))
	}
	_, err := fmt.Fprintln(r.cmd.OutOrStdout(), "Digest of key and policy, to publish beforehand:", digest)
	return failed(err)
}

func (r *nextRun) deliverSelection(selection *records.Selection) error {
	if len(selection.Firms) > 0 {
		if err := r.write("next", "next.csv", selection.Table(), atomicfile.FromOthers); err != nil {
			return err
		}
	}
	if r.cfg.Campaign == nil {
		return r.input.print(r.cmd, selection)
	}
	digest := atomicfile.File{
		Path:  r.digestPath(),
		Write: func(w io.Writer) error { return records.WriteDigest(w, r.cfg, selection.Digest) },
	}
	if err := writeSets(r.cmd, results.Set{Owner: "digest", Files: []atomicfile.File{digest}}); err != nil {
		return err
	}
	if r.input.asJSON {
		return r.input.print(r.cmd, selection)
	}
	if len(selection.Firms) == 0 {
		_, err := fmt.Fprintln(r.cmd.OutOrStdout(), strings.Join(selection.Summary().Notes(), "\n"))
		return failed(err)
	}
	return failed(selection.Summary().WriteText(r.cmd.OutOrStdout()))
}

func (r *nextRun) deliverVerification(verification *records.Verification) error {
	if err := r.write("verify", "departures.csv", verification.Table(), 0); err != nil {
		return err
	}
	if err := r.input.print(r.cmd, verification); err != nil || r.cfg.Campaign == nil || verification.Passed() {
		return err
	}
	return failed(errors.New("the campaign is not verified"))
}

func (r *nextRun) write(owner, name string, table *frames.Frame, withheld fs.FileMode) error {
	file := atomicfile.File{Path: filepath.Join(*r.out, name), Write: table.WriteCSV, Withheld: withheld}
	if err := writeSets(r.cmd, results.Set{Owner: owner, Files: []atomicfile.File{file}}); err != nil {
		return err
	}
	r.cmd.PrintErrln("wrote", name, "to", *r.out)
	return nil
}
