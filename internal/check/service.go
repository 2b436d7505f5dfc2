package check

import (
	"net/url"
	"sync"
	"sync/atomic"

	"github.com/apiconform/apiconform/internal/check/evidence"
	"github.com/apiconform/apiconform/internal/client"
	"github.com/apiconform/apiconform/internal/client/secret"
	"github.com/apiconform/apiconform/internal/config"
	"github.com/apiconform/apiconform/internal/config/profile"
	"github.com/apiconform/apiconform/internal/model"
	"github.com/apiconform/apiconform/internal/records"
	"github.com/apiconform/apiconform/internal/records/draft"
	"github.com/apiconform/apiconform/internal/records/guard"
	"github.com/apiconform/apiconform/internal/records/supply"
	"github.com/apiconform/apiconform/internal/spec"
)

// Environment is what every check may read about the run. Checks must not change it.
type Environment struct {
	Graph   *model.Graph
	Profile *profile.Profile
	// Config is never nil.
	Config *config.File
	Policy records.Policy
	// Origins are those that the user gave.
	Origins []string
	// Against is the released spec, or nil.
	Against *spec.Document
	// BaseURL is nil in a plan and in a lint.
	BaseURL *url.URL
}

// Service is the service under test, as the runner holds it. Checks see only its Environment.
type Service struct {
	Environment
	// Unselected are the checks that are on, and not excluded, but that --checks leaves out.
	Unselected []*Check
	Builder    *draft.Builder
	Secrets    *secret.Vault
	Passwords  evidence.Passwords

	// These are nil in a plan and in a lint.
	Client *client.Client
	Guard  *guard.Guard
	Store  *supply.Store
	// Calibration has the answers from which the business codes were learned.
	Calibration []client.Sample

	mu         sync.Mutex
	operations map[*model.Operation]*OperationRun
	// results are those of the work that is shared once per run.
	results results
	reached atomic.Bool
	// under2xx is a probe that was refused in its body alone.
	under2xx      plainest
	judgedCrashes judgedCrashes
	// steps counts the probes that were sent.
	steps atomic.Int64
	// heavy lets the observers judge one large body at a time.
	heavy sync.Mutex
}
