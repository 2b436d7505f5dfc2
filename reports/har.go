package reports

import (
	"bufio"
	"cmp"
	"fmt"
	"sync"

	"github.com/apiconform/apiconform/internal/output/atomicfile"
)

// HAR records exchanges in an HTTP Archive 1.2 file as they happen, and keeps
// none in memory. It is safe for concurrent use.
type HAR struct {
	path string
	file *atomicfile.File

	mu sync.Mutex
	// stream is nil once the archive is closed.
	stream *jsonStream
}

// CreateHAR starts an archive, which replaces the file at path on Close.
func CreateHAR(path, toolVersion string) (*HAR, error) {
	file, err := atomicfile.Create(path)
	if err != nil {
		return nil, err
	}
	stream := openHAR(bufio.NewWriterSize(file, writeBufferBytes), toolVersion)
	// An entry is one line: indenting takes about as long as encoding.
	stream.encoder.SetIndent("", "")
	return &HAR{path: path, file: file, stream: stream}, nil
}

// Add records an exchange. Close reports a failure to write it; after Close,
// Add does nothing.
func (h *HAR) Add(x Exchange) {
	entry := newHAREntry(&x, "")
	h.mu.Lock()
	defer h.mu.Unlock()
	if h.stream != nil {
		h.stream.add(entry)
	}
}

// Close finishes the archive and puts it in place. Later calls do nothing.
func (h *HAR) Close() error {
	h.mu.Lock()
	defer h.mu.Unlock()
	stream := h.stream
	if stream == nil {
		return nil
	}
	h.stream = nil
	if err := cmp.Or(stream.close(), stream.w.Flush()); err != nil {
		h.file.Discard()
		return fmt.Errorf("cannot write %s: %w", h.path, err)
	}
	return h.file.Commit()
}

func writeFindingsHAR(w *bufio.Writer, r *Report) error {
	stream := openHAR(w, r.Run.Tool)
	for s := range r.sightings() {
		if s.Exchange != nil {
			stream.add(newHAREntry(s.Exchange, s.result.Check+": "+s.sentence()))
		}
	}
	return stream.close()
}

func openHAR(w *bufio.Writer, toolVersion string) *jsonStream {
	log := harLog{Version: "1.2", Creator: harCreator{"apiconform", toolVersion}, Entries: []harEntry{}}
	return openJSONStream(w, map[string]harLog{"log": log}, "entries")
}
