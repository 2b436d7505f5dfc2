package lifecycle

import (
	"net/http"
	"slices"

	"github.com/apiconform/apiconform/internal/check"
	"github.com/apiconform/apiconform/internal/config/profile"
	"github.com/apiconform/apiconform/internal/model"
	"github.com/apiconform/apiconform/internal/records"
	"github.com/apiconform/apiconform/internal/request/wire"
	"github.com/apiconform/apiconform/internal/spec/schema"
	"github.com/apiconform/apiconform/probes/internal/variation"
)

var create = check.Check{
	ID:     "lifecycle/create",
	Source: "RFC 9110, 9.3.3 and 15.3.2",
	Doc: `A created record can be read back, by its id and at its Location, with the values that were sent.

Only what the client wrote is compared. The service may change case, spacing and punctuation, time zones, precision and the order of lists, expand an id to an object, and take a second to show the record. Members that are readOnly or writeOnly, secrets, and those that services commonly set themselves (status, version, createdAt) are left out. An optional value that the service openly replaces is a warning.`,
	Params: []profile.Param{
		{Name: "client-id", Kind: profile.Bool, Doc: "Whether a record must get the id that the client chose, where the create's body has one that is not readOnly. An optional number is not tried."},
	},
	Requires: check.Needs{variation.Full},
	Applies: func(c *check.Case) bool {
		r := c.Op.Acts()
		return r != nil && r.Read != nil && (c.Op.CreatesOne() || r.Create == c.Op)
	},
	Compares: true,
	Run:      checkCreate,
}

func checkCreate(c *check.Case) {
	if _, ok := c.Control(); !ok {
		return
	}
	write := creation(c)
	if !worked(c, write) {
		return
	}
	if len(write.Made) == 0 || write.Made[0].Repeated {
		c.Omit("the answer does not show which record was created", nameTheID)
		return
	}
	target := records.Target{Record: write.Made[0]}
	w := writtenBy(c, target.Resource, write)
	switch read := await(c, target, write, w.settled); {
	case records.Missing(read.Exchange):
		judgeUnreadable(c, write, target, read)
	case shown(c, read):
		w.judge(write, read)
		judgeLocation(c, write, target)
	}
}

// creation returns a create with as many members as the service takes. At first that is one which the contract family sends anyway.
func creation(c *check.Case) *check.Probe {
	r := c.Op.Acts()
	if !c.Op.CreatesOne() {
		vacancy := c.Records().Vacancy(r, records.Target{Record: records.Record{Ref: c.ControlProbe().Target.Parent()}})
		return writeAll(c, &vacancy)
	}
	if key, ok := optionalKey(c); ok && c.Setting.Bool("client-id") {
		id := c.Records().Vacancy(r, c.ControlProbe().Target).ID()
		return c.Send(check.Attempt{Sent: "an id of the client's choice", Input: func(in *wire.Input) {
			if body, ok := in.Body.(map[string]any); ok {
				body[key.Name] = model.Typed(key.Schema, id)
			}
		}})
	}
	switch {
	case c.Round > 0:
		return writeAll(c, nil)
	case variation.Full.Result(c).Succeeded():
		return variation.Full.Result(c)
	}
	return c.ControlProbe()
}

// optionalKey finds the member in which a client may choose the id, but need not.
// A number is left alone: one far from the live ids could push a database's counter there for good.
func optionalKey(c *check.Case) (schema.Property, bool) {
	if media := c.Op.Body.JSON(); media != nil {
		for _, p := range media.Schema.Flat().Properties {
			if c.Op.Resource.IsKey(p.Name) && p.Schema.Kind() == schema.String && !p.Schema.Flat().ReadOnly && !media.Schema.Requires(p.Name, schema.Request) {
				return p, true
			}
		}
	}
	return schema.Property{}, false
}

func judgeUnreadable(c *check.Case, write *check.Probe, target records.Target, read *check.Probe) {
	switch {
	case deferred(write):
		omitDeferred(c)
	case c.Op.CreatesOne() && !surelyNamed(c, write, target):
		c.Omit("no record was found under what was taken for its id", nameTheID)
	default:
		c.Report(check.Finding{
			Cause: "not readable", Message: write.Describe() + ", but a GET of the new record " + read.Describe(),
			Expected: "the record at " + target.Resource.Template, Probe: write,
		})
	}
}

// surelyNamed reports an id that the service, the spec or the user pointed out, as opposed to a likely member.
func surelyNamed(c *check.Case, write *check.Probe, target records.Target) bool {
	return c.Op.Config.ID != "" ||
		slices.ContainsFunc(c.Graph.Created(c.Op, write.Target.Ref, write.Input.Body, write.Exchange), func(s model.Sighting) bool {
			return s.Ref.Key() == target.Key() && (s.Via == "Location" || s.Via[0] == '$' || target.Resource.IsKey(s.Via))
		})
}

// judgeLocation follows a Location other than the path at which the record was just read.
func judgeLocation(c *check.Case, write *check.Probe, target records.Target) {
	location := write.Header.Get("Location")
	if location == "" || write.Status != http.StatusCreated ||
		slices.ContainsFunc(c.Graph.Follow(write.URL, location), func(m model.Match) bool { return m.Route.IsItem() && m.Ref.Key() == target.Key() }) {
		return
	}
	link, ok := follow(c, write, location)
	if !ok {
		return
	}
	f := check.Finding{Expected: "a Location that leads to " + target.Resource.Template, Actual: "Location: " + location, Probe: write}
	switch p := link.get(c); {
	case !c.Delivered(p):
		return
	case records.Missing(p.Exchange):
		f.Cause, f.Message = "Location leads nowhere", "answered 201 with a Location whose GET "+p.Describe()
	case p.Succeeded() && link.op == target.Resource.Read && !c.Records().Is(target.Record, p.Payload()):
		f.Cause, f.Message = "Location leads elsewhere", "answered 201 with the Location of another record"
	default:
		return
	}
	c.Report(f)
}
