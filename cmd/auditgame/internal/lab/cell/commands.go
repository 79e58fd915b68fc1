package cell

import (
	"context"
	"errors"
	"fmt"
	"regexp"
	"slices"
	"strings"
)

func (s *Session) command(ctx context.Context, c command, emit func(Output)) error {
	if line, ok := strings.CutPrefix(c.text, "!"); ok {
		return s.shell(ctx, line, emit)
	}
	if err := s.magic(ctx, words(c.text), emit); err != nil {
		return fmt.Errorf("%s: %w", c.place, err)
	}
	return nil
}

const knownMagics = "%%, %main, %args, %env, %ls, %rm, %reset, %autoget, %noautoget, %goflags, !cmd and !*cmd"

func (s *Session) magic(ctx context.Context, words []string, emit func(Output)) error {
	name, args := words[0], words[1:]
	switch {
	case name == "%%" || name == "%main" || name == "%args":
		s.args = args
	case name == "%env":
		return s.setEnv(args)
	case name == "%ls" || name == "%list":
		return s.listDefinitions(ctx, emit)
	case name == "%rm" || name == "%remove":
		return s.removeDefinitions(ctx, args, emit)
	case name == "%goflags" && len(args) == 0:
		emit(Output{Stream: "stdout", Text: fmt.Sprintf("%%goflags=%q\n", s.settings.flags)})
	case name == "%goflags":
		s.settings.flags = slices.DeleteFunc(args, func(flag string) bool { return flag == "" })
	case name == "%reset" && len(args) == 0:
		s.defined = definitions{}
	case name == "%autoget" || name == "%noautoget":
		s.settings.noAutoGet = name == "%noautoget"
	case name == "%matplotlib" || name == "%pip" || name == "%load_ext":
		return fmt.Errorf("delete this line of Python. %s", noSetUp)
	default:
		return fmt.Errorf("the built-in kernel has no %q. It knows %s; GoNB has the other magics "+
			"(run auditgame setup --gonb, and start the lab again)", strings.Join(words, " "), knownMagics)
	}
	return nil
}

func (s *Session) setEnv(args []string) error {
	if len(args) == 1 {
		args = strings.SplitN(args[0], "=", 2)
	}
	if len(args) != 2 || args[0] == "" {
		return errors.New(`write %env NAME value, or %env NAME "several words"`)
	}
	s.env = append(s.env, args[0]+"="+args[1])
	s.workspace.forget()
	return nil
}

var (
	quotedPattern = regexp.MustCompile(`"(?:\\.|[^"\\])*"?`)
	wordPattern   = regexp.MustCompile(`(?:` + quotedPattern.String() + `|\S)+`)
	unquoter      = strings.NewReplacer(`\n`, "\n", `\t`, "\t", `\"`, `"`, `\\`, `\`, `\`, "", `"`, "")
)

// words splits a line at the spaces outside double quotes. Inside them, a
// backslash escapes the next character.
func words(line string) []string {
	found := wordPattern.FindAllString(line, -1)
	for i, word := range found {
		found[i] = quotedPattern.ReplaceAllStringFunc(word, unquoter.Replace)
	}
	return found
}

// shell runs !cmd in the notebook's folder and !*cmd in the cells' module. As
// under GoNB, a command that fails does not fail its cell.
func (s *Session) shell(ctx context.Context, line string, emit func(Output)) error {
	line, inModule := strings.CutPrefix(line, "*")
	cmd := shellCommand(ctx, line)
	cmd.Dir, cmd.Env = s.dir, s.environ()
	if inModule {
		cmd.Dir, cmd.Env = s.workspace.dir, s.workspace.environ(cmd.Env)
	}
	defer s.workspace.forget()
	streams, err := newStreams(emit)
	if err != nil {
		return err
	}
	err = streams.run(cmd)
	streams.close()
	if err != nil && ctx.Err() == nil {
		emit(Output{Stream: "stderr", Text: err.Error() + "\n"})
	}
	return ctx.Err()
}
