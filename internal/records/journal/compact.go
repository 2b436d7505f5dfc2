package journal

import (
	"bytes"
	"encoding/json"
	"errors"
	"io"
	"maps"
	"slices"

	"github.com/apiconform/apiconform/internal/output/atomicfile"
)

// compactFrom is the size of file from which Compact writes it anew.
const compactFrom = 1 << 20

// Compact replaces a long file by one with only what is outstanding or in flight, so that a run
// of any length has a short journal. Should that fail, the long file stays in use.
func (j *Journal) Compact() {
	j.mu.Lock()
	defer j.mu.Unlock()
	if j.size < compactFrom || j.file == nil || j.closed {
		return
	}
	var text bytes.Buffer
	encoder := json.NewEncoder(&text)
	encoder.SetEscapeHTML(false)
	err := encoder.Encode(j.header)
	for _, ticket := range slices.Sorted(maps.Keys(j.ledger.inFlight)) {
		err = errors.Join(err, encoder.Encode(entry{Ticket: ticket, Intent: new(j.ledger.inFlight[ticket])}))
	}
	for _, r := range j.ledger.oldestFirst() {
		err = errors.Join(err, encoder.Encode(entry{Created: &r}))
	}
	// Windows cannot replace a file that is open. The next entry opens it again.
	err, j.file = errors.Join(err, j.file.Close()), nil
	fill := func(w io.Writer) error {
		_, err := w.Write(text.Bytes())
		return err
	}
	if err == nil && atomicfile.Write(j.path, fill) == nil {
		j.size, j.unterminated = int64(text.Len()), false
	}
}
