package client

import (
	"container/list"
	"context"
	"net/http"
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
	// urgent and waiting are queues of chan *http.Transport.
	urgent, waiting list.List
}

func newLanes(count int, network *network) *lanes {
	return &lanes{network: network, unopened: count}
}

// acquire serves callers in order of arrival, the urgent ones first.
func (l *lanes) acquire(ctx context.Context, urgent bool) (*http.Transport, error) {
	l.mu.Lock()
	if lane := l.take(); lane != nil {
		l.mu.Unlock()
		return lane, nil
	}
	queue, turn := &l.waiting, make(chan *http.Transport, 1)
	if urgent {
		queue = &l.urgent
	}
	place := queue.PushBack(turn)
	l.mu.Unlock()

	select {
	case lane := <-turn:
		return lane, nil
	case <-ctx.Done():
	}
	l.mu.Lock()
	queue.Remove(place)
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
	for _, queue := range []*list.List{&l.urgent, &l.waiting} {
		if first := queue.Front(); first != nil {
			queue.Remove(first).(chan *http.Transport) <- lane
			return
		}
	}
	l.free = append(l.free, lane)
}

func (l *lanes) closeIdle() {
	l.mu.Lock()
	defer l.mu.Unlock()
	for _, lane := range l.free {
		lane.CloseIdleConnections()
	}
}
