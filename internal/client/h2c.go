package client

import (
	"bytes"
	"context"
	"net/http"
	"sync"
)

// greet sends the first request to the service. Where a port without TLS turns
// HTTP/1 away, it tries HTTP/2 with prior knowledge (RFC 9113, 3.3), and keeps to that if it works.
func (c *Client) greet(ctx context.Context, j job) *Exchange {
	x := c.attempt(ctx, j)
	if x.URL.Scheme != "http" || c.route.Proxy != nil || !refusesHTTP1(x) {
		return x
	}
	c.network.h2cOrigin.Store(c.options.Origin)
	if second := c.attempt(ctx, j); second.Status != 0 {
		return second
	}
	c.network.h2cOrigin.Store(nil)
	return x
}

func refusesHTTP1(x *Exchange) bool {
	switch x.Status {
	case http.StatusHTTPVersionNotSupported, http.StatusUpgradeRequired:
		return true
	case http.StatusBadRequest:
		return bytes.Contains(x.Body, []byte("HTTP/2"))
	}
	return x.Failure == Dropped
}

// h2cDetour takes from a transport the requests to an origin that speaks only cleartext HTTP/2.
type h2cDetour struct {
	network   *network
	transport func() *http.Transport
}

func newH2CDetour(n *network) h2cDetour {
	return h2cDetour{n, sync.OnceValue(func() *http.Transport {
		t := n.baseTransport()
		t.Protocols = new(http.Protocols)
		t.Protocols.SetUnencryptedHTTP2(true)
		return t
	})}
}

func (d h2cDetour) RoundTrip(r *http.Request) (*http.Response, error) {
	if origin := d.network.h2cOrigin.Load(); origin == nil || !sameOrigin(r.URL, origin) {
		return nil, http.ErrSkipAltProtocol
	}
	return d.transport().RoundTrip(r)
}
