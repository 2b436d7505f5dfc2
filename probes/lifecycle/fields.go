package lifecycle

import (
	"slices"
	"strings"

	"github.com/apiconform/apiconform/internal/check"
	"github.com/apiconform/apiconform/internal/config/profile"
	"github.com/apiconform/apiconform/internal/model"
	"github.com/apiconform/apiconform/internal/model/envelope"
	"github.com/apiconform/apiconform/internal/request/wire"
	"github.com/apiconform/apiconform/internal/spec"
	"github.com/apiconform/apiconform/internal/spec/schema"
)

var fields = check.Check{
	ID: "lifecycle/fields",
	Doc: `A query parameter that selects properties does so, and the answer has properties without it too.

Where its values are names of properties, asking for one must show that one and drop others. Where they are an enum of groups, such as basic and full, the groups must not all show the same.`,
	Params: []profile.Param{
		{Name: "names", Kind: profile.Texts, Doc: "The names of the parameter, such as [fields, whiteList]. Unset: fields."},
	},
	Applies:  func(c *check.Case) bool { return c.Op.Effect == model.Read && selector(c) != nil },
	Compares: true,
	Unseen:   "there is no record with properties that could be left out",
	Run:      checkFields,
}

// mostGroups bounds the requests for one operation.
const mostGroups = 4

func selector(c *check.Case) *spec.Parameter {
	wanted := c.Setting.Texts("names")
	if len(wanted) == 0 {
		wanted = []string{"fields"}
	}
	for _, name := range wanted {
		if p := c.Op.Parameter(name); p != nil && p.In == spec.InQuery && p.Schema.Kind() != schema.Object {
			return p
		}
	}
	return nil
}

// view returns the names of the members that an answer's records show. It is false where there is no record.
func view(c *check.Case, p *check.Probe) ([]string, bool) {
	records := []any{p.Payload()}
	if c.Op.List != nil {
		records, _ = c.Op.List.Rows(p.Exchange)
	}
	var found []string
	for _, record := range records {
		found = append(found, slices.DeleteFunc(names(record), func(name string) bool { return envelope.Fields(record)[name] == nil })...)
	}
	slices.Sort(found)
	return slices.Compact(found), len(records) > 0
}

func checkFields(c *check.Case) {
	control, ok := c.Control()
	if !ok || !c.Readable(control) {
		return
	}
	param := selector(c)
	var values []string
	for _, value := range slices.Concat(param.Schema.Flat().Enum, param.Schema.Flat().Items.Flat().Enum) {
		values = append(values, envelope.Text(value))
	}
	usual, found := view(c, control)
	switch {
	case param.Required, found && len(usual) == 0:
		c.Report(check.Finding{
			Cause: "no default", Message: "shows no properties unless " + param.Name + " is given",
			Expected: "a default for " + param.Name, Probe: control, Spec: param.Position,
		})
	case !found:
	case len(values) == 0 || slices.ContainsFunc(values, func(value string) bool { return slices.Contains(usual, value) }):
		judgeProjection(c, param, usual, values)
	case len(values) > 1:
		judgeGroups(c, param, values[:min(mostGroups, len(values))])
	}
}

// selected asks for one value of the parameter, and returns what is shown then.
func selected(c *check.Case, param *spec.Parameter, value string) (*check.Probe, []string, bool) {
	p := c.Send(check.Attempt{Intent: check.Negotiated, Sent: param.Name + "=" + value, Input: func(in *wire.Input) {
		in.Params[param] = model.Typed(param.Schema, value)
	}})
	if !worked(c, p) || !c.Readable(p) {
		return p, nil, false
	}
	shows, ok := view(c, p)
	return p, shows, ok
}

// answerSchema describes one record of the operation's answer, or is nil.
func answerSchema(c *check.Case) *schema.Schema {
	if c.Op.List != nil {
		return c.Op.List.Row
	}
	if media := c.Op.Success().JSON(); media != nil {
		return c.Graph.Envelope.UnwrapSchema(media.Schema)
	}
	return nil
}

// judgeProjection lets ids, and what the schema requires, stay unasked.
func judgeProjection(c *check.Case, param *spec.Parameter, usual, values []string) {
	others := slices.DeleteFunc(slices.Clone(usual), model.IsID)
	i := slices.IndexFunc(others, func(name string) bool { return len(values) == 0 || slices.Contains(values, name) })
	if i < 0 {
		return
	}
	asked := others[i]
	others = slices.DeleteFunc(others, func(name string) bool { return name == asked || answerSchema(c).Requires(name, schema.Response) })
	p, shows, ok := selected(c, param, asked)
	f := check.Finding{Expected: asked + " alone", Actual: strings.Join(shows, ", "), Probe: p, Spec: param.Position}
	switch {
	case !ok:
		return
	case !slices.Contains(shows, asked) && len(values) > 0:
		f.Cause, f.Message = "left out", "left out the property that "+param.Name+" asked for"
	case len(others) > 0 && !slices.ContainsFunc(others, func(name string) bool { return !slices.Contains(shows, name) }):
		f.Cause, f.Message = "ignored", "showed every property, though "+param.Name+" asked for one"
	default:
		c.Pass()
		return
	}
	c.Report(f)
}

// judgeGroups accuses only where the record shows optional properties, which some group could drop.
func judgeGroups(c *check.Case, param *spec.Parameter, groups []string) {
	var first []string
	var last *check.Probe
	for i, group := range groups {
		p, shows, ok := selected(c, param, group)
		if !ok {
			return
		}
		if i > 0 && !slices.Equal(shows, first) {
			c.Pass()
			return
		}
		first, last = shows, p
	}
	if slices.ContainsFunc(first, func(name string) bool { return !answerSchema(c).Requires(name, schema.Response) }) {
		c.Report(check.Finding{
			Cause: "ignored", Message: "showed the same properties for each of " + strings.Join(groups, ", ") + " in " + param.Name,
			Expected: "the properties of that group", Actual: strings.Join(first, ", "), Probe: last, Spec: param.Position,
		})
	}
}
