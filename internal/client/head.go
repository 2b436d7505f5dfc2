package client

import (
	"bytes"
	"context"
	"io"
	"net"
	"net/http"
	"sync"
	"time"
)

// headWatch measures a body that follows the answer to HEAD, which net/http
// would drop unseen. It can look only at a connection without TLS.
type headWatch struct {
	net.Conn
	closed chan struct{}
	once   sync.Once

	mu   sync.Mutex
	seen []byte
}

// lastWords is how long a service that ignores Connection: close gets to send a body.
const lastWords = 50 * time.Millisecond

// watchHead makes a transport for one HEAD request. The function that it returns gives the body's length.
func watchHead(lane *http.Transport, out *http.Request) func() int {
	w := &headWatch{closed: make(chan struct{})}
	dial := lane.DialContext
	lane.DialContext = func(ctx context.Context, network, address string) (conn net.Conn, err error) {
		if w.Conn, err = dial(ctx, network, address); err != nil {
			return nil, err
		}
		return w, nil
	}
	out.Close = true
	return func() int {
		select {
		case <-w.closed:
		case <-time.After(2 * lastWords):
		}
		w.mu.Lock()
		defer w.mu.Unlock()
		for rest := w.seen; ; {
			informational := bytes.HasPrefix(rest, []byte("HTTP/1.1 1"))
			// Some servers end an empty chunked body, which is no content.
			if _, rest, _ = bytes.Cut(rest, []byte("\r\n\r\n")); !informational {
				return len(bytes.Trim(rest, "0\r\n"))
			}
		}
	}
}

func (w *headWatch) Read(p []byte) (int, error) {
	n, err := w.Conn.Read(p)
	w.mu.Lock()
	defer w.mu.Unlock()
	w.seen = append(w.seen, p[:n]...)
	return n, err
}

func (w *headWatch) Close() error {
	w.once.Do(func() {
		defer close(w.closed)
		if w.SetReadDeadline(time.Now().Add(lastWords)) == nil {
			// Whatever ends the reading, what came before it has been noted.
			_, _ = io.CopyN(io.Discard, w, smallBody)
		}
	})
	return w.Conn.Close()
}
