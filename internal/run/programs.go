package run

import (
	"bytes"
	"cmp"
	"context"
	"errors"
	"fmt"
	"maps"
	"strings"
	"time"

	"github.com/apiconform/apiconform/internal/config"
	"github.com/apiconform/apiconform/internal/program"
	"github.com/apiconform/apiconform/internal/records/guard"
	"github.com/apiconform/apiconform/internal/spec/schema"
)

// This file runs the config's setup and teardown.

const (
	defaultProgramTimeout = 5 * time.Minute
	// quotedOfProgram is how many characters of a failed program's message are shown.
	quotedOfProgram = 400
)

// setUp runs the setup program, and then logs in, as perhaps that program made the account. If either fails, the run stops.
// It returns what runs the teardown program. A plan that sends nothing runs neither.
func (e *execution) setUp() (tearDown func() error) {
	file := e.options.File
	if e.service.Client == nil {
		return func() error { return nil }
	}
	values := map[string]any{}
	if file.Setup != nil {
		printed, err := e.runProgram(e.ctx, "setup", file.Setup, nil)
		if err == nil {
			values, err = valuesIn(printed)
		}
		if err == nil {
			e.addValues(values)
			err = e.client.Login(e.ctx)
		}
		if err != nil {
			e.client.Stop(err)
			e.aborted = err
		}
	}
	return func() error {
		if file.Teardown == nil {
			return nil
		}
		_, err := e.runProgram(context.WithoutCancel(e.ctx), "teardown", file.Teardown, schema.Encode(values))
		if err != nil {
			e.left = append(e.left, guard.Leftover{Resource: "what teardown removes", Reason: err.Error(), Possible: true})
		}
		return err
	}
}

func (e *execution) runProgram(ctx context.Context, key string, p *config.Program, stdin []byte) ([]byte, error) {
	limit := cmp.Or(p.Timeout, defaultProgramTimeout)
	ctx, cancel := context.WithTimeoutCause(ctx, limit, fmt.Errorf("it did not end within %s; if it is just slow, raise %s.timeout", limit, key))
	defer cancel()
	call := program.Call{
		Args: p.Run, Stdin: stdin, Quote: e.quoteEnds,
		Env: []string{"APICONFORM_BASE_URL=" + e.options.BaseURL, "APICONFORM_RUN_ID=" + e.runID},
	}
	printed, err := call.Output(ctx)
	if err != nil {
		return nil, fmt.Errorf("%s: %w", key, err)
	}
	return printed, nil
}

// quoteEnds leaves out the middle of a long message: it begins with the exit status, and a script's last words say what went wrong.
func (e *execution) quoteEnds(message string) string {
	const head = quotedOfProgram / 4
	line := []rune(strings.Join(strings.Fields(e.service.Secrets.Mask(message)), " "))
	if len(line) <= quotedOfProgram {
		return string(line)
	}
	return string(line[:head]) + " … " + string(line[len(line)-quotedOfProgram+head:])
}

// valuesIn reads what setup printed. Its errors quote none of that, as it may hold secrets.
func valuesIn(printed []byte) (map[string]any, error) {
	text := bytes.TrimSpace(bytes.TrimPrefix(printed, []byte("\uFEFF")))
	if len(text) == 0 {
		return map[string]any{}, nil
	}
	parsed, _ := schema.Decode(text)
	if values, isObject := parsed.(map[string]any); isObject {
		return values, nil
	}
	if len(printed) >= program.MaxOutput {
		return map[string]any{}, errors.New("setup: it printed 1 MB or more; have it print only the values, as one JSON object")
	}
	return map[string]any{}, errors.New(`setup: what it printed is no JSON object, such as {"bookId": 7}; have it write all else to standard error`)
}

// addValues puts values over those of the config, which newSetup has copied.
func (e *execution) addValues(values map[string]any) {
	file := e.options.File
	merged := map[string]any{}
	maps.Copy(merged, file.Values)
	maps.Copy(merged, values)
	file.Values, e.service.Builder.Values = merged, merged
	e.addPasswords(e.service.Graph.Document)
}
