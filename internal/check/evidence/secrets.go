package evidence

import (
	"strings"
	"sync"

	"github.com/apiconform/apiconform/internal/client"
	"github.com/apiconform/apiconform/internal/client/secret"
	"github.com/apiconform/apiconform/internal/spec"
	"github.com/apiconform/apiconform/internal/spec/schema"
)

// searched is how much of a body is searched for the secrets that a finding may quote.
const searched = 1 << 20

// Passwords knows the names that the spec gives `format: password`. Its zero value is ready, and safe for concurrent use.
type Passwords struct {
	// byOperation holds a []string for each *spec.Operation.
	byOperation sync.Map
}

// Secrets returns a vault that knows the secrets of one exchange as well as those of the run.
func (p *Passwords) Secrets(x *client.Exchange, run *secret.Vault) *secret.Vault {
	if x == nil || x.Request == nil {
		return run
	}
	op, holds := x.Request.Operation, ""
	if op != nil && x.OK() {
		holds = lastLiteral(op.Path)
	}
	v := run.With(p.names(op)...)
	v.Learn("", string(x.Request.Body[:min(len(x.Request.Body), searched)]))
	v.Learn(holds, string(x.Body[:min(len(x.Body), searched)]))
	for name, values := range x.Header {
		for _, value := range values {
			if name == "Set-Cookie" {
				pair, _, _ := strings.Cut(value, ";")
				_, value, _ = strings.Cut(pair, "=")
			}
			if v.Hides(name) {
				v.LearnValue(value)
			}
		}
	}
	return v
}

// lastLiteral is "tokens" for "/users/{id}/tokens/{name}".
func lastLiteral(path string) (literal string) {
	for segment := range strings.SplitSeq(path, "/") {
		if segment != "" && !strings.Contains(segment, "{") {
			literal = segment
		}
	}
	return literal
}

// names returns those of one operation's parameters, headers and members. They count for that
// operation alone, since such a name may be as common as "value". The operation may be nil.
func (p *Passwords) names(op *spec.Operation) []string {
	if op == nil {
		return nil
	}
	names, ok := p.byOperation.Load(op)
	if !ok {
		names, _ = p.byOperation.LoadOrStore(op, PasswordNames(op))
	}
	return names.([]string)
}

// PasswordNames lists the names with `format: password` in the requests and responses of some operations.
func PasswordNames(operations ...*spec.Operation) []string {
	search := passwordSearch{seen: map[*schema.Schema]bool{}}
	for _, op := range operations {
		search.parameters(op.Parameters)
		if op.Body != nil {
			search.content(op.Body.Content)
		}
		for _, response := range op.Responses {
			search.parameters(response.Headers)
			search.content(response.Content)
		}
	}
	return search.names
}

type passwordSearch struct {
	seen  map[*schema.Schema]bool
	names []string
}

func (s *passwordSearch) parameters(all []*spec.Parameter) {
	for _, p := range all {
		s.visit(p.Name, p.Schema)
	}
}

func (s *passwordSearch) content(all []*spec.Media) {
	for _, media := range all {
		s.visit("", media.Schema)
	}
}

// visit gives the items of a list, the values of a map and the branches of a union the name of the whole.
func (s *passwordSearch) visit(name string, node *schema.Schema) {
	if node == nil {
		return
	}
	flat := node.Flat()
	if flat.Format == "password" && name != "" {
		s.names = append(s.names, name)
	}
	if s.seen[flat] {
		return
	}
	s.seen[flat] = true
	for _, p := range flat.Properties {
		s.visit(p.Name, p.Schema)
	}
	for _, parts := range [][]*schema.Schema{{flat.Items, flat.AdditionalProperties}, flat.OneOf, flat.AnyOf} {
		for _, part := range parts {
			s.visit(name, part)
		}
	}
}
