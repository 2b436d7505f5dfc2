package client

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"net/http"
	"slices"
	"strings"
	"time"
)

// greeting is a request that any service can take: a GET of the base URL, without credentials.
func (c *Client) greeting() *Request {
	return &Request{Method: http.MethodGet, Path: "/" + strings.TrimPrefix(c.options.Origin.EscapedPath(), "/"), Identity: Anonymous}
}

// Wait returns once the origin answers HTTP. Without patience it tries once,
// and any status will do; with it, a gateway's 502, 503 or 504 means not yet.
func (c *Client) Wait(ctx context.Context, patience time.Duration) error {
	giveUp := time.Now().Add(patience)
	for {
		j := c.newJob(c.greeting())
		j.limit = keptOfBroken
		if patience > 0 {
			j.timeout = min(j.timeout, max(time.Until(giveUp), time.Second))
		}
		x := c.greet(ctx, j)
		err := c.whyNotUp(x, patience > 0)
		if err == nil && !isTrouble(x) && x.Status < http.StatusInternalServerError {
			c.witnesses.noteGreeting()
		}
		failure, ok := errors.AsType[*unreachableError](err)
		if err == nil || patience <= 0 || x.Failure == Stopped || x.Failure == Held || ok && failure.lasting {
			return err
		}
		if time.Now().After(giveUp) {
			return fmt.Errorf("the service was not up after %s: %w", patience, err)
		}
		if err := sleep(ctx, min(c.bounds.poll, time.Until(giveUp))); err != nil {
			return err
		}
	}
}

func (c *Client) whyNotUp(x *Exchange, waiting bool) error {
	origin, plain := x.URL.Scheme+"://"+x.URL.Host, x.URL.Scheme == "http"
	switch {
	case plain && asksForTLS(x):
		return &unreachableError{"cannot reach " + origin + ": the port speaks TLS; use https:// in the URL", true}
	case x.Status == http.StatusProxyAuthRequired && c.route.Proxy != nil:
		return &unreachableError{"the proxy wants credentials: give them as --proxy http://USER:PASSWORD@" + c.route.Proxy.Host, true}
	case waiting && isGatewayError(x.Status):
		return fmt.Errorf("%s answers %d; look into its log, or raise --wait", origin, x.Status)
	case x.Status != 0:
		return nil
	case x.Failure == Dropped && plain:
		return fmt.Errorf("%s does not answer HTTP: %w; if the port speaks TLS, use https:// in the URL", origin, x.Err)
	case x.Failure == Dropped:
		return fmt.Errorf("%s does not answer HTTP: %w; if it wants a client certificate, give one with --cert and --key", origin, x.Err)
	case x.Failure == TimedOut:
		return fmt.Errorf("%s takes connections, but %w", origin, x.Err)
	}
	return x.Err
}

// asksForTLS knows what Go, nginx, Apache and Tomcat answer to plain HTTP on a TLS port.
func asksForTLS(x *Exchange) bool {
	return x.Status == http.StatusBadRequest && slices.ContainsFunc(
		[]string{"HTTP request to an HTTPS server", "sent to HTTPS port", "SSL-enabled server port", "requires TLS"},
		func(phrase string) bool { return bytes.Contains(x.Body, []byte(phrase)) })
}
