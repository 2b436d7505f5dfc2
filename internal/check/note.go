package check

import (
	"path"
	"slices"
	"strings"

	"github.com/apiconform/apiconform/internal/model"
	"github.com/apiconform/apiconform/internal/model/envelope"
	"github.com/apiconform/apiconform/internal/spec/schema"
)

// noteOn says why a finding's curl line does not show the finding by itself, or returns "".
func (c *Case) noteOn(f finding) string {
	p := f.Probe
	if slices.ContainsFunc(lineage(p.Target.Ref), c.service.Guard.Made) {
		return "this record was the run's own; to repeat the request, put in the id of a spare one, or use `apiconform replay`"
	}
	if input := c.ownReference(p); input != "" {
		return input + " names a record that was the run's own; to repeat the request, put in a spare one, or use `apiconform replay`"
	}
	if f.steps != nil || c.Check.Sequence || c.Check.Compares && !p.Crashed() {
		return "this finding takes more than one request, and the curl line is only one of them; `apiconform replay` repeats them all"
	}
	return ""
}

// ownReference names the first input of a probe that refers to a record of the run's own, or returns "".
func (c *Case) ownReference(p *Probe) string {
	if p.op == nil {
		return ""
	}
	for _, param := range p.op.Parameters {
		if value, sent := p.Input.Params[param]; sent && c.findOwn(p, []string{param.Name}, param.Schema, value) != nil {
			return string(param.In) + "." + param.Name
		}
	}
	if p.Input.Media != nil {
		if names := c.findOwn(p, []string{}, p.Input.Media.Schema, p.Input.Body); names != nil {
			return strings.Join(append([]string{"body"}, names...), ".")
		}
	}
	return ""
}

// findOwn returns the names that lead to a reference to an own record within v, or nil.
func (c *Case) findOwn(p *Probe, names []string, s *schema.Schema, v any) []string {
	switch s = s.For(v, schema.Request); v := v.(type) {
	case map[string]any:
		for _, name := range schema.Names(v) {
			if found := c.findOwn(p, append(slices.Clip(names), name), s.Member(name), v[name]); found != nil {
				return found
			}
		}
	case []any:
		for i, item := range v {
			if found := c.findOwn(p, names, s.Item(i), item); found != nil {
				return found
			}
		}
	default:
		if reference, ok := c.Graph.Reference(p.op, names, s); ok && c.namesOwn(reference, p.Target.Ref, envelope.Text(v)) {
			return names
		}
	}
	return nil
}

// namesOwn takes an id, a link that ends in one, or a name that the run gave. A nested record is looked for under the parents of near.
func (c *Case) namesOwn(reference model.Reference, near model.Ref, key string) bool {
	r := reference.Resource
	if r == nil || key == "" {
		return false
	}
	parents := near.Values[:min(r.Inherited(), len(near.Values))]
	return reference.Field != "" && strings.Contains(key, c.service.Builder.RunID) ||
		c.service.Guard.Made(model.Ref{Resource: r, Values: append(slices.Clone(parents), path.Base(key))})
}
