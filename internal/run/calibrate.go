package run

import (
	"cmp"
	"context"
	"net/http"
	"slices"

	"github.com/apiconform/apiconform/internal/client"
	"github.com/apiconform/apiconform/internal/config/profile"
	"github.com/apiconform/apiconform/internal/model"
	"github.com/apiconform/apiconform/internal/model/envelope"
	"github.com/apiconform/apiconform/internal/records"
	"github.com/apiconform/apiconform/internal/request/generate"
	"github.com/apiconform/apiconform/internal/spec"
)

// sampledReads is how many operations of each sort lend their answers to the calibration.
const sampledReads = 3

// calibration sends the few reads from which the client learns the service's business codes. They depend on the
// spec alone and go one at a time, so that every run and every shard learns the same.
type calibration struct {
	*setup
	client.Calibration
	ctx context.Context
	// silent is set once a request got no answer. The checks deal with that; waiting for more would only cost time.
	silent bool
}

// calibrate must come before any other request to an operation.
func (s *setup) calibrate(ctx context.Context) {
	graph := s.service.Graph
	c := &calibration{setup: s, ctx: ctx}
	c.RecordReads = map[*spec.Operation]bool{}
	var plain, ofRecords []*model.Operation
	var successes []*spec.Response
	for _, op := range graph.Operations {
		successes = append(successes, op.Success())
		readsRecord := op.Target != nil && op.Target.Read == op
		c.RecordReads[op.Operation] = readsRecord
		switch {
		case op.Effect != model.Read, op.Sensitive, s.service.Policy.Permits(op) != nil, op.Method == http.MethodHead, op.Method == http.MethodOptions:
		case op.Target == nil:
			plain = append(plain, op)
		case readsRecord:
			ofRecords = append(ofRecords, op)
		}
	}
	c.Documented = envelope.DocumentedCode(successes)
	slices.SortStableFunc(plain, func(a, b *model.Operation) int { return cmp.Compare(promise(b), promise(a)) })
	plain = plain[:min(len(plain), sampledReads)]
	for _, op := range plain {
		c.read(op, records.Target{}, client.Succeeded, nil)
	}
	if len(plain) > 0 {
		c.readAs(client.Anonymous, plain[0])
	}
	ofRecords = ofRecords[:min(len(ofRecords), sampledReads)]
	// One absent record shows whether the service has codes at all.
	c.readAbsent(ofRecords[:min(len(ofRecords), 1)])
	if s.client.Learn(c.Calibration).Known() {
		c.readAbsent(ofRecords[min(len(ofRecords), 1):])
		c.provokeMore(plain)
	}
	s.codes, s.service.Calibration = s.client.Learn(c.Calibration), c.Samples
}

// promise ranks a read by how much its answers tell: a list has a payload, and a secured one a refusal too. A GET goes before a POST.
func promise(op *model.Operation) int {
	score := 0
	for _, good := range []bool{
		op.Secured(), op.List != nil, op.Safe(), op.Success().JSON() != nil,
		!slices.ContainsFunc(op.Parameters, func(p *spec.Parameter) bool { return p.Required }),
	} {
		if score *= 2; good {
			score++
		}
	}
	return score
}

func (c *calibration) readAs(identity client.Identity, op *model.Operation) {
	if op.Secured() || identity == client.Anonymous && c.client.Has(client.Primary) {
		c.read(op, records.Target{}, client.NoLogin, func(r *client.Request) { r.Identity = identity })
	}
}

func (c *calibration) readAbsent(reads []*model.Operation) {
	finder := c.service.Builder.Offline()
	for _, op := range reads {
		if ref, ok := finder.Absent(finder.Guess(op).Ref, "calibration"); ok {
			c.read(op, records.Target{Record: records.Record{Ref: ref}}, client.Absent, nil)
		}
	}
}

// provokeMore asks with a wrong token, for an unknown path, and with bad input.
func (c *calibration) provokeMore(reads []*model.Operation) {
	// The first read may be open to all, so these go to the last.
	if last := len(reads) - 1; last >= 0 {
		if last > 0 {
			c.readAs(client.Anonymous, reads[last])
		}
		if c.sendsImpostors() {
			c.readAs(client.Impostor, reads[last])
		}
	}
	if path, ok := c.service.Graph.UnknownPath(); ok {
		c.send(&client.Request{Method: http.MethodGet, Path: path, Header: http.Header{"Accept": {"application/json, */*;q=0.1"}}}, client.Absent)
	}
	for _, op := range reads {
		d := c.service.Builder.Offline().Draft(op, records.Target{}, "")
		changes := d.Changes()
		i := slices.IndexFunc(changes, func(change generate.Change) bool { return change.Kind == generate.WrongType && !change.Coercible })
		if i < 0 {
			continue
		}
		if in, err := d.Apply(changes[i]); err == nil {
			if req, err := d.Request(in); err == nil {
				c.send(req, client.Invalid)
				return
			}
		}
	}
}

// sendsImpostors reports whether the run sends wrong credentials anyway. A user who has ruled that out may fear an alarm.
func (c *calibration) sendsImpostors() bool {
	return !slices.ContainsFunc(c.options.ExcludeChecks, func(name string) bool { return name == "auth" || name == "auth/invalid" }) &&
		c.service.Profile.Setting("auth/invalid").Level != profile.Off
}

// read sends an operation's minimal request as edit changes it. edit may be nil.
func (c *calibration) read(op *model.Operation, target records.Target, expected client.Outcome, edit func(*client.Request)) {
	req, err := c.service.Builder.Build(op, target, nil)
	if err != nil {
		return
	}
	if edit != nil {
		edit(req)
	}
	c.send(req, expected)
}

func (c *calibration) send(req *client.Request, expected client.Outcome) {
	if c.silent {
		return
	}
	sample := c.client.Sample(c.ctx, req, expected)
	c.Samples, c.silent = append(c.Samples, sample), sample.Status == 0 || sample.Failure == client.Throttled
}
