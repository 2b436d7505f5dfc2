package guard

import (
	"net/http"
	"time"

	"github.com/apiconform/apiconform/internal/client"
	"github.com/apiconform/apiconform/internal/model"
	"github.com/apiconform/apiconform/internal/records"
)

// jobPatience is how long a create's job is polled.
const jobPatience = 15 * time.Second

// noteJob keeps the job that a write started, for reads of such jobs to use. It is not the run's to delete.
func (g *Guard) noteJob(a resolvedRequest, x *client.Exchange) (model.Ref, bool) {
	job, ok := g.Graph.Job(a.op, a.target, x)
	if _, err := g.Builder.Known.Shared(job.Resource); ok && err != nil {
		g.Builder.Known.AddShared(records.Target{Record: records.Record{Ref: job}, Existing: true})
	}
	return job, ok
}

// claimByJob covers a create that answers with a job. It polls that until the job or the list shows the new record, and reports whether one did.
func (g *Guard) claimByJob(p *pendingCreate, x *client.Exchange, record records.Record) bool {
	if x.Status != http.StatusAccepted && x.Status != http.StatusOK {
		return false
	}
	job, ok := g.noteJob(p.resolvedRequest, x)
	for pause, end := 50*time.Millisecond, time.Now().Add(jobPatience); ok; pause = min(2*pause, time.Second) {
		poll := g.ask(bookkeeping, job.Resource.Read, job, nil)
		if poll == nil || !poll.OK() && poll.Status != http.StatusSeeOther {
			return false
		}
		results, running := g.Graph.Results(p.op, p.target, poll)
		if g.claimResult(p, x, record, results) {
			return true
		}
		if !running || time.Now().After(end) {
			return false
		}
		if found, _ := g.search(p); found {
			g.calibrate(p, x)
			return true
		}
		time.Sleep(pause)
	}
	return false
}

// claimResult enters the one of a job's results that has the create's unique value. A job may name other records too.
func (g *Guard) claimResult(p *pendingCreate, x *client.Exchange, record records.Record, results []model.Sighting) bool {
	for _, s := range results {
		back := g.ask(bookkeeping, s.Ref.Resource.Read, s.Ref, nil)
		if back == nil || !back.OK() || !p.unique || !bears(p.marks, g.Graph.Envelope.Of(back)) {
			continue
		}
		record.Ref, record.Data = s.Ref, g.Graph.Envelope.Of(back)
		if c := g.examine(p, x, s, record.Data, true); c.ownership == own {
			g.enter(p, record, record.Data)
			return true
		}
	}
	return false
}
