package client

import (
	"context"
	"net/http"
	"slices"
	"sync"
)

// lanes are the workers. Each is a transport of its own with one connection,
// so a connection that a response has made doubtful can be dropped before any
// other request picks it up.
type lanes struct {
	network *network

	mu sync.Mutex
	// unopened counts the lanes that no request has needed yet.
	unopened int
	// free is a stack: the warmest connection is on top.
	free []*http.Transport
	// waiting has a channel for each request that needs a lane, the next to be served first.
	waiting []chan *http.Transport
}

func newLanes(count int, network *network) *lanes {
	return &lanes{network: network, unopened: count}
}

// acquire serves requests in the order of their arrival, except that an urgent one goes first.
func (l *lanes) acquire(ctx context.Context, urgent bool) (*http.Transport, error) {
	l.mu.Lock()
	if lane := l.take(); lane != nil {
		l.mu.Unlock()
		return lane, nil
	}
	turn := make(chan *http.Transport, 1)
	if urgent {
		l.waiting = slices.Insert(l.waiting, 0, turn)
	} else {
		l.waiting = append(l.waiting, turn)
	}
	l.mu.Unlock()

	select {
	case lane := <-turn:
		return lane, nil
	case <-ctx.Done():
	}
	l.mu.Lock()
	l.waiting = slices.DeleteFunc(l.waiting, func(other chan *http.Transport) bool { return other == turn })
	l.mu.Unlock()
	select {
	case lane := <-turn: // handed over at the last moment
		l.release(lane)
	default:
	}
	return nil, context.Cause(ctx)
}

func (l *lanes) take() *http.Transport {
	if top := len(l.free) - 1; top >= 0 {
		lane := l.free[top]
		l.free = l.free[:top]
		return lane
	}
	if l.unopened == 0 {
		return nil
	}
	l.unopened--
	return l.network.transport(true)
}

func (l *lanes) release(lane *http.Transport) {
	l.mu.Lock()
	defer l.mu.Unlock()
	if len(l.waiting) == 0 {
		l.free = append(l.free, lane)
		return
	}
	l.waiting[0] <- lane
	l.waiting = l.waiting[1:]
}

func (l *lanes) closeIdle() {
	l.mu.Lock()
	defer l.mu.Unlock()
	for _, lane := range l.free {
		lane.CloseIdleConnections()
	}
}
