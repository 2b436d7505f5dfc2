package run

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"net/url"
	"sync"

	"github.com/apiconform/apiconform/internal/check"
	"github.com/apiconform/apiconform/internal/client"
	"github.com/apiconform/apiconform/internal/model"
	"github.com/apiconform/apiconform/internal/model/envelope"
	"github.com/apiconform/apiconform/internal/run/selection"
	"github.com/apiconform/apiconform/internal/spec"
	"github.com/apiconform/apiconform/internal/spec/locate"
	"github.com/apiconform/apiconform/internal/version"
	"github.com/apiconform/apiconform/probes"
	"github.com/apiconform/apiconform/reports"
)

// setup is what every command needs before it has cases: the profile, the spec
// and its graph, and for those that contact the service a client.
type setup struct {
	options   Options
	runID     string
	catalogue *check.Catalogue
	service   *check.Service
	selection *selection.Selection
	// validate is set where a check will ask whether the spec is valid.
	validate bool
	// base is as the user gave it, or nil.
	base   *url.URL
	client *client.Client
	// codes is nil until the service's business codes have been learned.
	codes *client.Codes
	// record, where set before the client is made, is told of every exchange.
	record func(*client.Exchange)
	// previous reads the report of --previous once, since the run may write its own to the same file.
	previous func() (*reports.Report, error)
}

func newSetup(ctx context.Context, c Options) (*setup, error) {
	if err := c.complete(); err != nil {
		return nil, err
	}
	s := &setup{options: c, runID: newRunID(ctx), service: &check.Service{Environment: check.Environment{Config: c.File, Origins: c.Origins}, Secrets: newVault(&c)}}
	s.previous = sync.OnceValues(c.Files.previous)
	var err error
	if s.catalogue, err = probes.Load(c.Profile, c.Extra...); err != nil {
		return nil, err
	}
	s.service.Profile = s.catalogue.Profile
	if c.BaseURL == "" {
		return s, nil
	}
	var specURL string
	s.base, specURL, err = locate.Base(c.BaseURL)
	s.options.Spec = cmp.Or(c.Spec, specURL)
	return s, s.maskedError(err)
}

func (s *setup) newClient(origin *url.URL) error {
	limit, err := size("--max-response-size", s.options.MaxResponseSize)
	if err != nil {
		return err
	}
	o, file := s.options.Client, s.options.File
	o.Origin, o.MaxResponseSize, o.OutageWait = origin, limit, s.options.OutageWait
	o.Credentials, o.Second, o.Signing = file.Credentials, file.SecondIdentity, file.Signing
	o.Envelope = s.service.Profile.Envelope
	o.UserAgent, o.RunID, o.Secrets, o.Record = "apiconform/"+version.String(), s.runID, s.service.Secrets, s.record
	s.client, err = client.New(o)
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
	return s.client.Wait(ctx, s.options.Wait)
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

// readSpecs returns the service's spec, which it looks for where none is given, and notes the released one.
func (s *setup) readSpecs(ctx context.Context) (doc *spec.Document, err error) {
	c := s.options
	limit, err := size("--max-spec-size", c.MaxSpecSize)
	if err != nil {
		return nil, err
	}
	options := spec.Options{Stdin: c.Stdin, Fetch: s.fetch, MaxSize: limit, AllowRemoteRefs: c.AllowRemoteRefs, Validate: s.validate}
	options.OwnTimes = s.catalogue.Profile.Times.OwnFormat()
	switch {
	case c.Document != nil:
		doc, err = spec.FromDocument(ctx, c.Document, options)
	case c.Spec != "":
		doc, err = locate.Open(ctx, c.Spec, options)
	case s.base == nil:
		err = errors.New("no spec: give --spec FILE or --spec URL")
	default:
		doc, err = locate.Discover(ctx, s.base, options)
	}
	if err != nil || c.Against == "" {
		return doc, err
	}
	options.Validate = false
	if s.service.Against, err = locate.Open(ctx, c.Against, options); err != nil {
		return nil, fmt.Errorf("--against: %w", err)
	}
	return doc, nil
}

// understand reads the spec, and builds everything that follows from it without a request.
func (s *setup) understand(ctx context.Context) error {
	c := s.options
	doc, err := s.readSpecs(ctx)
	if err != nil {
		return err
	}
	s.addPasswords(doc)
	configured, err := c.File.For(doc)
	if err != nil {
		return err
	}
	graph := model.Build(doc, model.Settings{
		Prefix: locate.Prefix(doc, s.base, c.BasePath), Envelope: envelope.Envelope(s.catalogue.Profile.Envelope), Operations: configured,
		Words: c.File.Words,
	})
	if err := graph.CheckConfig(c.File.Path); err != nil {
		return err
	}
	s.selection, err = selection.New(graph, c.Include, c.Exclude, c.ExcludeDeprecated)
	if err != nil {
		return err
	}
	s.supplyRecords(graph)
	return nil
}
