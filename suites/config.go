package suites

import (
	"cmp"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"net/url"
	"os"
	"slices"
	"strings"
	"time"

	"github.com/apiconform/apiconform/internal/config"
	"github.com/apiconform/apiconform/internal/config/profile"
	"github.com/apiconform/apiconform/internal/records"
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
	MaxCreates      int           `yaml:"max-creates"`
	MaxSpecSize     string        `yaml:"max-spec-size"`
	MaxResponseSize string        `yaml:"max-response-size"`
	Seed            int64         `yaml:"seed"`

	// The gate.
	FailOn      string  `yaml:"fail-on"`
	Baseline    string  `yaml:"baseline"`
	MinCoverage float64 `yaml:"min-coverage"`

	// Report files.
	JUnit    string `yaml:"junit"`
	JSON     string `yaml:"json"`
	HTML     string `yaml:"html"`
	Markdown string `yaml:"markdown"`
	SARIF    string `yaml:"sarif"`
	HAR      string `yaml:"har"`

	// Extra are a team's own checks, run beside those of the profile.
	Extra []probes.Check `yaml:"-"`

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

// complete fills in the defaults, and refuses values that make no sense.
func (c *Config) complete() error {
	c.file = cmp.Or(c.file, &config.File{})
	c.Workers = cmp.Or(c.Workers, 8)
	c.MaxCreates = cmp.Or(c.MaxCreates, 200)
	c.Writes = cmp.Or(c.Writes, string(records.Own))
	c.JournalDir = cmp.Or(c.JournalDir, ".apiconform")
	switch {
	case !slices.Contains([]records.Mode{records.None, records.Own, records.All}, records.Mode(c.Writes)):
		return fmt.Errorf("--writes is %q: give none, own or all", c.Writes)
	case c.Workers < 0 || c.Workers > mostWorkers:
		return fmt.Errorf("--workers is %d: give 1 to %d", c.Workers, mostWorkers)
	case c.MaxCreates < 0:
		return fmt.Errorf("--max-creates is %d: give 1 or more, or --writes none", c.MaxCreates)
	case c.MaxTime < 0 || c.Wait < 0:
		return errors.New("--max-time and --wait take a time above zero, such as 60s")
	}
	origins := make([]string, len(c.Origins))
	for i, origin := range c.Origins {
		u, err := url.Parse(origin)
		if err != nil || u.Scheme == "" || u.Host == "" {
			return fmt.Errorf("--origin %s is no origin: give a scheme and a host, such as https://app.example.com", origin)
		}
		// This is how a browser writes it, and services compare it letter by letter.
		host := strings.TrimSuffix(u.Host, map[string]string{"http": ":80", "https": ":443"}[u.Scheme])
		origins[i] = u.Scheme + "://" + strings.ToLower(host)
	}
	c.Origins = origins
	return c.checkGate()
}

const mostWorkers = 1024

func (c *Config) checkGate() error {
	switch {
	case !slices.Contains([]reports.Outcome{"", reports.Fail, reports.Warn}, reports.Outcome(c.FailOn)):
		return fmt.Errorf("--fail-on is %q: give fail or warn", c.FailOn)
	case !(c.MinCoverage >= 0 && c.MinCoverage <= 100):
		return fmt.Errorf("--min-coverage is %v: give a percentage from 0 to 100", c.MinCoverage)
	case c.UpdateBaseline && c.Baseline == "":
		return errors.New("--update-baseline needs a file to write: add --baseline apiconform-baseline.yaml")
	}
	return nil
}
