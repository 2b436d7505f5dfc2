package client

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"io"
	"net/http"
	"time"
)

const (
	// smallBody is what any worker may hold. A larger body needs one of largeBodies places.
	smallBody   = 256 << 10
	largeBodies = 3
	// keptOfBroken is how much stays of a body that passed a limit.
	keptOfBroken = 32 << 10
)

var errTooLarge = errors.New("too large")

// bodyBudget bounds the memory that responses take while they are read, however many workers there are.
type bodyBudget struct {
	large gate
	gzips gzipPool
}

func newBodyBudget() *bodyBudget { return &bodyBudget{large: make(gate, largeBodies)} }

// bodyReader reads and decodes the body of one response.
type bodyReader struct {
	budget   *bodyBudget
	deadline *deadline
	limit    int64
	// isLarge is set while it has a place in the budget. waited is what getting that took.
	isLarge bool
	waited  time.Duration
}

// receive fills in the answer. The wait for the budget is the client's doing,
// so it counts neither against the timeout nor as the service's time.
func (c *Client) receive(ctx context.Context, j job, limit *deadline, response *http.Response, x *Exchange) {
	x.Status, x.Protocol, x.Header = response.StatusCode, response.Proto, response.Header
	if response.TLS != nil {
		x.TLSVersion = response.TLS.Version
	}
	if response.Body == http.NoBody || x.Status == http.StatusSwitchingProtocols || j.request.Method == http.MethodHead {
		x.Duration = time.Since(x.Started)
		return
	}
	reader := &bodyReader{budget: c.bodies, deadline: limit, limit: j.limit}
	defer reader.release()
	isStream := x.MediaType() == "text/event-stream"
	if glance := time.Now().Add(c.bounds.streamGlance); isStream && glance.Before(limit.at) {
		limit.move(glance)
	}
	if isStream || response.ContentLength > j.limit {
		reader.limit = min(j.limit, keptOfBroken)
	}
	raw, size, err := reader.read(ctx, response.Body, response.ContentLength)
	x.WireSize, x.Duration = size, time.Since(x.Started)-reader.waited
	if err != nil {
		x.fail(classifyBody(ctx, j, isStream, err))
	}
	reader.decode(ctx, raw, x)
	if x.Failure != Answered && len(x.Body) > keptOfBroken {
		x.Body = bytes.Clone(x.Body[:keptOfBroken])
	}
	x.Body = toUTF8(x.Body, x.Header.Get("Content-Type"))
}

func classifyBody(ctx context.Context, j job, isStream bool, err error) (Failure, error) {
	cause := context.Cause(ctx)
	timedOut, tooLarge := errors.Is(cause, errTimeout), errors.Is(err, errTooLarge)
	switch {
	case isStream && (timedOut || tooLarge):
		return BodyEndless, errors.New("the body is an event stream, of which only the start was read")
	case tooLarge:
		return BodyTooLarge, tooLargeError("is", j.limit)
	case timedOut:
		return BodyEndless, fmt.Errorf("the body did not end within %s; if it is just slow, raise --request-timeout", j.timeout)
	case cause != nil:
		return Stopped, cause
	}
	return BodyCut, fmt.Errorf("the connection ended before the body did: %w", err)
}

func tooLargeError(verb string, limit int64) error {
	return fmt.Errorf("the body %s more than %s; raise --max-response-size to have it judged", verb, formatSize(limit))
}

// read returns all of source, or else its start and an error, and how many
// bytes came. It collects chunks, which unlike a growing slice leave no copies behind.
func (b *bodyReader) read(ctx context.Context, source io.Reader, expected int64) (data []byte, size int, err error) {
	var chunks [][]byte
	next := int64(2 << 10)
	if expected >= 0 {
		next = min(expected, smallBody-1) + 1 // with room to see the end
	}
	for err == nil {
		if size >= smallBody {
			if err = b.growLarge(ctx); err != nil {
				break
			}
		}
		var chunk []byte
		chunk, err = fill(source, make([]byte, min(next-1, b.limit-int64(size))+1))
		chunks, size = append(chunks, chunk), size+len(chunk)
		if int64(size) > b.limit {
			err = errTooLarge
		}
		next = int64(min(size, smallBody))
	}
	if err != io.EOF { //nolint:errorlint // a Reader ends with io.EOF itself
		return start(chunks), size, err
	}
	if len(chunks) == 1 {
		return chunks[0], size, nil
	}
	return bytes.Join(chunks, nil), size, nil
}

// fill is io.ReadFull, except that it passes on the source's error as it is.
func fill(source io.Reader, buffer []byte) ([]byte, error) {
	filled := 0
	for filled < len(buffer) {
		n, err := source.Read(buffer[filled:])
		if filled += n; err != nil {
			return buffer[:filled], err
		}
	}
	return buffer, nil
}

func start(chunks [][]byte) (kept []byte) {
	for _, chunk := range chunks {
		kept = append(kept, chunk[:min(len(chunk), smallBody-len(kept))]...)
	}
	return kept
}

func (b *bodyReader) growLarge(ctx context.Context) error {
	if !b.isLarge {
		b.waited += b.deadline.suspend(func() { b.isLarge = b.budget.large.enter(ctx) == nil })
	}
	if !b.isLarge {
		return context.Cause(ctx)
	}
	return nil
}

func (b *bodyReader) release() {
	if b.isLarge {
		b.budget.large.leave()
	}
}
