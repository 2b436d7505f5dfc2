package suites

import (
	"cmp"
	"errors"
	"io"
	"io/fs"
	"os"
	"slices"
	"strings"
	"time"

	"github.com/getkin/kin-openapi/openapi3"

	"github.com/apiconform/apiconform/internal/client"
	"github.com/apiconform/apiconform/internal/config"
	"github.com/apiconform/apiconform/internal/config/profile"
	"github.com/apiconform/apiconform/internal/records"
	"github.com/apiconform/apiconform/internal/run"
	"github.com/apiconform/apiconform/internal/run/selection"
	"github.com/apiconform/apiconform/internal/spec/locate"
	"github.com/apiconform/apiconform/probes"
	"github.com/apiconform/apiconform/reports"
)

// Config says what to probe and how. Each field is the flag, and the key of
// apiconform.yaml, that its tag names. A zero field means the flag's default.
type Config struct {
	// The target.
	BaseURL         string        `yaml:"base-url"`
	Spec            string        `yaml:"spec"`
	Profile         string        `yaml:"profile"`
	Against         string        `yaml:"against"`
	BasePath        string        `yaml:"base-path"`
	Wait            time.Duration `yaml:"wait"`
	Origins         []string      `yaml:"origin"`
	Writes          string        `yaml:"writes"`
	AllowRemoteRefs bool          `yaml:"allow-remote-refs"`

	// Credentials. A header reads "Name: value", and Auth "user:password".
	Headers  []string `yaml:"header"`
	Auth     string   `yaml:"auth"`
	CACert   string   `yaml:"cacert"`
	Cert     string   `yaml:"cert"`
	Key      string   `yaml:"key"`
	Insecure bool     `yaml:"insecure"`
	Proxy    string   `yaml:"proxy"`

	// Selection. Checks are ids or families; Shard reads "2/4".
	IncludePaths        []string `yaml:"include-path"`
	ExcludePaths        []string `yaml:"exclude-path"`
	IncludeMethods      []string `yaml:"include-method"`
	ExcludeMethods      []string `yaml:"exclude-method"`
	IncludeTags         []string `yaml:"include-tag"`
	ExcludeTags         []string `yaml:"exclude-tag"`
	IncludeOperationIDs []string `yaml:"include-operation-id"`
	ExcludeOperationIDs []string `yaml:"exclude-operation-id"`
	ExcludeDeprecated   bool     `yaml:"exclude-deprecated"`
	Checks              []string `yaml:"checks"`
	ExcludeChecks       []string `yaml:"exclude-checks"`
	LabelFilter         string   `yaml:"label-filter"`
	Shard               string   `yaml:"shard"`

	// Load and limits. RateLimit reads "100/m", and a size "16MB".
	Workers         int           `yaml:"workers"`
	RateLimit       string        `yaml:"rate-limit"`
	RequestTimeout  time.Duration `yaml:"request-timeout"`
	MaxTime         time.Duration `yaml:"max-time"`
	OutageWait      time.Duration `yaml:"outage-wait"`
	MaxCreates      int           `yaml:"max-creates"`
	MaxSpecSize     string        `yaml:"max-spec-size"`
	MaxResponseSize string        `yaml:"max-response-size"`
	Seed            int64         `yaml:"seed"`

	// Fuzz is how long to go on with random values and steps, after the ordinary run.
	Fuzz time.Duration `yaml:"fuzz"`

	// The gate.
	FailOn          string  `yaml:"fail-on"`
	FailOnLeftovers bool    `yaml:"fail-on-leftovers"`
	Baseline        string  `yaml:"baseline"`
	MinCoverage     float64 `yaml:"min-coverage"`

	// Report files.
	JUnit    string `yaml:"junit"`
	JSON     string `yaml:"json"`
	HTML     string `yaml:"html"`
	Markdown string `yaml:"markdown"`
	SARIF    string `yaml:"sarif"`
	HAR      string `yaml:"har"`
	// SARIFKnown keeps the findings that the baseline lists in the SARIF report, as suppressed results.
	SARIFKnown bool `yaml:"sarif-known"`
	// NoBodies keeps the bodies of requests and responses, and text quoted from them, out of every report.
	NoBodies bool `yaml:"no-bodies"`

	// Document is the spec as kin-openapi holds it, in place of Spec. It is read once, when the
	// plan is made, and is not changed. Its references must stay inside it: see InternalizeRefs.
	Document *openapi3.T `yaml:"-"`
	// Extra are a team's own checks, run beside those of the profile.
	Extra []probes.Check `yaml:"-"`

	// FuzzTrials ends the fuzzing after so many trials, so that a test does the same work on any machine. It needs no Fuzz beside it.
	FuzzTrials int `yaml:"-"`
	// UpdateBaseline writes the run's findings to Baseline.
	UpdateBaseline bool `yaml:"-"`
	// Previous is the JSON report of an earlier run, to show what is new.
	Previous string `yaml:"-"`
	// JournalDir is where the run notes what it creates; .apiconform by default.
	JournalDir string `yaml:"-"`
	// Stdin is read where Spec is "-".
	Stdin io.Reader `yaml:"-"`

	// file holds the sections of apiconform.yaml that are no flags.
	file *config.File
	// replays is set by ForReplay.
	replays bool
}

// defaultFiles are read from the working directory where no config is named.
var defaultFiles = []string{"apiconform.yaml", "apiconform.yml"}

// LoadConfig reads a config file. The empty path means apiconform.yaml in the
// working directory, which need not exist.
func LoadConfig(path string) (Config, error) {
	for _, name := range defaultFiles {
		if _, err := os.Stat(name); path == "" && !errors.Is(err, fs.ErrNotExist) {
			path = name
		}
	}
	var c Config
	if path == "" {
		return c, nil
	}
	file, err := config.Load(path, &c)
	if err != nil {
		return Config{}, err
	}
	c.file = file
	for _, name := range []*string{&c.Spec, &c.Against, &c.CACert, &c.Cert, &c.Key, &c.Baseline} {
		*name = file.Resolve(*name)
	}
	builtin := slices.Contains(profile.BuiltinNames(), c.Profile)
	if !builtin && strings.ContainsAny(c.Profile, "./\\") {
		c.Profile = file.Resolve(c.Profile)
	}
	return c, nil
}

// ForReplay returns the config with the seed, the profile and the spec of an
// earlier report, where it names none itself. A spec at a URL is looked for
// anew unless it is at the base URL's origin, which alone may be contacted.
func (c Config) ForReplay(earlier *reports.Report) Config {
	c.Seed, c.Profile = cmp.Or(c.Seed, earlier.Run.Seed), cmp.Or(c.Profile, earlier.Run.Profile)
	c.Shard, c.MinCoverage, c.replays = "", 0, true
	base, _, err := locate.Base(c.BaseURL)
	if _, missing := os.Stat(earlier.Run.Spec); c.Document == nil && (missing == nil || err == nil && strings.HasPrefix(earlier.Run.Spec, locate.At(base, "/").String())) {
		c.Spec = cmp.Or(c.Spec, earlier.Run.Spec)
	}
	return c
}

func (c Config) options() run.Options {
	return run.Options{
		BaseURL: c.BaseURL, BasePath: c.BasePath, Wait: c.Wait, Origins: c.Origins,
		Spec: c.Spec, Document: c.Document, Against: c.Against, Stdin: c.Stdin, MaxSpecSize: c.MaxSpecSize, AllowRemoteRefs: c.AllowRemoteRefs,
		Profile: c.Profile, Extra: c.Extra, File: c.file,

		Include:           selection.Filter{Paths: c.IncludePaths, Methods: c.IncludeMethods, Tags: c.IncludeTags, OperationIDs: c.IncludeOperationIDs},
		Exclude:           selection.Filter{Paths: c.ExcludePaths, Methods: c.ExcludeMethods, Tags: c.ExcludeTags, OperationIDs: c.ExcludeOperationIDs},
		ExcludeDeprecated: c.ExcludeDeprecated, Checks: c.Checks, ExcludeChecks: c.ExcludeChecks, LabelFilter: c.LabelFilter, Shard: c.Shard,

		Client: client.Options{
			Header: c.Headers, Auth: c.Auth, CACert: c.CACert, Cert: c.Cert, Key: c.Key, Insecure: c.Insecure, Proxy: c.Proxy,
			Workers: c.Workers, RateLimit: c.RateLimit, Timeout: c.RequestTimeout,
		},
		MaxResponseSize: c.MaxResponseSize, MaxTime: c.MaxTime, OutageWait: c.OutageWait,
		Writes: records.Mode(c.Writes), MaxCreates: c.MaxCreates, JournalDir: c.JournalDir, Seed: c.Seed,
		Fuzz: c.Fuzz, FuzzTrials: c.FuzzTrials, Replays: c.replays,

		Gate: run.Gate{
			FailOn: reports.Outcome(c.FailOn), FailOnLeftovers: c.FailOnLeftovers, MinCoverage: c.MinCoverage,
			Baseline: c.Baseline, UpdateBaseline: c.UpdateBaseline,
		},
		Files: run.Files{
			JSON: c.JSON, JUnit: c.JUnit, HTML: c.HTML, Markdown: c.Markdown, SARIF: c.SARIF, HAR: c.HAR,
			Previous: c.Previous, NoBodies: c.NoBodies, SARIFKnown: c.SARIFKnown,
		},
	}
}
