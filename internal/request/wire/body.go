package wire

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"iter"
	"maps"
	"mime"
	"mime/multipart"
	"net/textproto"
	"slices"
	"strconv"
	"strings"

	"github.com/apiconform/apiconform/internal/spec"
	"github.com/apiconform/apiconform/internal/spec/schema"
)

// boundary is fixed, so that the same input gives the same bytes.
const boundary = "apiconform-boundary-7d41c9e2"

func encodeBody(in Input) (contentType string, body []byte, err error) {
	m, v := in.Media, in.Body
	contentType = ContentType(m)
	object, isObject := v.(map[string]any)
	_, isArray := v.([]any)
	switch syntax := SyntaxOf(m); {
	case syntax == JSON:
		return contentType, schema.Encode(v), nil
	case syntax == XML && (isObject || isArray):
		body, err = writeXML(m.Schema, v)
		return contentType, body, err
	case syntax == Form && isObject:
		return contentType, encodeForm(m, object), nil
	case syntax == Multipart && isObject:
		body, err = encodeMultipart(in, object)
		return essenceOf(contentType) + "; boundary=" + boundary, body, err
	case syntax == Multipart:
		return "", nil, fmt.Errorf("a %s body must be an object", essenceOf(contentType))
	case isObject || isArray:
		return "", nil, fmt.Errorf("%s cannot be written as %s; give the body as a string", schema.Article(schema.TypeOf(v)), m.Type)
	}
	return contentType, []byte(Text(v)), nil
}

func encodeForm(m *spec.Media, object map[string]any) []byte {
	var pairs []pair
	for _, name := range slices.Sorted(maps.Keys(object)) {
		pairs = append(pairs, formField(m, name, m.Schema.Member(name), queryText).pairs(object[name])...)
	}
	return []byte(joinPairs(pairs, "&"))
}

func encodeMultipart(in Input, object map[string]any) ([]byte, error) {
	var out bytes.Buffer
	writer := multipart.NewWriter(&out)
	if err := writer.SetBoundary(boundary); err != nil {
		return nil, err
	}
	files := 0
	for f, p := range partsOf(in.Media, object) {
		if holdsBoundary(p) {
			return nil, fmt.Errorf("part %s holds the multipart boundary", f.name)
		}
		contentType, fileName := firstListed(in.Media.Encoding[f.name].ContentType), ""
		switch {
		case in.FileNames[f.name] != "" || IsFilePart(in.Media, f.name, f.schema):
			mark := in.Mark
			if files++; files > 1 {
				mark += strconv.Itoa(files)
			}
			contentType, fileName = describeFile(p.value, in.FileNames[f.name], mark, in.Media.Encoding[f.name].ContentType, f.schema)
		case f.nested && holdsObjects(object[f.name]):
			contentType = jsonType
		}
		part, err := writer.CreatePart(partHeader(p.name, fileName, contentType))
		if err != nil {
			return nil, err
		}
		if _, err := io.WriteString(part, p.value); err != nil {
			return nil, err
		}
	}
	err := writer.Close()
	return out.Bytes(), err
}

// partsOf yields the parts of a multipart body in the order they are sent, each with its field.
func partsOf(m *spec.Media, object map[string]any) iter.Seq2[field, pair] {
	return func(yield func(field, pair) bool) {
		s := m.Schema.For(object, schema.Request)
		for _, name := range partOrder(m, s, object) {
			f := formField(m, name, s.Member(name), verbatim)
			for _, p := range f.pairs(object[name]) {
				if !yield(f, p) {
					return
				}
			}
		}
	}
}

func holdsBoundary(p pair) bool { return strings.Contains(p.value, "--"+boundary) }

// partOrder puts files last: streaming parsers hand over only the fields before them.
func partOrder(m *spec.Media, s *schema.Schema, object map[string]any) []string {
	var fields, files []string
	for _, name := range slices.Sorted(maps.Keys(object)) {
		if IsFilePart(m, name, s.Member(name)) {
			files = append(files, name)
		} else {
			fields = append(fields, name)
		}
	}
	return append(fields, files...)
}

func holdsObjects(v any) bool {
	if items, ok := v.([]any); ok && len(items) > 0 {
		v = items[0]
	}
	return schema.TypeOf(v) == schema.Object
}

var quote = strings.NewReplacer(`"`, "%22", "\r", "%0D", "\n", "%0A", `\`, `\\`)

func partHeader(name, fileName, contentType string) textproto.MIMEHeader {
	disposition := `form-data; name="` + quote.Replace(name) + `"`
	if fileName != "" {
		disposition += `; filename="` + quote.Replace(fileName) + `"`
	}
	header := textproto.MIMEHeader{"Content-Disposition": {disposition}}
	if contentType != "" && !strings.ContainsAny(contentType, "*\r\n") {
		header.Set("Content-Type", contentType)
	}
	return header
}

func decodeBody(m *spec.Media, msg Message) (any, error) {
	switch SyntaxOf(m) {
	case JSON:
		return schema.Decode(msg.Body)
	case XML:
		return ReadXML(msg.Body, m.Schema)
	case Multipart:
		pairs, err := readParts(msg)
		return readForm(m, pairs, verbatim), err
	case Form:
		if m.Schema.Kind() != schema.String {
			return readForm(m, splitPairs(string(msg.Body), "&"), queryText), nil
		}
	}
	return readScalar(m.Schema, string(msg.Body)), nil
}

func readParts(msg Message) ([]pair, error) {
	_, params, err := mime.ParseMediaType(msg.Header.Get("Content-Type"))
	if err != nil {
		return nil, err
	}
	reader := multipart.NewReader(bytes.NewReader(msg.Body), params["boundary"])
	var pairs []pair
	for {
		part, err := reader.NextPart()
		if errors.Is(err, io.EOF) {
			return pairs, nil
		}
		if err != nil {
			return nil, err
		}
		content, err := io.ReadAll(part)
		if err != nil {
			return nil, err
		}
		pairs = append(pairs, pair{part.FormName(), string(content)})
	}
}

func readForm(m *spec.Media, pairs []pair, c codec) any {
	return bestReading(m.Schema, func(s *schema.Schema) []any {
		var fields []field
		for _, p := range s.Properties {
			fields = append(fields, formField(m, p.Name, s.Member(p.Name), c))
		}
		object, siblings := map[string]any{}, func() []field { return fields }
		for _, f := range fields {
			if v, ok := f.read(pairs, siblings); ok {
				object[f.name] = v
			}
		}
		for _, name := range unclaimed(pairs, fields, c) {
			if v, ok := formField(m, name, s.Member(name), c).read(pairs, siblings); ok {
				object[name] = v
			}
		}
		return []any{object}
	})
}
