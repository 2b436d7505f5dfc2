package wire

import (
	"fmt"
	"net/http"
	"strings"

	"golang.org/x/net/http/httpguts"

	"github.com/apiconform/apiconform/internal/spec"
)

// Encode serialises a request. It does not validate, but refuses what cannot
// travel or would reach another route.
func Encode(op *spec.Operation, in Input) (Message, error) {
	t := templateOf(op)
	path, err := t.expand(op, in)
	if err != nil {
		return Message{}, err
	}
	msg := Message{Path: path, Header: http.Header{}}
	var query, cookies []pair
	for _, p := range op.Parameters {
		v, sent := in.Params[p]
		if !sent {
			continue
		}
		switch f := parameterField(p); p.In {
		case spec.InQuery:
			query = append(query, f.pairs(v)...)
		case spec.InCookie:
			cookies = append(cookies, f.pairs(v)...)
		case spec.InHeader:
			if err := setHeader(msg.Header, p.Name, f.inline(v)); err != nil {
				return Message{}, err
			}
		}
	}
	msg.Query = strings.Trim(t.query+"&"+joinPairs(query, "&"), "&")
	if len(cookies) > 0 {
		msg.Header.Set("Cookie", joinPairs(cookies, "; "))
	}
	if in.Media == nil {
		return msg, nil
	}
	if err := msg.setBody(in); err != nil {
		return Message{}, err
	}
	return msg, nil
}

func (m *Message) setBody(in Input) error {
	contentType, body, err := encodeBody(in)
	if err != nil {
		return err
	}
	m.Body = body
	return setHeader(m.Header, "Content-Type", contentType)
}

func setHeader(header http.Header, name, value string) error {
	header.Set(name, value)
	unsafe := func(r rune) bool { return r > '~' || r < ' ' && r != '\t' }
	switch {
	case !httpguts.ValidHeaderFieldName(name):
		return fmt.Errorf("%q cannot be the name of a header", name)
	case strings.ContainsFunc(value, unsafe):
		return fmt.Errorf("header %s cannot carry control or non-ASCII characters", name)
	case strings.TrimSpace(value) != value:
		return fmt.Errorf("header %s cannot carry a value that starts or ends with a space", name)
	}
	return nil
}
