package journal

import (
	"bytes"
	"encoding/json"
	"errors"
	"fmt"
	"slices"
	"strings"
)

const formatVersion = 1

// header is the first line.
type header struct {
	Version int    `json:"version"`
	RunID   string `json:"run"`
	BaseURL string `json:"baseUrl"`
}

// entry is any other line. It has one of Intent, Created, Settled and Removed.
type entry struct {
	Ticket  int       `json:"ticket,omitempty"`
	Intent  *Intent   `json:"intent,omitempty"`
	Created *Resource `json:"created,omitempty"`
	Settled int       `json:"settled,omitempty"`
	Removed string    `json:"removed,omitempty"`
}

const maxTicket = 1 << 30

func (e entry) check() error {
	switch {
	case e.Intent != nil && (e.Ticket < 1 || e.Ticket > maxTicket):
		return errors.New("an intent has no valid ticket")
	case e.Created != nil && !strings.HasPrefix(e.Created.Path, "/"):
		return errors.New("the path of a resource does not start with /")
	case e.Intent == nil && e.Created == nil && e.Settled == 0 && e.Removed == "":
		return errors.New("an entry is of no known kind")
	}
	return nil
}

// ledger is what the entries add up to.
type ledger struct {
	outstanding []Resource
	inFlight    map[int]Intent
	lastTicket  int
}

func (l *ledger) apply(e entry) {
	switch {
	case e.Intent != nil:
		if l.inFlight == nil {
			l.inFlight = map[int]Intent{}
		}
		l.inFlight[e.Ticket] = *e.Intent
		l.lastTicket = max(l.lastTicket, e.Ticket)
	case e.Created != nil:
		l.add(*e.Created)
	case e.Settled != 0:
		delete(l.inFlight, e.Settled)
	default:
		l.outstanding = slices.DeleteFunc(l.outstanding, func(r Resource) bool { return r.isAt(e.Removed) })
	}
}

// add keeps a resource that is recorded twice in its first place, before its children.
func (l *ledger) add(r Resource) {
	i := slices.IndexFunc(l.outstanding, func(other Resource) bool { return other.Path == r.Path && other.Query == r.Query })
	if i < 0 {
		l.outstanding = append(l.outstanding, r)
		return
	}
	l.outstanding[i] = r
}

func (r Resource) isAt(target string) bool {
	path, query, hasQuery := strings.Cut(target, "?")
	return r.Path == target || hasQuery && r.Path == path && r.Query == query
}

// replay reads a journal's text. It leaves the header zero if the run was
// killed before that was written.
func (j *Journal) replay(data []byte) error {
	number := 0
	for line := range bytes.Lines(data) {
		number++
		if cutOff(line, number) {
			break
		}
		if err := j.replayLine(line); err != nil {
			return fmt.Errorf("%s:%d: %w", j.path, number, err)
		}
		j.size += int64(len(line))
		j.unterminated = line[len(line)-1] != '\n'
	}
	return nil
}

// cutOff reports whether a line is the start of one. A first line must look
// like a header, or any one-line file would pass for an empty journal.
func cutOff(line []byte, number int) bool {
	if bytes.HasSuffix(line, []byte("\n")) || json.Valid(line) {
		return false
	}
	start := []byte(`{"version":1,`)
	return number > 1 || bytes.HasPrefix(line, start) || bytes.HasPrefix(start, line)
}

func (j *Journal) replayLine(line []byte) error {
	if j.header.Version == 0 {
		return j.replayHeader(line)
	}
	if len(bytes.TrimSpace(line)) == 0 {
		return nil
	}
	var e entry
	if err := json.Unmarshal(line, &e); err != nil {
		return damaged(err)
	}
	if err := e.check(); err != nil {
		return damaged(err)
	}
	j.ledger.apply(e)
	return nil
}

func (j *Journal) replayHeader(line []byte) error {
	err := json.Unmarshal(line, &j.header)
	j.header.BaseURL = normalise(j.header.BaseURL)
	switch {
	case j.header.Version > formatVersion:
		return fmt.Errorf("the journal has version %d, and this apiconform reads version %d; clean up with a newer one", j.header.Version, formatVersion)
	case err != nil:
		return damaged(err)
	case j.header.Version < 1 || j.header.BaseURL == "":
		return damaged(errors.New("it does not begin with a version and a base URL"))
	}
	return nil
}

func damaged(cause error) error {
	return fmt.Errorf("the journal is damaged: %w; mend the line, or delete by hand what it lists and then the file", cause)
}
