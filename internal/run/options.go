package run

import (
	"cmp"
	"errors"
	"fmt"
	"io"
	"net/url"
	"slices"
	"strings"
	"time"

	"github.com/getkin/kin-openapi/openapi3"

	"github.com/apiconform/apiconform/internal/client"
	"github.com/apiconform/apiconform/internal/config"
	"github.com/apiconform/apiconform/internal/config/habits"
	"github.com/apiconform/apiconform/internal/records"
	"github.com/apiconform/apiconform/internal/run/selection"
	"github.com/apiconform/apiconform/probes"
)

// Options are the fields of suites.Config, which documents them, grouped by the part of the run that reads them.
// A zero field means the default.
type Options struct {
	// trials are run beside the profile's checks, for `init`.
	trials [][]*habits.Trial

	BaseURL, BasePath string
	Wait              time.Duration
	Origins           []string

	Spec, Against   string
	Document        *openapi3.T
	Stdin           io.Reader
	MaxSpecSize     string
	AllowRemoteRefs bool

	Profile string
	Extra   []probes.Check
	// File holds the sections of apiconform.yaml that are no flags.
	File *config.File

	Include, Exclude      selection.Filter
	ExcludeDeprecated     bool
	Checks, ExcludeChecks []string
	LabelFilter, Shard    string

	// Client has what the user's flags say. The run adds the rest.
	Client          client.Options
	MaxResponseSize string
	MaxTime         time.Duration
	// OutageWait is how long the service may be away, in the run and in the clean-up.
	OutageWait time.Duration

	Writes     records.Mode
	MaxCreates int
	JournalDir string
	Seed       int64
	Fuzz       time.Duration
	FuzzTrials int
	// Replays is set where the plan is to be narrowed by Replay. It then has the fuzzer's cases even without Fuzz.
	Replays bool

	Gate  Gate
	Files Files
}

// complete fills in the defaults, and refuses values that make no sense.
func (o *Options) complete() error {
	o.File = new(*cmp.Or(o.File, &config.File{})) // A run adds the values of its setup to this copy.
	o.Client.Workers = cmp.Or(o.Client.Workers, 8)
	o.OutageWait = cmp.Or(o.OutageWait, client.DefaultOutageWait)
	o.MaxCreates = cmp.Or(o.MaxCreates, 200)
	o.Writes = cmp.Or(o.Writes, records.Own)
	o.JournalDir = cmp.Or(o.JournalDir, ".apiconform")
	switch {
	case !slices.Contains([]records.Mode{records.None, records.Own, records.Nested, records.All}, o.Writes):
		return fmt.Errorf("--writes is %q: give none, own, nested or all", o.Writes)
	case o.Client.Workers < 0 || o.Client.Workers > mostWorkers:
		return fmt.Errorf("--workers is %d: give 1 to %d", o.Client.Workers, mostWorkers)
	case o.MaxCreates < 0:
		return fmt.Errorf("--max-creates is %d: give 1 or more, or --writes none", o.MaxCreates)
	case o.Document != nil && o.Spec != "":
		return errors.New("the config has both a Document and a Spec: give one of them")
	case o.MaxTime < 0 || o.Wait < 0 || o.OutageWait < 0:
		return errors.New("--max-time, --wait and --outage-wait take a time above zero, such as 60s")
	}
	origins := make([]string, len(o.Origins))
	for i, origin := range o.Origins {
		u, err := url.Parse(origin)
		if err != nil || u.Scheme == "" || u.Host == "" {
			return fmt.Errorf("--origin %s is no origin: give a scheme and a host, such as https://app.example.com", origin)
		}
		// This is how a browser writes it, and services compare it letter by letter.
		host := strings.TrimSuffix(u.Host, map[string]string{"http": ":80", "https": ":443"}[u.Scheme])
		origins[i] = u.Scheme + "://" + strings.ToLower(host)
	}
	o.Origins = origins
	return o.Gate.validate()
}

const mostWorkers = 1024
