package model

import (
	"net/http"
	"slices"

	"github.com/apiconform/apiconform/internal/client"
	"github.com/apiconform/apiconform/internal/model/envelope"
	"github.com/apiconform/apiconform/internal/model/vocabulary"
	"github.com/apiconform/apiconform/internal/spec/schema"
	"github.com/apiconform/apiconform/internal/words"
)

// This file is about jobs: records that a write starts, and that show how far it is.

// HoldsJobs reports a resource whose records can be read, but come about only by other writes.
func (r *Resource) HoldsJobs() bool { return r.Read != nil && r.Create == nil && r.IDSource == nil }

// MayStart reports a create that may answer with a job of this resource: by its documented answer, or by the resource's name.
func (g *Graph) MayStart(op *Operation, job *Resource) bool {
	if !job.HoldsJobs() || !op.CreatesOne() || op.Resource == nil || op.Resource == job || job.Within(op.Resource) && job.Parent != op.Resource {
		return false
	}
	return g.answersWith(op, job) || op.Documents("202") && vocabulary.Jobs.Noun.Ends(job.tailName())
}

func (r *Resource) tailName() string {
	if len(r.tail) == 0 {
		return r.Noun
	}
	parts := words.Split(r.tail[len(r.tail)-1])
	if len(parts) == 0 {
		return r.Noun
	}
	return words.Noun(parts[len(parts)-1])
}

// answersWith reports an operation that documents the members of a resource's record, and not those of its own.
func (g *Graph) answersWith(op *Operation, r *Resource) bool {
	same := func(read *Operation) bool {
		return read != nil && slices.EqualFunc(g.recordSchema(op).Flat().Properties, g.recordSchema(read).Flat().Properties, func(a, b schema.Property) bool { return a.Name == b.Name })
	}
	return len(g.recordSchema(op).Flat().Properties) > 1 && same(r.Read) && (op.Resource == nil || !same(op.Resource.Read))
}

// Job returns the job that the answer to a write names: in a header or a URL if it is a 202, or else by being one.
func (g *Graph) Job(op *Operation, target Ref, x *client.Exchange) (Ref, bool) {
	payload, accepted := g.Envelope.Of(x), x.Status == http.StatusAccepted
	if accepted {
		var links []string
		for _, name := range vocabulary.Jobs.URLHeaders {
			links = append(links, x.Header.Get(name))
		}
		for _, l := range g.LinksIn(payload) {
			links = append(links, l.URL)
		}
		for _, link := range links {
			for _, m := range g.Follow(x.URL, link) {
				if r := m.Ref.Resource; m.Route.IsItem() && r != op.Resource && !op.Target.isOrLiesIn(r) && r.HoldsJobs() {
					return m.Ref, true
				}
			}
		}
	}
	for _, r := range g.Resources {
		if !r.HoldsJobs() || !vocabulary.Jobs.Noun.Has(r.tailName()) && !accepted {
			continue
		}
		for _, s := range r.Locate(r.Scope(target), payload) {
			if _, named := envelope.Field(payload, r.Noun+"id"); s.Via == r.Noun+"id" && named && accepted || g.answersWith(op, r) {
				return s.Ref, true
			}
		}
	}
	return Ref{}, false
}

func (r *Resource) isOrLiesIn(other *Resource) bool {
	return r != nil && (r == other || r.Within(other))
}

// Results reads from a job's answer which record its create may have made. running is set while the job has not ended.
func (g *Graph) Results(create *Operation, target Ref, x *client.Exchange) (found []Sighting, running bool) {
	const via = "its job"
	r, job := create.Resource, g.Envelope.Of(x)
	for _, l := range g.LinksIn([]any{x.Header.Get("Location"), job}) {
		if l.Ref.Resource == r {
			found = append(found, Sighting{l.Ref, via})
		}
	}
	members := envelope.Fields(job)
	for _, name := range schema.Names(members) {
		_, isObject := members[name].(map[string]any)
		if noun, keyed := referent(name); isObject || keyed && (noun == r.Noun || vocabulary.Jobs.Result[noun]) || vocabulary.Jobs.Result.Has(name) {
			for _, s := range r.Locate(r.Scope(target), members[name]) {
				found = append(found, Sighting{s.Ref, via})
			}
		}
	}
	done, _ := envelope.Field(job, "done")
	return found, x.Status == http.StatusAccepted || done == false || slices.ContainsFunc(vocabulary.Jobs.StateMembers, func(name string) bool {
		state, _ := envelope.Field(job, name)
		return vocabulary.Jobs.Working.Has(envelope.Text(state)) || vocabulary.Jobs.Waiting.Has(envelope.Text(state))
	})
}
