package reports

import (
	"bufio"
	"bytes"
	"encoding/json"
	"fmt"
	"strings"

	"github.com/apiconform/apiconform/internal/output/inert"
)

// jsonStream writes an indented JSON document whose one long list is encoded
// an element at a time, so that the document is never whole in memory.
type jsonStream struct {
	w       *bufio.Writer
	scratch bytes.Buffer
	encoder *json.Encoder
	// indent is that of the list's key; tail is the document after the list.
	indent, tail string
	started      bool
	err          error
}

func newJSONStream(w *bufio.Writer) *jsonStream {
	s := &jsonStream{w: w}
	s.encoder = json.NewEncoder(&s.scratch)
	s.encoder.SetEscapeHTML(false)
	s.encoder.SetIndent("", "  ")
	return s
}

// openJSONStream writes frame up to the empty list that it has under key.
func openJSONStream(w *bufio.Writer, frame any, key string) *jsonStream {
	s := newJSONStream(w)
	// No string can hold this mark: its quotes would be escaped there.
	mark := `"` + key + `": [`
	head, tail, _ := strings.Cut(s.encode(frame), mark+"]")
	s.indent, s.tail = head[strings.LastIndexByte(head, '\n')+1:], tail
	s.encoder.SetIndent(s.indent+"  ", "  ")
	fmt.Fprint(w, head+mark)
	return s
}

func (s *jsonStream) add(element any) {
	if s.started {
		fmt.Fprint(s.w, ",")
	}
	s.started = true
	fmt.Fprint(s.w, "\n  ", s.indent, s.encode(element))
}

// close ends the document, and returns the first error in encoding it.
func (s *jsonStream) close() error {
	if s.started {
		fmt.Fprint(s.w, "\n"+s.indent)
	}
	fmt.Fprint(s.w, "]"+s.tail+"\n")
	return s.err
}

func (s *jsonStream) encode(value any) string {
	s.scratch.Reset()
	if err := s.encoder.Encode(value); err != nil && s.err == nil {
		s.err = err
	}
	return inert.JSON(strings.TrimSuffix(s.scratch.String(), "\n"))
}
