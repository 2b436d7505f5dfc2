package yamlfile

import (
	"bytes"
	"encoding/json"
	"fmt"
)

// parseJSON reads valid JSON, not all of which the YAML parser takes:
// it refuses surrogate pairs, long keys and a line break before a colon.
func (f *File) parseJSON(text []byte) *Node {
	r := jsonReader{file: f, text: text, decoder: json.NewDecoder(bytes.NewReader(text)), line: 1}
	r.decoder.UseNumber()
	return r.node(0)
}

type jsonReader struct {
	file    *File
	text    []byte
	decoder *json.Decoder
	// line is that of the byte at offset.
	line   int
	offset int64
}

func (r *jsonReader) next() (json.Token, bool) {
	token, err := r.decoder.Token()
	end := r.decoder.InputOffset()
	r.line += bytes.Count(r.text[r.offset:end], []byte("\n"))
	r.offset = end
	if err != nil {
		r.file.Errorf(r.line, "not valid JSON: %v", err)
	}
	return token, err == nil
}

// node returns nil once reading has to stop.
func (r *jsonReader) node(depth int) *Node {
	token, ok := r.next()
	if !ok {
		return nil
	}
	if depth > maxDepth {
		r.file.tooDeep(r.line)
		return nil
	}
	switch token := token.(type) {
	case nil:
		return &Node{Line: r.line}
	case json.Delim:
		return r.collection(token, depth+1)
	case string:
		return &Node{Kind: Scalar, Line: r.line, Text: token, Quoted: true}
	default:
		return &Node{Kind: Scalar, Line: r.line, Text: fmt.Sprint(token)}
	}
}

func (r *jsonReader) collection(opening json.Delim, depth int) *Node {
	line := r.line
	var items []*Node
	for r.decoder.More() {
		item := r.node(depth)
		if item == nil {
			return nil
		}
		items = append(items, item)
	}
	if _, ok := r.next(); !ok {
		return nil
	}
	if opening == '[' {
		return &Node{Kind: List, Line: line, Items: items}
	}
	var entries []Entry
	for i := 0; i+1 < len(items); i += 2 {
		entries = append(entries, Entry{Key: items[i].Text, Line: items[i].Line, Value: items[i+1]})
	}
	return &Node{Kind: Map, Line: line, Entries: r.file.distinct(entries)}
}
