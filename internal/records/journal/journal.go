// Package journal records on disk what a run creates, so that it can be
// deleted even after the run was killed.
//
// A run has one file of JSON lines, and holds a lock on a file beside it for
// as long as it lives. The lock is apart because Windows lets nobody else
// read or write a locked file.
package journal

import (
	"bytes"
	"crypto/rand"
	"errors"
	"fmt"
	"maps"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"sync"
	"time"

	"github.com/gofrs/flock"
)

// Intent is a create that is about to be sent.
type Intent struct {
	Operation string `json:"operation"`
	Path      string `json:"path"`
	// Marks are values unique to the run, by property.
	Marks map[string]string `json:"marks,omitempty"`
}

// Ticket is an Intent on record. Numbers count from 1.
type Ticket struct {
	Number int
	Intent
}

// Resource is something to delete. It is stored as given, so it must hold no secret.
type Resource struct {
	// Path is the escaped path to DELETE. Query, Header and Body go with that request.
	Path      string            `json:"path"`
	Query     string            `json:"query,omitempty"`
	Header    map[string]string `json:"header,omitempty"`
	Body      string            `json:"body,omitempty"`
	Operation string            `json:"operation,omitempty"`
	// Read finds the record again. Version 1 has none: there it is a GET of the same address.
	Read *Request `json:"read,omitempty"`
	// Marks are values unique to the run, by property, to recognise the record again.
	Marks map[string]string `json:"marks,omitempty"`
}

// Request is a request as the journal stores it.
type Request struct {
	// Operation reads "METHOD /template".
	Operation string            `json:"operation"`
	Path      string            `json:"path"`
	Query     string            `json:"query,omitempty"`
	Header    map[string]string `json:"header,omitempty"`
	Body      string            `json:"body,omitempty"`
}

// Address tells a resource from the others: its path, query and body.
func (r Resource) Address() string {
	if r.Body != "" {
		return r.Path + "?" + r.Query + "#" + r.Body
	}
	return strings.TrimSuffix(r.Path+"?"+r.Query, "?")
}

// Journal is the record of one run. It is safe for concurrent use, and an
// entry has reached the operating system when its method returns nil.
type Journal struct {
	path   string
	header header

	mu     sync.Mutex
	ledger ledger
	lock   *flock.Flock
	file   *os.File
	// lines is the room in which each write is put together.
	lines bytes.Buffer
	// size counts the bytes of whole lines. Beyond it lies at most a cut-off one.
	size int64
	// unterminated is set if the last line is whole but for its line break.
	unterminated bool
	closed       bool
	// failure is the first error in writing.
	failure error
}

// New returns the journal of a run. Nothing is written before its first entry.
func New(dir, baseURL, runID string) *Journal {
	name := time.Now().UTC().Format("20060102T150405Z") + "-" + rand.Text()[:10] + extension
	return &Journal{
		path:   filepath.Join(dir, name),
		header: header{Version: formatVersion, RunID: runID, BaseURL: normalise(baseURL)},
	}
}

// BaseURL is the run's, normalised, without userinfo or query.
func (j *Journal) BaseURL() string { return j.header.BaseURL }

// RunID is the id of the run that began the journal.
func (j *Journal) RunID() string { return j.header.RunID }

// NoteSpec says where the run read its spec, which must hold no secret. Call it before the first entry.
func (j *Journal) NoteSpec(source string) { j.header.Spec = source }

// Spec is where the run read its spec, or "".
func (j *Journal) Spec() string { return j.header.Spec }

// Version is that of the format in which the journal was begun.
func (j *Journal) Version() int { return j.header.Version }

// File is where the journal is, or will be.
func (j *Journal) File() string { return j.path }

// Failure returns the first error with which an entry could not be written, or nil.
func (j *Journal) Failure() error {
	j.mu.Lock()
	defer j.mu.Unlock()
	return j.failure
}

// Intend records a create before it is sent. On an error it must not be sent.
func (j *Journal) Intend(intent Intent) (ticket int, err error) {
	j.mu.Lock()
	defer j.mu.Unlock()
	intent.Marks = maps.Clone(intent.Marks)
	e := entry{Ticket: j.ledger.lastTicket + 1, Intent: &intent}
	if err := j.append(e); err != nil {
		return 0, err
	}
	j.ledger.apply(e)
	return e.Ticket, nil
}

// Created records a resource that came of a ticket, or of none if that is 0.
// The ticket stays in flight until it is Settled. The resource is Outstanding
// even if it could not be written, so that the run can still delete it.
// Its maps must not be changed afterwards.
func (j *Journal) Created(ticket int, r Resource) error {
	j.mu.Lock()
	defer j.mu.Unlock()
	return j.record(entry{Ticket: ticket, Created: &r})
}

// Settled records that whatever came of a ticket is known.
func (j *Journal) Settled(ticket int) error {
	j.mu.Lock()
	defer j.mu.Unlock()
	if _, open := j.ledger.inFlight[ticket]; !open {
		return nil
	}
	return j.record(entry{Settled: ticket})
}

// Removed records that the resources at path are gone. An Address names one of them.
func (j *Journal) Removed(path string) error {
	j.mu.Lock()
	defer j.mu.Unlock()
	if _, _, found := j.ledger.without(path); !found {
		return nil
	}
	return j.record(entry{Removed: path})
}

// Outstanding returns what was created and not removed, oldest first.
func (j *Journal) Outstanding() []Resource {
	j.mu.Lock()
	defer j.mu.Unlock()
	return j.ledger.oldestFirst()
}

// InFlight returns the tickets that were not settled, oldest first.
func (j *Journal) InFlight() []Ticket {
	j.mu.Lock()
	defer j.mu.Unlock()
	var tickets []Ticket
	for _, number := range slices.Sorted(maps.Keys(j.ledger.inFlight)) {
		tickets = append(tickets, Ticket{number, j.ledger.inFlight[number]})
	}
	return tickets
}

// Close releases the journal. If nothing is outstanding or in flight, it
// removes the file, and the folder if no other journal is in it.
func (j *Journal) Close() error {
	j.mu.Lock()
	defer j.mu.Unlock()
	wasClosed := j.closed
	j.closed = true
	if wasClosed || j.lock == nil {
		return nil
	}
	var err error
	if j.file != nil {
		err = j.file.Close()
	}
	if len(j.ledger.outstanding) > 0 || len(j.ledger.inFlight) > 0 {
		return errors.Join(err, j.lock.Unlock())
	}
	return errors.Join(err, discard(j.path, j.lock))
}

func (j *Journal) record(e entry) error {
	if err := e.check(); err != nil {
		return fmt.Errorf("journal %s: %w", j.path, err)
	}
	j.ledger.apply(e)
	return j.append(e)
}
