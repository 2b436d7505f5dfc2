package journal

import (
	"cmp"
	"encoding/json"
	"errors"
	"fmt"
	"os"
)

func (j *Journal) append(e entry) error {
	if err := j.write(e); err != nil {
		err = fmt.Errorf("cannot write the journal %s: %w", j.path, err)
		j.failure = cmp.Or(j.failure, err)
		return err
	}
	return nil
}

// write puts the entry, and the header if it is the first, in one write.
func (j *Journal) write(e entry) error {
	if j.closed {
		return os.ErrClosed
	}
	lines := &j.lines
	lines.Reset()
	encoder := json.NewEncoder(lines)
	encoder.SetEscapeHTML(false)
	if j.unterminated {
		lines.WriteByte('\n')
	}
	if j.size == 0 {
		if err := encoder.Encode(j.header); err != nil {
			return err
		}
	}
	if err := errors.Join(encoder.Encode(e), j.open()); err != nil {
		return err
	}
	if _, err := j.file.Write(lines.Bytes()); err != nil {
		// Opening it again cuts off the part that was written.
		err = errors.Join(err, j.file.Close())
		j.file = nil
		return err
	}
	j.size += int64(lines.Len())
	j.unterminated = false
	return nil
}

// open readies the file for appending after its last whole line.
func (j *Journal) open() error {
	if j.file != nil {
		return nil
	}
	if j.header.BaseURL == "" {
		return errors.New("the base URL is not an absolute URL")
	}
	if j.lock == nil {
		lock, err := claim(j.path)
		if err != nil {
			return err
		}
		j.lock = lock
	}
	// Windows cannot truncate a file that is open for appending.
	if err := os.Truncate(j.path, j.size); err != nil && (j.size > 0 || !errors.Is(err, os.ErrNotExist)) {
		return err
	}
	file, err := os.OpenFile(j.path, os.O_WRONLY|os.O_CREATE|os.O_APPEND, 0o600)
	if err != nil {
		return err
	}
	j.file = file
	return nil
}
