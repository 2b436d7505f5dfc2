package spec

import (
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"io"

	"github.com/getkin/kin-openapi/openapi3"

	"github.com/apiconform/apiconform/internal/source"
	"github.com/apiconform/apiconform/internal/spec/schema"
)

// DefaultMaxSize is the limit on the bytes of a spec, all its files together.
const DefaultMaxSize = 256 << 20

// OwnTime is the format of a point in time that no standard describes, so that any text is valid.
const OwnTime = "datetime"

// ErrNotASpec is the cause when a source holds something else altogether,
// as opposed to a spec that is broken.
var ErrNotASpec = errors.New("not an OpenAPI document")

// Options say where a spec may be read from.
type Options struct {
	// Stdin is read for the source "-".
	Stdin io.Reader
	// Fetch returns the body at an http or https URL, and need not read more
	// than one byte past limit. Without it, no URL can be read.
	Fetch func(ctx context.Context, url string, limit int64) ([]byte, error)
	// MaxSize is DefaultMaxSize when 0.
	MaxSize int64
	// AllowRemoteRefs lets a $ref lead to another origin than the spec's own.
	AllowRemoteRefs bool
	// OwnTimes is set for a service that does not write times in RFC 3339. Its format date-time is read as OwnTime.
	OwnTimes bool
	// Validate fills in Document.Validity, which takes about as long again as reading.
	Validate bool
}

// Load reads the spec in a file, at an http or https URL, or on standard
// input ("-"). Defects do not make it fail: they are listed in the document.
func Load(ctx context.Context, location string, options Options) (*Document, error) {
	files := newFileSet(ctx, location, options)
	data, err := files.read(files.home)
	if err != nil {
		return nil, err
	}
	return parse(files, data)
}

// Parse is Load for bytes that were already read from location, which
// names the spec in messages, and is the base of its relative references.
func Parse(ctx context.Context, location string, data []byte, options Options) (*Document, error) {
	return parse(newFileSet(ctx, location, options), data)
}

// FromDocument reads a spec that kin-openapi holds. Lines are those of its JSON, indented.
func FromDocument(ctx context.Context, doc *openapi3.T, options Options) (*Document, error) {
	const name = "Config.Document"
	data, err := json.MarshalIndent(doc, "", "  ")
	if err != nil {
		return nil, fmt.Errorf("%s: %w", name, err)
	}
	files := newFileSet(ctx, name, options)
	files.sealed = true
	document, err := parse(files, data)
	if files.refused != "" {
		return nil, fmt.Errorf("%s refers to the file %s: call its InternalizeRefs first, or give Spec instead", name, files.refused)
	}
	return document, err
}

func parse(files *fileSet, data []byte) (*Document, error) {
	if err := files.spend(files.home, data); err != nil {
		return nil, err
	}
	// Only the start is kept, so that the bytes can be collected during the build.
	start := string(data[:min(len(data), 64<<10)])
	main, err := files.add(files.home, data)
	if err != nil {
		return nil, explainUnparsed(files.home.String(), start, err)
	}
	format, err := identify(files.home.String(), start, main.Root)
	if err != nil {
		return nil, err
	}
	b := newBuilder(files, format)
	document := b.document()
	if files.fatal != nil {
		return nil, files.fatal
	}
	if files.options.Validate {
		document.Validity = b.validate()
	}
	if err := files.ctx.Err(); err != nil {
		return nil, err
	}
	return document, nil
}

// ParseSchema reads a free-standing JSON Schema of draft 2020-12. References
// must stay inside it, and any defect is an error.
func ParseSchema(value any) (*schema.Schema, error) {
	data, err := json.Marshal(value)
	if err != nil {
		return nil, fmt.Errorf("the schema is not a JSON value: %w", err)
	}
	files := newFileSet(context.Background(), "schema", Options{})
	files.sealed = true
	main, err := files.add(files.home, data)
	if err != nil {
		return nil, err
	}
	if !main.Root.Is(source.Object) && !main.Root.Is(source.Bool) {
		return nil, errors.New("the value should be a schema: an object, true or false")
	}
	b := newBuilder(files, format{refSiblings: true})
	s := b.schema(main.Root)
	b.finishSchemas()
	if files.fatal != nil {
		return nil, files.fatal
	}
	if len(b.defects) > 0 {
		return nil, errors.New(b.defects[0].Message)
	}
	// Lines of the marshalled text would mean nothing to the user.
	for _, built := range b.built {
		built.schema.Position = Position{}
	}
	return s, nil
}
