// Package check is what checks are written against: the Check value, the Case
// that it runs on, and the rules by which answers become verdicts.
package check

import (
	"strings"

	"github.com/apiconform/apiconform/internal/config/profile"
	"github.com/apiconform/apiconform/reports"
)

// Scope is what one case of a check is about.
type Scope int

// The scopes.
const (
	// PerOperation checks have a case for every operation.
	PerOperation Scope = iota
	// PerPath checks have one for every path, reported under its GET or else its first operation.
	PerPath
	// PerService checks have a single case, whose Op is nil.
	PerService
	// Everywhere is PerOperation and PerService together, for checks that watch all answers.
	Everywhere
)

// Check is one rule. Its catalogue entry and its `explain` text come from this value.
type Check struct {
	// ID is "family/name", and never changes.
	ID string
	// Source names where the rule comes from. A profile may cite another.
	Source string
	// Doc says in a sentence what must hold. More paragraphs may follow.
	Doc    string
	Params []profile.Param
	Scope  Scope
	// Level applies where no profile mentions the check. Built-in checks leave it to the profiles.
	Level profile.Level
	// Impact is what the check's findings cost the team, where that is not what its family's do. A crash is always a crash.
	Impact reports.Impact

	// Requires lists the shared work that Applies, Run and Observe use.
	Requires Needs
	// Applies decides from the spec and the profile alone whether there is a case. nil means always.
	Applies func(*Case) bool
	// Run sends the case's probes and judges them.
	Run func(*Case)
	// Observe sees every answer to the operation, whichever check asked, from
	// several goroutines at once. It may send only inside work that is shared OncePerRun, with a Target.
	Observe func(*Case, *Probe)
	// Afterwards may add findings from what the clean-up has seen. It must send nothing.
	Afterwards func(*Case)
	// Unseen is the reason for a skip where Observe found nothing to judge.
	Unseen string

	// Offline checks read the spec alone, so `lint` runs them too.
	Offline bool
	// Validates is set where the check reads the Validity of the spec, which is worked out only then.
	Validates bool
	// Writes is set where a case creates or changes records though its operation
	// only reads. It then runs once all reads are over.
	Writes bool
	// Sweeps is set where, under --writes all, a case may empty a collection. It then runs after the other writes.
	Sweeps bool
	// Fuzzed is set where the fuzzer judges the cases, so that there are none without --fuzz. Such a check has no Run.
	Fuzzed bool
	// Last is set where a case sums up the others. It runs after the clean-up, and must send nothing.
	Last bool
	// Compares is set where findings come from comparing answers, which others'
	// writes can disturb. A finding then stands only if it recurs when the case is run again.
	Compares bool
	// Sequence is set where a finding shows only after an earlier request, which its curl line does not repeat.
	Sequence bool
	// SeesCrashes lets Observe see 5xx answers, which otherwise belong to the check that provoked them.
	SeesCrashes bool
	// TakesCrashes is set for the check that also reports the operation's crashes which no other case has, whoever met them.
	TakesCrashes bool
	// FeedsObservers is set where the probes reach a part of the service that a plain request does not, such as its
	// parser, its router or its login check. They are then sent for the observers even if --checks leaves this check out.
	FeedsObservers bool
}

// Family is the part of the id before the slash.
func (c *Check) Family() string {
	family, _, _ := strings.Cut(c.ID, "/")
	return family
}

// Refusal declares the parameters that Case.Refused reads.
var Refusal = []profile.Param{
	{Name: "statuses", Kind: profile.Statuses, Doc: "The statuses that count as the right refusal."},
	{Name: "strict", Kind: profile.Bool, Doc: "Whether a refusal with another 4xx has the check's level, rather than warn."},
}
