package client

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"net/http"
	"net/url"
	"slices"
	"sync"
	"sync/atomic"
	"time"

	"github.com/apiconform/apiconform/internal/client/credentials"
	"github.com/apiconform/apiconform/internal/client/secret"
	"github.com/apiconform/apiconform/internal/client/signing"
	"github.com/apiconform/apiconform/internal/config"
	"github.com/apiconform/apiconform/internal/config/profile"
	"github.com/apiconform/apiconform/internal/spec"
)

// RunHeader carries the run's id, so that the owners of a service can find its requests in their logs.
const RunHeader = "X-Apiconform-Run"

// DefaultOutageWait is long enough for most services to restart.
const DefaultOutageWait = 30 * time.Second

const (
	defaultWorkers         = 8
	defaultTimeout         = 10 * time.Second
	defaultMaxResponseSize = 16 << 20
)

// Options configure a client. Only Origin is required.
type Options struct {
	// Origin is the base URL. Only its origin is ever contacted.
	Origin *url.URL
	// Header has the user's "Name: value" lines, and Auth reads "user:password".
	Header      []string
	Auth        string
	Credentials config.Credentials
	Second      *config.Credentials
	Signing     *config.Signing
	// Envelope is what the profile states about business codes.
	Envelope profile.Envelope

	// CACert, Cert and Key are PEM files.
	CACert, Cert, Key string
	Insecure          bool
	// Proxy is the only proxy there is: environment variables name none.
	Proxy string

	Workers int
	// RateLimit reads "100/m", "5/s" or "1000/h".
	RateLimit       string
	Timeout         time.Duration
	MaxResponseSize int64
	// OutageWait is how long the service may be away before the run is stopped.
	OutageWait time.Duration

	UserAgent, RunID string
	// Secrets learns every credential.
	Secrets *secret.Vault
	// Record is told of every exchange that went out, retries included, from
	// any goroutine. Requests for tokens are left out.
	Record func(*Exchange)
}

// Client sends requests to one service. It is safe for concurrent use.
type Client struct {
	options Options
	route   *Route
	primary *credentials.Keyring
	// second and signer may be nil.
	second *credentials.Keyring
	signer *signing.Signer
	// mutualTLS is set where the spec has a security scheme of that type.
	mutualTLS atomic.Bool

	network *network
	lanes   *lanes
	pace    *pace
	bodies  *bodyBudget
	bounds  bounds

	codes     atomic.Pointer[Codes]
	heavy     heavySlot
	witnesses witnesses
	health    health
	crashes   crashes
	refusals  refusals
	blankets  blankets
	disguises disguises
	failover  failover
	throttles throttles

	requests atomic.Int64
	// begun and ended count the requests that were transmitted.
	begun, ended atomic.Int64
	running      context.Context
	stop         context.CancelCauseFunc
	// shared holds the contexts of whileRunning, by the Done channel of their parent.
	shared sync.Map
}

// New checks the options and reads the files that they name. It contacts nothing.
func New(options Options) (*Client, error) {
	if err := options.complete(); err != nil {
		return nil, err
	}
	c := &Client{options: options, bodies: newBodyBudget(), bounds: newBounds(options.OutageWait)}
	c.codes.Store(&Codes{stated: options.Envelope})
	var err error
	if c.route, err = newRoute(options); err != nil {
		return nil, err
	}
	if c.network, err = newNetwork(c.route, options.Timeout); err != nil {
		return nil, err
	}
	if c.pace, err = newPace(options.RateLimit); err != nil {
		return nil, err
	}
	if err := c.loadIdentities(); err != nil {
		return nil, err
	}
	c.lanes = newLanes(options.Workers, c.network)
	c.running, c.stop = context.WithCancelCause(context.Background())
	return c, nil
}

func (o *Options) complete() error {
	switch {
	case o.Origin == nil || !isWebURL(o.Origin):
		return errors.New("--base-url must be an http or https URL with a host")
	case o.Workers < 0:
		return fmt.Errorf("--workers is %d: give 1 or more", o.Workers)
	case o.Timeout < 0:
		return fmt.Errorf("--request-timeout is %s: give a time such as 10s", o.Timeout)
	case o.MaxResponseSize < 0:
		return errors.New("--max-response-size is below zero: give a size such as 16MB")
	}
	o.Workers = cmp.Or(o.Workers, defaultWorkers)
	o.Timeout = cmp.Or(o.Timeout, defaultTimeout)
	o.OutageWait = cmp.Or(o.OutageWait, DefaultOutageWait)
	o.MaxResponseSize = cmp.Or(o.MaxResponseSize, defaultMaxResponseSize)
	o.UserAgent = cmp.Or(o.UserAgent, "apiconform")
	o.Secrets = cmp.Or(o.Secrets, secret.NewVault())
	return nil
}

// UseSchemes tells the client where credentials go, and the resolved base URL. It can know neither before it has fetched the spec.
func (c *Client) UseSchemes(schemes []*spec.SecurityScheme, baseURL *url.URL) {
	for _, keyring := range c.keyrings() {
		keyring.Arm(schemes, cmp.Or(baseURL, c.options.Origin))
	}
	c.mutualTLS.Store(slices.ContainsFunc(schemes, isMutualTLS))
}

// Login obtains the tokens of all identities, and reports credentials that do
// not fit the spec. Call it after UseSchemes.
func (c *Client) Login(ctx context.Context) error {
	for _, keyring := range c.keyrings() {
		if err := keyring.Login(ctx); err != nil {
			return err
		}
	}
	return nil
}

// Stop ends the run: only clean-up requests go out afterwards. The first reason stays.
func (c *Client) Stop(reason error) { c.stop(reason) }

// Stopped returns why the run was stopped, or nil while it goes on.
func (c *Client) Stopped() error { return context.Cause(c.running) }

// Done is closed when the run is stopped.
func (c *Client) Done() <-chan struct{} { return c.running.Done() }

// Bulky reports a body of over a quarter of the size limit: one to judge, but not to ask for dozens of times.
func (c *Client) Bulky(x *Exchange) bool { return int64(len(x.Body)) > c.options.MaxResponseSize/4 }

// Requests counts the exchanges that Record is told of.
func (c *Client) Requests() int { return int(c.requests.Load()) }

// UserHeader returns the value that the user gave for a header, or "".
func (c *Client) UserHeader(name string) string { return c.primary.Header(name) }

// Has reports whether requests can be sent as an identity. Those that need no real credentials always can.
func (c *Client) Has(identity Identity) bool {
	switch identity {
	case Primary:
		return c.primary.Has() || c.route.Cert != "" && c.mutualTLS.Load()
	case Second:
		return c.second != nil && c.second.Has()
	default:
		return true
	}
}

// Signs reports whether requests are signed.
func (c *Client) Signs() bool { return c.signer != nil }

// Supplies reports whether the client fills a parameter, so that no value should be made up for it.
func (c *Client) Supplies(p *spec.Parameter) bool {
	return c.primary.Supplies(p.In, p.Name) ||
		c.Signs() && (p.In == spec.InHeader || p.In == spec.InQuery) && c.signer.Sets(p.Name, p.In == spec.InQuery)
}

// Close closes the idle connections.
func (c *Client) Close() { c.lanes.closeIdle() }

// SafeMethod reports the methods that RFC 9110, 9.2.1 calls safe, and QUERY.
func SafeMethod(method string) bool {
	switch method {
	case http.MethodGet, http.MethodHead, http.MethodOptions, http.MethodTrace, "QUERY":
		return true
	}
	return false
}
