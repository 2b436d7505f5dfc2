package credentials

import (
	"context"
	"errors"
	"fmt"
	"os/exec"
	"strings"
	"time"

	"github.com/apiconform/apiconform/internal/config"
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
	var stdout, stderr boundedBuffer
	command := exec.CommandContext(ctx, run[0], run[1:]...)
	command.Stdout, command.Stderr = &stdout, &stderr
	command.WaitDelay = time.Second // a daemon that the program leaves behind may keep the pipes open
	err := command.Run()
	value := strings.TrimSpace(string(stdout))
	switch {
	case errors.Is(err, exec.ErrNotFound):
		return token{}, fmt.Errorf("command: the program %q was not found; run is a list of a program and its arguments, and no shell reads it", strings.Fields(run[0] + " ?")[0])
	case ctx.Err() != nil:
		return token{}, fmt.Errorf("command: %s: %w", run[0], context.Cause(ctx))
	case err != nil && !errors.Is(err, exec.ErrWaitDelay):
		return token{}, fmt.Errorf("command: %s failed: %s", run[0], excerpt(k.options.Secrets.Mask(err.Error()+" "+string(stderr))))
	case value == "":
		return token{}, fmt.Errorf("command: %s printed no token", run[0])
	case strings.ContainsAny(value, "\r\n") || len(stdout) >= maxAnswer:
		return token{}, fmt.Errorf("command: %s printed more than a token; have it print the token alone, on one line", run[0])
	}
	return token{value: value}, nil
}

// boundedBuffer keeps the first maxAnswer bytes that are written to it.
type boundedBuffer []byte

func (b *boundedBuffer) Write(p []byte) (int, error) {
	*b = append(*b, p[:min(len(p), maxAnswer-len(*b))]...)
	return len(p), nil
}
