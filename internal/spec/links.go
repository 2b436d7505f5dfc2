package spec

import (
	"fmt"
	"strings"

	"github.com/apiconform/apiconform/internal/source"
)

// pendingLinks wait until every operation that they could name exists.
type pendingLinks struct {
	response *Response
	links    *source.Node
	owner    *part
}

func (b *builder) resolveLinks() {
	for _, pending := range b.links {
		b.current = pending.owner
		for member := range pending.links.Members {
			n := b.object(member)
			if target := b.linkTarget(n); target != nil {
				pending.response.Links = append(pending.response.Links, Link{Target: target, Parameters: linkParameters(n, target)})
			}
		}
	}
}

// linkTarget is nil where the link names no operation, or more than one.
func (b *builder) linkTarget(link *source.Node) *Operation {
	if id := link.Get("operationId"); !id.Absent() {
		target, exists := b.byID[id.String()]
		if !exists {
			b.reportOnce(id, fmt.Sprintf("a link names the operationId %q, which no operation has", id.String()))
		}
		return target
	}
	ref := link.Get("operationRef")
	// An operation of another service is no use to a run, and no defect.
	if !ref.Is(source.String) || strings.Contains(ref.Text, "://") {
		return nil
	}
	if n, err := b.files.resolve(ref); err == nil {
		return b.byNode[n.Identity()]
	}
	b.reportOnce(ref, fmt.Sprintf("a link names the operationRef %q, which is no operation", ref.Text))
	return nil
}

func linkParameters(link *source.Node, target *Operation) map[string]string {
	parameters := map[string]string{}
	for member := range link.Get("parameters").Members {
		name := member.Key
		// A name may be qualified by its location: "path.id".
		if in, bare, _ := strings.Cut(name, "."); target.Parameter(name) == nil && findParameter(target.Parameters, Location(in), bare) != nil {
			name = bare
		}
		if value := member.String(); value != "" {
			parameters[name] = value
		}
	}
	return parameters
}
