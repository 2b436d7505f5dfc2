package lifecycle

import (
	"cmp"
	"net/http"
	"slices"
	"strings"

	"github.com/apiconform/apiconform/internal/check"
	"github.com/apiconform/apiconform/internal/model"
	"github.com/apiconform/apiconform/internal/model/envelope"
	"github.com/apiconform/apiconform/internal/model/vocabulary"
	"github.com/apiconform/apiconform/internal/spec/schema"
	"github.com/apiconform/apiconform/internal/words"
)

func jobIDName(c *check.Case) string { return cmp.Or(c.Setting.Text("job-id"), "jobId") }

// startsJob reports an operation that documents 202, or a POST that returns a job id which it was not given.
func startsJob(c *check.Case) bool {
	if c.Op.Effect == model.Read {
		return false
	}
	answer := c.Op.Success().JSON()
	if c.Op.Documents("202") || c.Op.Method != http.MethodPost || answer == nil {
		return c.Op.Documents("202")
	}
	name := jobIDName(c)
	body := c.Op.Body.JSON()
	given := body != nil && declares(body.Schema, name) || c.Op.Target != nil && vocabulary.Jobs.Noun.Has(c.Op.Target.Noun)
	return !given && declares(c.Graph.Envelope.UnwrapSchema(answer.Schema), name)
}

func declares(s *schema.Schema, name string) bool {
	return slices.ContainsFunc(s.Flat().Properties, func(p schema.Property) bool { return words.Fold(p.Name) == words.Fold(name) })
}

// isJob reports a resource whose records stand for work, and so may go when it is done.
func isJob(c *check.Case, r *model.Resource) bool {
	if r == nil {
		return false
	}
	accepts := r.Create != nil && r.Create.Documents("202")
	return vocabulary.Jobs.Noun.Has(r.Noun) || slices.ContainsFunc(vocabulary.Jobs.StateMembers, func(name string) bool {
		state := recordSchema(c, r).Property(name)
		return state != nil && (accepts || slices.ContainsFunc(state.Flat().Enum, func(value any) bool { return vocabulary.Jobs.Working.Has(envelope.Text(value)) }))
	})
}

// text returns a scalar member of an answer, inside its envelope or beside it. The name may be a gjson path.
func text(p *check.Probe, name string) string {
	body, _ := p.JSON()
	for _, record := range []any{p.Payload(), body} {
		value, ok := envelope.Field(record, name)
		if !ok {
			value, _ = envelope.At(record, name)
		}
		if text := envelope.Text(value); text != "" {
			return text
		}
	}
	return ""
}

// monitor finds where the job that an answer stands for can be polled.
func monitor(c *check.Case, start *check.Probe) (link, bool) {
	for _, name := range vocabulary.Jobs.URLHeaders {
		if location := start.Header.Get(name); location != "" {
			return follow(c, start, location)
		}
	}
	for _, name := range vocabulary.Jobs.URLMembers {
		if location := text(start, name); strings.Contains(location, "/") {
			return follow(c, start, location)
		}
	}
	if len(start.Made) > 0 && start.Made[0].Resource.Read != nil {
		return link{op: start.Made[0].Resource.Read, ref: start.Made[0].Ref}, true
	}
	return monitorByID(c, start)
}

// monitorByID finds the GET whose last variable is named like a job id in the answer, as in /jobs/{id} or /exports/{jobId}/status.
func monitorByID(c *check.Case, start *check.Probe) (link, bool) {
	var found []link
	for _, op := range c.Graph.Operations {
		r := op.Target
		if r == nil || op.Method != http.MethodGet || op.Effect != model.Read || op != r.Read && !slices.Contains(vocabulary.Jobs.StateMembers, op.Route.Last()) {
			continue
		}
		known := r.Scope(start.Target.Ref)
		for _, name := range []string{jobIDName(c), "taskId", "operationId"} {
			if id := text(start, name); id != "" && r.IsKey(name) && len(known) == len(r.Variables)-1 {
				found = append(found, link{op: op, ref: model.Ref{Resource: r, Values: append(slices.Clone(known), id)}})
			}
		}
	}
	// With several kinds of job, it is not known which has the id.
	if len(found) == 0 || slices.ContainsFunc(found, func(l link) bool { return l.ref.Resource != found[0].ref.Resource }) {
		return link{}, false
	}
	return found[0], true
}

// stateOf returns the word in which a job says how far it is, or "".
func stateOf(c *check.Case, poll *check.Probe) string {
	if name := c.Setting.Text("state"); name != "" {
		return text(poll, name)
	}
	for _, name := range vocabulary.Jobs.StateMembers {
		if value, _ := envelope.Field(poll.Payload(), name); schema.TypeOf(value) == schema.String {
			return envelope.Text(value)
		}
	}
	return ""
}

func running(c *check.Case, poll *check.Probe) bool {
	state := stateOf(c, poll)
	switch {
	case !poll.Succeeded() || slices.Contains(c.Setting.Texts("finished"), state):
		return false
	case slices.Contains(c.Setting.Texts("running"), state), vocabulary.Jobs.Working.Has(state), vocabulary.Jobs.Waiting.Has(state):
		return true
	}
	return state == "" && (poll.Status == http.StatusAccepted || text(poll, "done") == "false")
}
