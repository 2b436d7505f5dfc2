package client

import (
	"bytes"
	"cmp"
	"context"
	"errors"
	"fmt"
	"net/http"
	"net/http/httptrace"
	"sync/atomic"
	"time"
)

var errTimeout = errors.New("timed out")

// progress is how far a request got. net/http reports it from its own goroutines.
type progress struct {
	connected, reused, written atomic.Bool
}

type progressKey struct{}

func (p *progress) follow(ctx context.Context) context.Context {
	return httptrace.WithClientTrace(context.WithValue(ctx, progressKey{}, p), &httptrace.ClientTrace{
		GotConn: func(info httptrace.GotConnInfo) {
			p.connected.Store(true)
			p.reused.Store(info.Reused)
		},
		WroteHeaders: func() { p.written.Store(true) },
	})
}

// deadline ends a request when its time is up. Unlike a context's, it can be moved.
type deadline struct {
	timer *time.Timer
	at    time.Time
}

func (d *deadline) move(at time.Time) {
	d.at = at
	d.timer.Reset(time.Until(at))
}

// suspend stops the clock while wait runs, and returns how long that took.
func (d *deadline) suspend(wait func()) time.Duration {
	d.timer.Stop()
	start := time.Now()
	wait()
	waited := time.Since(start)
	d.move(d.at.Add(waited))
	return waited
}

// transmit sends a finished request and fills in the answer.
func (c *Client) transmit(ctx context.Context, j job, lane *http.Transport, out *http.Request, x *Exchange) {
	if !j.request.harmless() {
		ctx = context.WithoutCancel(ctx) // what it creates must become known
	}
	watched := out.Method == http.MethodHead && out.URL.Scheme == "http"
	if ownCertificate := j.foreign == nil && !withholdsCertificate(j.request); j.fresh || !ownCertificate || watched {
		lane = c.network.transport(ownCertificate)
		defer lane.CloseIdleConnections()
	}
	if watched {
		surplus := watchHead(lane, out)
		defer func() {
			if x.Status != 0 {
				x.WireSize = surplus()
			}
		}()
	}
	ctx, cancel := context.WithCancelCause(ctx)
	defer cancel(nil)
	x.Started = time.Now()
	limit := &deadline{at: x.Started.Add(j.timeout), timer: time.AfterFunc(j.timeout, func() { cancel(errTimeout) })}
	defer limit.timer.Stop()

	var p progress
	response, err := lane.RoundTrip(out.WithContext(p.follow(ctx)))
	x.Reused = p.reused.Load()
	if err != nil {
		x.Duration = time.Since(x.Started)
		x.fail(c.classify(ctx, j, x, &p, err))
	} else {
		c.receive(ctx, j, limit, response, x)
		response.Body.Close()
	}
	if spoilsConnection(x) {
		lane.CloseIdleConnections()
	}
}

// spoilsConnection is true where the next request on the connection might fail
// for no fault of its own: servers close unannounced after a crash, and bytes
// that are left over from one response would be read as the next.
func spoilsConnection(x *Exchange) bool {
	switch {
	case x.Failure != Answered:
		return true
	case x.Protocol == "HTTP/2.0":
		return false
	case x.Status == http.StatusNoContent, x.Status == http.StatusNotModified:
		return cmp.Or(x.Header.Get("Content-Length"), "0") != "0"
	}
	return x.Status >= 500 || x.Request.Method == http.MethodHead || x.CodingErr != nil || looksCutOff(x.Body)
}

// looksCutOff is true of JSON whose Content-Length was too small.
func looksCutOff(body []byte) bool {
	body = bytes.TrimSpace(body)
	return len(body) > 0 && (body[0] == '{' && body[len(body)-1] != '}' || body[0] == '[' && body[len(body)-1] != ']')
}

func (c *Client) classify(ctx context.Context, j job, x *Exchange, p *progress, err error) (Failure, error) {
	cause := context.Cause(ctx)
	timedOut := errors.Is(cause, errTimeout)
	switch {
	case cause != nil && !timedOut:
		return Stopped, cause
	case !p.connected.Load() || refusesConnection(err):
		return Unreachable, c.explainUnreachable(x.URL, err)
	case timedOut:
		return TimedOut, &lateError{j.timeout}
	case err.Error() == "http: server closed idle connection":
		// net/http exports no value for this. It had closed the connection before writing to it.
		return Unreachable, errClosedIdle
	}
	return Dropped, fmt.Errorf("the connection ended without an answer: %s", err.Error())
}

var errClosedIdle = errors.New("the service closed the connection before the request was sent")

// lateError is the Err of an exchange that TimedOut.
type lateError struct{ timeout time.Duration }

func (e *lateError) Error() string {
	return fmt.Sprintf("no answer came within %s; if the service is just slow, raise --request-timeout", e.timeout)
}
