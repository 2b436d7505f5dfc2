package suites

import (
	"cmp"
	"context"
	"crypto/rand"
	"errors"
	"fmt"
	"net/http"
	"net/url"
	"strings"
	"sync"

	"github.com/apiconform/apiconform/internal/check"
	"github.com/apiconform/apiconform/internal/client"
	"github.com/apiconform/apiconform/internal/client/secret"
	"github.com/apiconform/apiconform/internal/config/profile"
	"github.com/apiconform/apiconform/internal/model"
	"github.com/apiconform/apiconform/internal/model/envelope"
	"github.com/apiconform/apiconform/internal/records"
	"github.com/apiconform/apiconform/internal/records/guard"
	"github.com/apiconform/apiconform/internal/records/journal"
	"github.com/apiconform/apiconform/internal/records/supply"
	"github.com/apiconform/apiconform/internal/request/generate"
	"github.com/apiconform/apiconform/internal/run/selection"
	"github.com/apiconform/apiconform/internal/spec"
	"github.com/apiconform/apiconform/internal/spec/locate"
	"github.com/apiconform/apiconform/internal/version"
	"github.com/apiconform/apiconform/probes"
)

// setup is what every command needs before it has cases: the profile, the spec
// and its graph, and for those that contact the service a client.
type setup struct {
	config    Config
	runID     string
	catalogue *check.Catalogue
	service   *check.Service
	selection *selection.Selection
	// builtins reads the built-in profiles once.
	builtins func() []*profile.Profile
	// base is as the user gave it, or nil.
	base   *url.URL
	client *client.Client
	// record, where set before the client is made, is told of every exchange.
	record func(*client.Exchange)
}

func newSetup(c Config) (*setup, error) {
	if err := c.complete(); err != nil {
		return nil, err
	}
	s := &setup{config: c, runID: newRunID(), service: &check.Service{Config: c.file, Origins: c.Origins, Secrets: secret.NewVault()}}
	for variable, value := range c.file.Expanded {
		if secret.Sensitive(variable) {
			s.service.Secrets.Add(variable, value)
		}
	}
	s.service.Secrets.Add("ADMIN_KEY", c.file.AdminKey)
	var err error
	if s.catalogue, err = probes.Load(c.Profile, c.Extra...); err != nil {
		return nil, err
	}
	s.service.Profile, s.builtins = s.catalogue.Profile, sync.OnceValue(s.readBuiltins)
	if c.BaseURL == "" {
		return s, nil
	}
	var specURL string
	s.base, specURL, err = locate.Base(c.BaseURL)
	s.config.Spec = cmp.Or(c.Spec, specURL)
	return s, err
}

// newRunID returns a word that no data holds by chance. It starts with a letter
// that is no hex digit, and suits names, slugs and host names alike.
func newRunID() string {
	var random [7]byte
	rand.Read(random[:])
	const letters, digits = "ghjkmnpqrstvwxyz", "23456789"
	for i, b := range random {
		if random[i] = letters[int(b)%len(letters)]; i%3 == 1 {
			random[i] = digits[int(b)%len(digits)]
		}
	}
	return string(random[:])
}

func (s *setup) newClient(origin *url.URL) error {
	c := s.config
	limit, err := size("--max-response-size", c.MaxResponseSize)
	if err != nil {
		return err
	}
	s.client, err = client.New(client.Options{
		Origin: origin, Header: c.Headers, Auth: c.Auth,
		Credentials: c.file.Credentials, Second: c.file.SecondIdentity, Signing: c.file.Signing,
		CACert: c.CACert, Cert: c.Cert, Key: c.Key, Insecure: c.Insecure, Proxy: c.Proxy,
		Workers: c.Workers, RateLimit: c.RateLimit, Timeout: c.RequestTimeout, MaxResponseSize: limit,
		UserAgent: "apiconform/" + version.String(), RunID: s.runID, Secrets: s.service.Secrets, Record: s.record,
	})
	return err
}

func size(flag, text string) (int64, error) {
	if text == "" {
		return 0, nil
	}
	n, err := client.ParseSize(text)
	if err != nil {
		return 0, fmt.Errorf("%s: %w", flag, err)
	}
	return n, nil
}

// connect waits for the service.
func (s *setup) connect(ctx context.Context) error {
	if s.base == nil {
		_, _, err := locate.Base("")
		return err
	}
	if err := s.newClient(s.base); err != nil {
		return err
	}
	return s.client.Wait(ctx, s.config.Wait)
}

// meet is connect and understand, side by side unless the spec must wait: for a service that is yet
// to start, for the only worker, or so that no credentials cross a network in the clear to a port that wants TLS.
func (s *setup) meet(ctx context.Context) error {
	if s.base == nil || s.config.Wait > 0 || s.config.Workers == 1 || s.base.Scheme == "http" && !locate.Loopback(s.base.Hostname()) {
		if err := s.connect(ctx); err != nil {
			return err
		}
		return s.understand(ctx)
	}
	if err := s.newClient(s.base); err != nil {
		return err
	}
	whileReachable, cancel := context.WithCancel(ctx)
	defer cancel()
	var unreachable error
	var greeting sync.WaitGroup
	greeting.Go(func() {
		if unreachable = s.client.Wait(ctx, 0); unreachable != nil {
			cancel()
		}
	})
	err := s.understand(whileReachable)
	greeting.Wait()
	return cmp.Or(unreachable, err)
}

// fetch gets a spec. Without a base URL, the credentials are for the first URL that the user named.
func (s *setup) fetch(ctx context.Context, address string, limit int64) ([]byte, error) {
	if s.client == nil {
		origin, err := url.Parse(address)
		if err != nil {
			return nil, err
		}
		if err := s.newClient(cmp.Or(s.base, origin)); err != nil {
			return nil, err
		}
	}
	return s.client.Fetch(ctx, address, limit)
}

// load reads a spec, or looks for one where source is empty.
func (s *setup) load(ctx context.Context, source string) (*spec.Document, error) {
	limit, err := size("--max-spec-size", s.config.MaxSpecSize)
	if err != nil {
		return nil, err
	}
	options := spec.Options{Stdin: s.config.Stdin, Fetch: s.fetch, MaxSize: limit, AllowRemoteRefs: s.config.AllowRemoteRefs}
	switch {
	case source != "":
		return spec.Load(ctx, source, options)
	case s.base == nil:
		return nil, errors.New("no spec: give --spec FILE or --spec URL")
	}
	return locate.Discover(ctx, s.base, options)
}

// understand reads the spec, and builds everything that follows from it without a request.
func (s *setup) understand(ctx context.Context) error {
	c := s.config
	doc, err := s.load(ctx, c.Spec)
	if err != nil {
		return err
	}
	if c.Against != "" {
		if s.service.Against, err = s.load(ctx, c.Against); err != nil {
			return fmt.Errorf("--against: %w", err)
		}
	}
	configured, err := c.file.For(doc)
	if err != nil {
		return err
	}
	graph := model.Build(doc, model.Settings{
		Prefix: locate.Prefix(doc, s.base, c.BasePath), Envelope: envelope.Envelope(s.catalogue.Profile.Envelope), Operations: configured,
	})
	s.selection, err = selection.New(graph,
		selection.Filter{Paths: c.IncludePaths, Methods: c.IncludeMethods, Tags: c.IncludeTags, OperationIDs: c.IncludeOperationIDs},
		selection.Filter{Paths: c.ExcludePaths, Methods: c.ExcludeMethods, Tags: c.ExcludeTags, OperationIDs: c.ExcludeOperationIDs},
		c.ExcludeDeprecated)
	if err != nil {
		return err
	}
	policy := records.Policy{Mode: records.Mode(c.Writes), Excluded: s.selection.Excludes, ExcludedMethod: s.selection.ExcludesMethod}
	s.service.Graph, s.service.Policy = graph, policy
	s.service.Stock = &supply.Stock{Graph: graph, Generator: generate.New(c.Seed, s.runID), Policy: policy, Values: c.file.Values, Token: s.runID}
	if name := s.catalogue.Profile.Setting("auth/admin-key").Text("header"); name != "" && c.file.AdminKey != "" {
		s.service.Stock.Privileged = http.Header{http.CanonicalHeaderKey(name): {c.file.AdminKey}}
	}
	return nil
}

// arm puts the guard, writing to a run's journal, between the client and the service.
func (s *setup) arm(j *journal.Journal) {
	service := s.service
	service.BaseURL, service.Client, service.Stock.Client = locate.At(s.base, service.Graph.Prefix), s.client, s.client
	service.Guard = guard.New(guard.Options{
		Policy: service.Policy, Graph: service.Graph, Client: s.client, Journal: j,
		Build: service.Stock.Build, Token: j.RunID(), MaxCreates: s.config.MaxCreates,
	})
	service.Stock.Guard = service.Guard
	s.client.Arm(service.Graph.Document, service.BaseURL, service.Guard)
}

// masked keeps secrets out of an error, whichever library worded it.
func (s *setup) masked(err error) error {
	if err == nil {
		return nil
	}
	if text := s.service.Secrets.Mask(err.Error()); text != err.Error() {
		return errors.New(strings.TrimSpace(text))
	}
	return err
}
