package lifecycle

import (
	"cmp"
	"fmt"
	"net/http"
	"slices"
	"strings"
	"time"

	"github.com/apiconform/apiconform/internal/check"
	"github.com/apiconform/apiconform/internal/client"
	"github.com/apiconform/apiconform/internal/config/profile"
	"github.com/apiconform/apiconform/internal/model/vocabulary"
	"github.com/apiconform/apiconform/internal/records"
)

var async = check.Check{
	ID:     "lifecycle/async",
	Source: "RFC 9110, 15.3.3",
	Doc: `A 202 or a job id leads to a job that can be polled to an end, within a limit.

The job is found by a Location or the like, or by its id. It has ended once its state is no longer one such as pending or running; it may end in failure. A 202 that points to no job is lawful, and is not judged unless job-id is set.`,
	Params: []profile.Param{
		limitParam,
		{Name: "job-id", Kind: profile.Text, Doc: "The member in which the first answer must give the job's id, such as jobId. Unset, none is demanded."},
		{Name: "state", Kind: profile.Text, Doc: "The member, or gjson path, that holds a job's state. Unset: status, state or phase."},
		{Name: "running", Kind: profile.Texts, Doc: "The states that a job may have while it runs, such as [processing]. Unset, any common word will do."},
		{Name: "finished", Kind: profile.Texts, Doc: "The states that a job may have once it has succeeded, such as [finished]. Unset, any will do."},
		{Name: "result", Kind: profile.Texts, Doc: "Words, such as [location, url], in one of which a member of a finished job must end to say where the result is; a Location header does too. Unset, none is demanded."},
	},
	Applies:  startsJob,
	Unseen:   "the request was carried out at once",
	Sequence: true,
	Run:      checkAsync,
}

var limitParam = profile.Param{Name: "limit", Kind: profile.Duration, Doc: "How long a job may take. Unset: 30s."}

func limit(c *check.Case) time.Duration { return cmp.Or(c.Setting.Duration("limit"), 30*time.Second) }

func checkAsync(c *check.Case) {
	start, ok := c.Control()
	id := text(start, jobIDName(c))
	if !ok || !deferred(start) && id == "" {
		return
	}
	if c.Setting.Text("job-id") != "" && id == "" && c.Op.Method == http.MethodPost {
		c.Report(check.Finding{Cause: "no job id", Message: "answered 202 without " + jobIDName(c), Actual: start.Excerpt(), Probe: start})
	}
	job, ok := monitor(c, start)
	if !ok {
		c.Omit("the answer points to no job that can be polled", "a Location on the 202, or a job id with a GET in the spec")
		return
	}
	if last, seen := poll(c, job); c.Delivered(last) {
		judgeJob(c, start, last, seen)
	}
}

// The pauses between polls double from the first to the longest.
const (
	firstPause   = 50 * time.Millisecond
	longestPause = 4 * time.Second
	// jobDelay is how long the record of a job may take to appear.
	jobDelay = 2 * time.Second
)

// poll returns a job's last answer, and whether it was seen running.
func poll(c *check.Case, job link) (last *check.Probe, seen bool) {
	absence := limit(c)
	if c.Op.Removes() {
		absence = 0
	} else if isJob(c, job.ref.Resource) {
		absence = min(absence, jobDelay)
	}
	var waited time.Duration
	for pause := firstPause; ; pause = min(2*pause, longestPause) {
		last = job.get(c)
		patience := time.Duration(0)
		if running(c, last) {
			seen, patience = true, limit(c)
			judgeState(c, last, "running")
		} else if last.MeantStatus() == http.StatusNotFound && !seen {
			patience = absence
		}
		asked, _ := client.RetryAfter(last.Header, time.Now())
		step := min(max(pause, asked), patience-waited)
		if step <= 0 {
			return last, seen
		}
		if c.Wait(step, nil) != nil {
			return job.get(c), seen
		}
		waited += step
	}
}

func judgeJob(c *check.Case, start, last *check.Probe, seen bool) {
	state := stateOf(c, last)
	switch {
	case running(c, last) && !deferred(start) && vocabulary.Jobs.Waiting.Has(state):
		c.Omit("the record stays "+state+", and may be waiting for a person", "202 for work that the service does by itself")
	case running(c, last):
		c.Report(check.Finding{
			Cause: "no end", Message: fmt.Sprintf("still showed the job as %s after %s", cmp.Or(state, "running"), limit(c)),
			Expected: "an end within the profile's `limit`", Probe: last,
		})
	case records.Missing(last.Exchange) && (seen || c.Op.Removes()), last.Status == http.StatusSeeOther, last.Status == http.StatusFound:
		c.Pass()
	case records.Missing(last.Exchange):
		c.Report(check.Finding{
			Cause: "no such job", Message: start.Describe() + ", but the GET of its job " + last.Describe(),
			Expected: "a job at " + last.URL.Path, Probe: start,
		})
	case last.Crashed() && !seen:
		shown(c, last)
	case !c.Answered(last, "polling the job"):
	case !last.Succeeded():
		c.Inconclusive(last)
	case vocabulary.Jobs.Failed.Has(state):
		c.Pass()
	default:
		c.Pass()
		judgeState(c, last, "finished")
		judgeResult(c, last)
	}
}

// judgeState holds a job's state to the list in one of the parameters, where that is set.
func judgeState(c *check.Case, poll *check.Probe, stage string) {
	if allowed, state := c.Setting.Texts(stage), stateOf(c, poll); len(allowed) > 0 && !slices.Contains(allowed, state) {
		c.Report(check.Finding{
			Cause: "state of a " + stage + " job", Message: fmt.Sprintf("gave the state of a %s job as %q", stage, state),
			Expected: strings.Join(allowed, " or "), Probe: poll,
		})
	}
}

func judgeResult(c *check.Case, last *check.Probe) {
	endings := c.Setting.Texts("result")
	if len(endings) == 0 || last.Header.Get("Location") != "" || pointsOn(last.Payload(), endings) {
		return
	}
	c.Report(check.Finding{
		Cause: "no result", Message: "showed a finished job that does not say where its result is",
		Expected: "a member whose name ends in " + strings.Join(endings, " or "), Actual: last.Excerpt(), Probe: last,
	})
}

// pointsOn looks for a member with one of the endings, at any depth. The callback is the client's own address.
func pointsOn(record any, endings []string) bool {
	members, _ := record.(map[string]any)
	for name, value := range members {
		folded := letters(name)
		named := slices.ContainsFunc(endings, func(ending string) bool { return strings.HasSuffix(folded, letters(ending)) })
		if named && !blank(value) && !strings.HasPrefix(folded, "callback") || pointsOn(value, endings) {
			return true
		}
	}
	return false
}
