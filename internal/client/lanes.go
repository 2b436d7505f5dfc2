package client

import (
	"context"
	"net/http"
	"runtime"
	"slices"
	"sort"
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
	// waiting is in falling order of rank: the next to be served is last.
	waiting []waiter
}

type waiter struct {
	rank int
	turn chan *http.Transport
}

type rankKey struct{}

// Ranked returns a context whose requests let those of a lower rank go first, when all workers are busy.
// Requests without a rank have 0.
func Ranked(ctx context.Context, rank int) context.Context {
	return context.WithValue(ctx, rankKey{}, rank)
}

// rankOf puts urgent requests before all others.
func rankOf(ctx context.Context, urgent bool) int {
	if urgent {
		return -1
	}
	rank, _ := ctx.Value(rankKey{}).(int)
	return rank
}

func newLanes(count int, network *network) *lanes {
	return &lanes{network: network, unopened: count}
}

// acquire goes by rank, then by order of arrival.
func (l *lanes) acquire(ctx context.Context, rank int) (*http.Transport, error) {
	l.mu.Lock()
	if lane := l.take(); lane != nil {
		l.mu.Unlock()
		return lane, nil
	}
	turn := make(chan *http.Transport, 1)
	place := sort.Search(len(l.waiting), func(i int) bool { return l.waiting[i].rank <= rank })
	l.waiting = slices.Insert(l.waiting, place, waiter{rank, turn})
	l.mu.Unlock()

	select {
	case lane := <-turn:
		return lane, nil
	case <-ctx.Done():
	}
	l.mu.Lock()
	l.waiting = slices.DeleteFunc(l.waiting, func(w waiter) bool { return w.turn == turn })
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
	if l.handOver(lane) {
		// The next request should be under way while this one's answer is judged.
		runtime.Gosched()
	}
}

func (l *lanes) handOver(lane *http.Transport) (taken bool) {
	l.mu.Lock()
	defer l.mu.Unlock()
	next := len(l.waiting) - 1
	if next < 0 {
		l.free = append(l.free, lane)
		return false
	}
	l.waiting[next].turn <- lane
	l.waiting = l.waiting[:next]
	return true
}

func (l *lanes) closeIdle() {
	l.mu.Lock()
	defer l.mu.Unlock()
	for _, lane := range l.free {
		lane.CloseIdleConnections()
	}
}
