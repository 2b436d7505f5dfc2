// Package program runs the programs that a config names. No shell is involved.
package program

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"os"
	"os/exec"
	"strings"
	"time"
)

// MaxOutput is how much of a program's output is kept.
const MaxOutput = 1 << 20

// Call is one run of a program.
type Call struct {
	// Args are the program and its arguments.
	Args []string
	// Env has further variables, as NAME=value.
	Env   []string
	Stdin []byte
	// Quote makes what a failed program wrote to standard error fit for a message.
	Quote func(string) string
}

// Output runs the program until it or ctx ends, and returns what it printed. Neither that nor the arguments ever show in an error.
func (c Call) Output(ctx context.Context) ([]byte, error) {
	if len(c.Args) == 0 || c.Args[0] == "" {
		return nil, errors.New("run must list a program and its arguments")
	}
	var stdout, stderr boundedBuffer
	name := c.Args[0]
	command := exec.CommandContext(ctx, name, c.Args[1:]...)
	command.Env, command.Stdin = append(os.Environ(), c.Env...), bytes.NewReader(c.Stdin)
	command.Stdout, command.Stderr = &stdout, &stderr
	command.WaitDelay = time.Second // a daemon that the program leaves behind may keep the pipes open
	switch err := command.Run(); {
	case errors.Is(err, exec.ErrNotFound):
		return nil, fmt.Errorf("the program %q was not found; run is a list of a program and its arguments, and no shell reads it", strings.Fields(name + " ?")[0])
	case err == nil, errors.Is(err, exec.ErrWaitDelay):
		return stdout, nil
	case ctx.Err() != nil:
		return nil, fmt.Errorf("%s: %w", name, context.Cause(ctx))
	default:
		return nil, fmt.Errorf("%s failed: %s", name, c.Quote(err.Error()+" "+string(stderr)))
	}
}

// boundedBuffer keeps the first MaxOutput bytes that are written to it.
type boundedBuffer []byte

func (b *boundedBuffer) Write(p []byte) (int, error) {
	*b = append(*b, p[:min(len(p), MaxOutput-len(*b))]...)
	return len(p), nil
}
