package journal

import (
	"bytes"
	"encoding/json"
	"errors"
	"fmt"
	"maps"
	"slices"
	"strings"
)

const formatVersion = 3

// header is the first line.
type header struct {
	Version int    `json:"version"`
	RunID   string `json:"run"`
	BaseURL string `json:"baseUrl"`
	// Spec is where the run read its spec, or "". Versions 1 and 2 have none.
	Spec string `json:"spec,omitempty"`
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
	// outstanding is by path.
	outstanding map[string][]placed
	added       int
	inFlight    map[int]Intent
	lastTicket  int
}

// placed is a resource with its place in the order of creation.
type placed struct {
	Resource
	place int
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
		l.remove(e.Removed)
	}
}

// add keeps a resource that is recorded twice in its first place, before its children.
func (l *ledger) add(r Resource) {
	same := l.outstanding[r.Path]
	if i := slices.IndexFunc(same, func(other placed) bool { return other.Address() == r.Address() }); i >= 0 {
		same[i].Resource = r
		return
	}
	if l.added++; l.outstanding == nil {
		l.outstanding = map[string][]placed{}
	}
	l.outstanding[r.Path] = append(same, placed{r, l.added})
}

// without returns the resources at a target's path that its removal would leave, and whether it would remove any.
func (l *ledger) without(target string) (path string, rest []placed, found bool) {
	path, hasQuery := target, false
	if l.outstanding[path] == nil {
		path, _, hasQuery = strings.Cut(target, "?")
	}
	rest = slices.DeleteFunc(slices.Clone(l.outstanding[path]), func(r placed) bool { return !hasQuery || r.Address() == strings.TrimSuffix(target, "?") })
	return path, rest, len(rest) < len(l.outstanding[path])
}

func (l *ledger) remove(target string) {
	if path, rest, _ := l.without(target); len(rest) > 0 {
		l.outstanding[path] = rest
	} else {
		delete(l.outstanding, path)
	}
}

func (l *ledger) oldestFirst() []Resource {
	all := slices.Concat(slices.Collect(maps.Values(l.outstanding))...)
	slices.SortFunc(all, func(a, b placed) int { return a.place - b.place })
	var resources []Resource
	for _, r := range all {
		resources = append(resources, r.Resource)
	}
	return resources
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
	start := []byte(`{"version":`)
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
