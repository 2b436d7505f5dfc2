package credentials

import (
	"context"
	"fmt"
	"strings"

	"github.com/apiconform/apiconform/internal/config"
	"github.com/apiconform/apiconform/internal/program"
)

func checkCommand(section string, c *config.Command) error {
	if len(c.Run) == 0 || c.Run[0] == "" {
		return fmt.Errorf("%s.command.run must list a program and its arguments", section)
	}
	return nil
}

// runCommand takes the one line that a program prints for the token. Neither
// that output nor the arguments ever show in an error.
func (k *Keyring) runCommand(ctx context.Context) (token, error) {
	run := k.options.Config.Command.Run
	printed, err := program.Call{Args: run, Quote: func(text string) string { return excerpt(k.options.Secrets.Mask(text)) }}.Output(ctx)
	value := strings.TrimSpace(string(printed))
	switch {
	case err != nil:
		return token{}, fmt.Errorf("command: %w", err)
	case value == "":
		return token{}, fmt.Errorf("command: %s printed no token", run[0])
	case strings.ContainsAny(value, "\r\n") || len(printed) >= program.MaxOutput:
		return token{}, fmt.Errorf("command: %s printed more than a token; have it print the token alone, on one line", run[0])
	}
	return token{value: value}, nil
}
