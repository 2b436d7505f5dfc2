package spec

import (
	"cmp"
	"fmt"
	"regexp"
	"slices"
	"strings"

	"github.com/apiconform/apiconform/internal/source"
)

type builtOperation struct {
	part
	operation *Operation
}

func (b *builder) paths() {
	seen := map[string]bool{}
	for member := range b.object(b.root.Get("paths")).Members {
		if strings.HasPrefix(member.Key, "x-") || b.files.stopped() {
			continue
		}
		b.current = nil
		item, route := b.pathItem(member), parseRoute(member.Key)
		for _, m := range b.methods(item) {
			o := &Operation{Method: m.name, Path: route.path, Written: route.written, Position: b.files.position(m.node)}
			b.current = nil
			if seen[o.Name()] {
				b.report(m.node, "%s is described twice; the first is used", o.Name())
				continue
			}
			seen[o.Name()] = true
			b.operation(o, route, item, m.node)
		}
	}
}

// pathItem joins the members of a path item with those that its $ref brings.
func (b *builder) pathItem(n *source.Node) []*source.Node {
	var members []*source.Node
	if refOf(n) != nil {
		members = slices.Collect(n.Members)
	}
	for member := range b.object(n).Members {
		if refOf(n) == nil || n.Get(member.Key) == nil {
			members = append(members, member)
		}
	}
	return members
}

func itemMember(item []*source.Node, key string) *source.Node {
	if i := slices.IndexFunc(item, func(n *source.Node) bool { return n.Key == key }); i >= 0 {
		return item[i]
	}
	return nil
}

type method struct {
	name string
	node *source.Node
}

// token is the syntax of methods and header names (RFC 9110, 5.6.2).
var token = regexp.MustCompile("^[-!#$%&'*+.^_`|~0-9A-Za-z]+$")

func (b *builder) methods(item []*source.Node) []method {
	var methods []method
	for _, member := range item {
		switch name := strings.ToUpper(member.Key); name {
		case "GET", "PUT", "POST", "DELETE", "OPTIONS", "HEAD", "PATCH", "TRACE", "QUERY":
			if !member.Absent() {
				methods = append(methods, method{name, member})
			}
		case "ADDITIONALOPERATIONS":
			for additional := range b.object(member).Members {
				if !token.MatchString(additional.Key) {
					b.report(additional, "%q is not an HTTP method", additional.Key)
					continue
				}
				methods = append(methods, method{strings.ToUpper(additional.Key), additional})
			}
		}
	}
	return methods
}

// operation fills o from its node, unless that is unusable.
func (b *builder) operation(o *Operation, r route, item []*source.Node, member *source.Node) {
	n := b.object(member)
	if n == nil {
		return
	}
	built := &builtOperation{operation: o}
	b.operations, b.current = append(b.operations, built), &built.part
	b.byNode[n.Identity()], b.byNode[member.Identity()] = o, o
	b.identifyOperation(o, n.Get("operationId"))
	o.Tags = n.Get("tags").Strings()
	o.Description = firstLine(n.Get("description").String())
	o.Summary = cmp.Or(strings.TrimSpace(n.Get("summary").String()), o.Description)
	o.Deprecated = n.Get("deprecated").True()
	o.Extensions = extensions(n)
	o.Security = b.security(n)
	for _, list := range []*source.Node{itemMember(item, "servers"), n.Get("servers")} {
		if urls, basePath := b.servers(list); len(urls) > 0 {
			o.BasePath, o.HasBasePath = basePath, basePath != b.basePath
		}
	}
	declared := b.declarations(itemMember(item, "parameters"), n.Get("parameters"))
	if n.Get("security").Absent() {
		b.secureByHeader(o, declared)
	}
	o.Parameters = b.fitRoute(b.parameters(declared), r, member)
	if o.Body = b.requestBody(n.Get("requestBody")); o.Body == nil {
		o.Body = b.parameterBody(declared, n)
	}
	o.Responses = b.responses(n)
}

func (b *builder) identifyOperation(o *Operation, id *source.Node) {
	if o.ID = id.String(); o.ID == "" {
		return
	}
	if _, repeated := b.byID[o.ID]; repeated {
		b.reportOnce(id, fmt.Sprintf("the operationId %q is used more than once", o.ID))
		b.byID[o.ID] = nil
		return
	}
	b.byID[o.ID] = o
}

func firstLine(text string) string {
	line, _, _ := strings.Cut(strings.TrimSpace(text), "\n")
	return fmt.Sprintf("%.120s", line)
}

func extensions(n *source.Node) map[string]any {
	var values map[string]any
	for member := range n.Members {
		if strings.HasPrefix(member.Key, "x-") && !member.Is(source.Array) && !member.Is(source.Object) {
			if values == nil {
				values = map[string]any{}
			}
			values[member.Key] = member.Value()
		}
	}
	return values
}
