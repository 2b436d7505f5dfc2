package client

import (
	"context"
	"net/http"
	"slices"
	"sync"
	"time"
)

// calmAnswers is how many requests must go well before the lanes double again. It doubles with each back-off,
// so that the run finds what the service can take, and then seldom tries more.
const calmAnswers = 128

// lanes are the workers. Each is a transport of its own with one connection,
// so a connection that a response has made doubtful can be dropped before any
// other request picks it up.
type lanes struct {
	network *network
	count   int

	mu sync.Mutex
	// free is a stack: the warmest connection is on top.
	free []*http.Transport
	// waiting are the requests that need a lane, the next to be served first.
	waiting []*laneRequest
	// busy lanes are in use. No more than limit may be, which is below count after a back-off.
	busy, limit int
	// closed is set while only exclusive requests may go. emptied, if not nil, is closed once no lane is busy.
	closed  bool
	emptied chan struct{}

	// backOffs counts the back-offs, lowest is the limit that they led to, and backedOffAt is the time of the last.
	backOffs, lowest int
	backedOffAt      time.Time
	// calm counts the requests since the limit last changed.
	calm int
}

// precedence says how long a request waits for a lane.
type precedence int

const (
	// ordinary requests are served in the order of their arrival.
	ordinary precedence = iota
	// urgent requests go ahead of the queue.
	urgent
	// exclusive requests are urgent, and go even while the lanes are closed.
	exclusive
)

type laneRequest struct {
	precedence precedence
	turn       chan *http.Transport
}

func newLanes(count int, network *network) *lanes {
	return &lanes{network: network, count: count, limit: count, lowest: count}
}

func (l *lanes) acquire(ctx context.Context, p precedence) (*http.Transport, error) {
	l.mu.Lock()
	if l.admits(p) {
		defer l.mu.Unlock()
		return l.take(), nil
	}
	request, place := &laneRequest{p, make(chan *http.Transport, 1)}, len(l.waiting)
	if p != ordinary {
		place = 0
		for place < len(l.waiting) && l.waiting[place].precedence > p {
			place++
		}
	}
	l.waiting = slices.Insert(l.waiting, place, request)
	l.mu.Unlock()

	select {
	case lane := <-request.turn:
		return lane, nil
	case <-ctx.Done():
	}
	l.mu.Lock()
	l.waiting = slices.DeleteFunc(l.waiting, func(other *laneRequest) bool { return other == request })
	l.mu.Unlock()
	select {
	case lane := <-request.turn: // handed over at the last moment
		l.release(lane)
	default:
	}
	return nil, context.Cause(ctx)
}

func (l *lanes) admits(p precedence) bool { return l.busy < l.limit && (!l.closed || p == exclusive) }

func (l *lanes) take() *http.Transport {
	l.busy++
	if top := len(l.free) - 1; top >= 0 {
		lane := l.free[top]
		l.free = l.free[:top]
		return lane
	}
	return l.network.transport(true)
}

func (l *lanes) release(lane *http.Transport) {
	l.mu.Lock()
	defer l.mu.Unlock()
	l.free = append(l.free, lane)
	if l.busy--; l.busy == 0 && l.emptied != nil {
		close(l.emptied)
		l.emptied = nil
	}
	if l.calm++; l.limit < l.count && l.calm >= calmAnswers<<min(l.backOffs, 16) {
		l.limit, l.calm = min(2*l.limit, l.count), 0
	}
	l.serve()
}

func (l *lanes) serve() {
	for len(l.waiting) > 0 && l.admits(l.waiting[0].precedence) {
		l.waiting[0].turn <- l.take()
		l.waiting = l.waiting[1:]
	}
}

// close holds back all requests but exclusive ones, and waits for those under way. One caller at a time may use it.
func (l *lanes) close() {
	l.mu.Lock()
	l.closed = true
	if l.busy == 0 {
		l.mu.Unlock()
		return
	}
	emptied := make(chan struct{})
	l.emptied = emptied
	l.mu.Unlock()
	<-emptied
}

func (l *lanes) open() {
	l.mu.Lock()
	defer l.mu.Unlock()
	l.closed = false
	l.serve()
}

// backOff halves the lanes because of a request that was sent at this time. Those sent before the last back-off add nothing to it.
func (l *lanes) backOff(sent time.Time) {
	l.mu.Lock()
	defer l.mu.Unlock()
	if sent.After(l.backedOffAt) && l.limit > 1 {
		l.limit, l.calm, l.backedOffAt = l.limit/2, 0, time.Now()
		l.backOffs, l.lowest = l.backOffs+1, min(l.lowest, l.limit)
	}
}

// fewest returns the lowest limit that the lanes have had.
func (l *lanes) fewest() int {
	l.mu.Lock()
	defer l.mu.Unlock()
	return l.lowest
}

func (l *lanes) closeIdle() {
	l.mu.Lock()
	defer l.mu.Unlock()
	for _, lane := range l.free {
		lane.CloseIdleConnections()
	}
}
