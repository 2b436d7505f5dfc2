package client

import (
	"bytes"
	"compress/flate"
	"compress/gzip"
	"compress/zlib"
	"context"
	"errors"
	"fmt"
	"mime"
	"slices"
	"strings"
	"sync"
	"unicode/utf8"

	"golang.org/x/text/encoding/htmlindex"
	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/transform"
)

// ErrUnknownCoding is in the CodingErr of a body that may be sound, but that the client cannot decode.
var ErrUnknownCoding = errors.New("unknown content coding")

// maxCodings bounds the work that a long Content-Encoding can cause.
const maxCodings = 4

// decode removes the content codings from raw, last applied first, and sets the body.
func (b *bodyReader) decode(ctx context.Context, raw []byte, x *Exchange) {
	x.Body = raw
	if len(raw) == 0 {
		return
	}
	codings := Tokens(x.Header, "Content-Encoding")
	if len(codings) > maxCodings {
		x.CodingErr = fmt.Errorf("%w: %d on top of each other", ErrUnknownCoding, len(codings))
		return
	}
	for _, coding := range slices.Backward(codings) {
		decoded, err := b.remove(context.WithoutCancel(ctx), strings.ToLower(coding), x.Body)
		if err == nil || len(decoded) > 0 {
			x.Body = decoded
		}
		switch {
		case err == nil:
			continue
		case x.Failure != Answered: // the start of a body cannot decode whole
		case errors.Is(err, errTooLarge):
			x.fail(BodyTooLarge, tooLargeError("decodes to", b.limit))
		default:
			x.CodingErr = err
		}
		return
	}
}

func (b *bodyReader) remove(ctx context.Context, coding string, data []byte) (decoded []byte, err error) {
	switch coding {
	case "identity":
		return data, nil
	case "gzip", "x-gzip":
		reader := b.budget.gzips.get()
		defer b.budget.gzips.put(reader)
		if err = reader.Reset(bytes.NewReader(data)); err == nil {
			decoded, _, err = b.read(ctx, reader, -1)
		}
	case "deflate":
		reader, notZlib := zlib.NewReader(bytes.NewReader(data))
		if notZlib != nil {
			reader = flate.NewReader(bytes.NewReader(data)) // RFC 9110, 8.4.1.2 warns of this form
		}
		decoded, _, err = b.read(ctx, reader, -1)
	default:
		return nil, fmt.Errorf("%w %q", ErrUnknownCoding, coding)
	}
	if err != nil {
		return decoded, fmt.Errorf("the body does not decode as %s: %w", coding, err)
	}
	return decoded, nil
}

// gzipPool saves the 40 KB that each new reader takes.
type gzipPool struct{ pool sync.Pool }

func (p *gzipPool) get() *gzip.Reader {
	if reader, ok := p.pool.Get().(*gzip.Reader); ok {
		return reader
	}
	return new(gzip.Reader)
}

func (p *gzipPool) put(reader *gzip.Reader) { p.pool.Put(reader) }

// toUTF8 converts text in a declared charset. JSON that is valid UTF-8 stays,
// for frameworks append a default charset to it that they do not apply.
func toUTF8(body []byte, contentType string) []byte {
	if lower := strings.ToLower(contentType); !strings.Contains(lower, "charset") || strings.HasSuffix(lower, "utf-8") {
		return body
	}
	mediaType, parameters, err := mime.ParseMediaType(contentType)
	if err != nil {
		return body
	}
	isJSON := strings.HasSuffix(mediaType, "json")
	if !isJSON && !strings.HasPrefix(mediaType, "text/") && !strings.HasSuffix(mediaType, "xml") && !strings.HasSuffix(mediaType, "yaml") {
		return body
	}
	charset, err := htmlindex.Get(parameters["charset"])
	if err != nil || charset == unicode.UTF8 || isJSON && utf8.Valid(body) && bytes.IndexByte(body, 0) < 0 {
		return body
	}
	converted, _, err := transform.Bytes(unicode.BOMOverride(charset.NewDecoder()), body)
	if err != nil {
		return body
	}
	return converted
}
