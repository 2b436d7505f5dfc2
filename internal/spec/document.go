package spec

import (
	"cmp"

	"github.com/apiconform/apiconform/internal/source"
	"github.com/apiconform/apiconform/internal/spec/schema"
)

// builder makes the model from the trees of a spec. Nothing in the model
// points back to it or to them.
type builder struct {
	ledger
	format   format
	root     *source.Node
	basePath string

	schemes map[string]*SecurityScheme
	// usable lists the schemes that can be used, declared or implied.
	usable     []*SecurityScheme
	operations []*builtOperation
	// byID holds nil for an operationId that is repeated.
	byID   map[string]*Operation
	byNode map[source.Identity]*Operation
	links  []pendingLinks

	schemas map[schemaKey]*builtSchema
	// scope is that of the schema being built, and scopes holds each scope once.
	scope  *dynamicScope
	scopes map[dynamicScope]*dynamicScope
	// built lists the schemas in the order in which they were asked for.
	built    []*builtSchema
	patterns map[string]*schema.Pattern
	// heirs maps a schema to the components that extend it; nil until needed.
	heirs map[source.Identity][]*source.Node
	// values holds the examples that were converted, for those that are shared.
	values map[source.Identity]any
}

func newBuilder(files *fileSet, f format) *builder {
	return &builder{
		ledger: ledger{files: files, known: map[Defect]*Defect{}},
		format: f, root: files.list[0].Root,
		schemes:  map[string]*SecurityScheme{},
		byID:     map[string]*Operation{},
		byNode:   map[source.Identity]*Operation{},
		schemas:  map[schemaKey]*builtSchema{},
		scopes:   map[dynamicScope]*dynamicScope{},
		patterns: map[string]*schema.Pattern{},
		values:   map[source.Identity]any{},
	}
}

func (b *builder) document() *Document {
	info := b.object(b.root.Get("info"))
	d := &Document{
		Source: b.files.home.String(), Format: b.format.name,
		Title: info.Get("title").String(), Version: info.Get("version").String(),
		Position: b.files.position(cmp.Or(b.root.Get("info"), b.root)),
	}
	if b.format.assumed {
		b.report(b.root, `there is no "openapi" or "swagger" key, so %s is assumed`, b.format.name)
	}
	d.Servers, d.BasePath = b.documentServers()
	b.basePath = d.BasePath
	b.usable = b.securitySchemes()
	b.paths()
	d.SecuritySchemes = b.usable
	b.resolveLinks()
	b.finishSchemas()
	b.reportDuplicateKeys()
	b.spread()
	for _, built := range b.operations {
		spellOutNames(built.operation)
		built.operation.Defects = byPosition(built.defects)
		d.Operations = append(d.Operations, built.operation)
	}
	d.Defects, d.Notices = byPosition(b.defects), b.files.notices
	return d
}

// object follows references to a node that must be an object. It is nil when
// the node is absent, and with a defect when it is anything else.
func (b *builder) object(n *source.Node) *source.Node {
	target, _ := b.objectOrDefect(n)
	return target
}

func (b *builder) objectOrDefect(n *source.Node) (target *source.Node, defect string) {
	target, defect = b.follow(n)
	// PHP writes an empty object as [].
	if target.Absent() || target.Is(source.Array) && len(target.Children) == 0 {
		return nil, defect
	}
	if !target.Is(source.Object) {
		return nil, b.report(target, "%s should be an object", label(target))
	}
	return target, ""
}

// label names a node in a message.
func label(n *source.Node) string {
	if n.Key == "" {
		return "a list item"
	}
	return `"` + n.Key + `"`
}

func (b *builder) reportDuplicateKeys() {
	b.current = nil
	for _, f := range b.files.list {
		for i := range f.Duplicates {
			b.report(&f.Duplicates[i], "the key %q is repeated; its last value is used", f.Duplicates[i].Key)
		}
	}
}
