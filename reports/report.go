// Package reports holds the result of a run. It judges that result, merges
// results, applies a baseline to them and renders them.
package reports

import "time"

// Version is the version of the JSON report that this release writes.
const Version = 1

// Outcome is the verdict on a case or a finding.
type Outcome string

// The outcomes.
const (
	Pass Outcome = "pass"
	Fail Outcome = "fail"
	Warn Outcome = "warn"
	// Skip means that the case was not tried, or proved nothing.
	Skip Outcome = "skip"
	// Error means that the run could not judge: a timeout, lost credentials.
	Error Outcome = "error"
	// Known is a fail or warn that the baseline lists.
	Known Outcome = "known"
)

// Service stands for the operation in results about the service as a whole.
const Service = "(service)"

// NoRemedy is the remedy of a skip that nothing needs to lift: the service gave the check no occasion.
const NoRemedy = "nothing: the check applies only where that happens"

// IntermittentCrash is the cause of a crash that did not recur when its request was repeated. One run without it proves nothing.
const IntermittentCrash = "crash: now and then"

// Report is everything that a run found. Every renderer reads it alone.
//
// A run masks secrets in all its text. Fields tagged `mask:"-"` are exempt: names that other
// runs match by, and text that was masked by rules of its own.
type Report struct {
	Version int `json:"version"`
	// Leftovers are what the run created and could not remove, and what it changed of the records that were there before.
	Leftovers []Leftover `json:"leftovers,omitempty"`
	Run       Run        `json:"run"`
	Summary   Summary    `json:"summary"`
	// Operations are the selected ones, in the order of the spec.
	Operations []Operation `json:"operations"`
	Results    []Result    `json:"results"`
	// Defects are parts of the spec that could not be used as written.
	Defects []Defect `json:"defects,omitempty"`
	// Notices are assumptions and hints that belong to no case.
	Notices []string `json:"notices,omitempty"`
	// Checks says, by id and in a sentence or two, what each check that ran
	// holds the service to.
	Checks map[string]string `json:"checks,omitempty"`
	// Baseline lists the entries of the baseline that need attention.
	Baseline BaselineReview `json:"baseline,omitzero"`
}

// Run says what was run, and how it is to be judged.
type Run struct {
	// Command is "run", "lint" or "replay". A lint contacts no service, so
	// coverage does not apply to it.
	Command string `json:"command" mask:"-"`
	// ID is sent with every request, for the service's logs.
	ID string `json:"id,omitempty" mask:"-"`
	// Tool is the version of apiconform.
	Tool    string `json:"tool" mask:"-"`
	BaseURL string `json:"baseUrl,omitempty"`
	Spec    string `json:"spec"`
	Title   string `json:"title,omitempty"`
	Profile string `json:"profile" mask:"-"`
	Seed    int64  `json:"seed"`
	Writes  string `json:"writes,omitempty" mask:"-"`
	// Filtered is set where the run was not about all the operations of the spec.
	Filtered bool `json:"filtered,omitempty"`
	// Shard is nil for a whole run.
	Shard      *Shard    `json:"shard,omitempty"`
	Started    time.Time `json:"started"`
	DurationMS float64   `json:"durationMs"`
	// FailOn is Fail or Warn.
	FailOn      Outcome `json:"failOn" mask:"-"`
	MinCoverage float64 `json:"minCoverage,omitempty"`
	// FailOnLeftovers makes any leftover give exit code 2.
	FailOnLeftovers bool `json:"failOnLeftovers,omitempty"`
	// NoBodies is set once RemoveBodies has been called.
	NoBodies bool `json:"noBodies,omitempty"`
	// CleaningUp is set in a report that was written before the clean-up ended. The run replaces it, unless it is killed.
	CleaningUp bool `json:"cleaningUp,omitempty"`
	// Aborted says why the run stopped early, and the way out.
	Aborted string `json:"aborted,omitempty"`
	// Unreached explains a run in which no operation answered with a 2xx.
	Unreached string `json:"unreached,omitempty"`
}

// Shard is one part of a run that was split.
type Shard struct {
	// Index counts from 1.
	Index int `json:"index"`
	Count int `json:"count"`
	// Plan is a digest of the whole plan. Shards of one run agree on it.
	Plan string `json:"plan" mask:"-"`
}

// Summary holds the totals of a run.
type Summary struct {
	Operations int `json:"operations"`
	// Reached counts operations that answered a valid request with a 2xx.
	Reached  int `json:"reached"`
	Requests int `json:"requests"`
	// Created and Removed count the resources that the run made and cleaned up.
	Created int `json:"created"`
	Removed int `json:"removed"`
	// Left and Changed count the two kinds of leftover, the possible ones included.
	Left    int `json:"left,omitempty"`
	Changed int `json:"changed,omitempty"`
	// The cases, by outcome.
	Pass  int `json:"pass"`
	Fail  int `json:"fail"`
	Warn  int `json:"warn"`
	Skip  int `json:"skip"`
	Error int `json:"error"`
	Known int `json:"known"`
}

// Operation is how one operation fared.
type Operation struct {
	// Name is "GET /books/{bookId}".
	Name string `json:"name" mask:"-"`
	// Index is the operation's place in the spec, before any split into
	// shards. Merge orders by it.
	Index   int      `json:"index"`
	Tags    []string `json:"tags,omitempty" mask:"-"`
	Reached bool     `json:"reached"`
	// Unreached says why not, and what would lift it.
	Unreached *Omission `json:"unreached,omitempty"`
	// WaitsFor names the create that was not reached either, and whose records this operation needs.
	WaitsFor string `json:"waitsFor,omitempty" mask:"-"`
	// Learned is what the run had to find out to reach it, or nil.
	Learned *Learned `json:"learned,omitempty"`
	// Documented are the statuses and ranges that the spec lists, without "default": "200", "4XX".
	Documented []string `json:"documented,omitempty" mask:"-"`
	// Statuses are those that the run saw, in ascending order.
	Statuses []int   `json:"statuses,omitempty"`
	Requests int     `json:"requests"`
	MedianMS float64 `json:"medianMs"`
	MaxMS    float64 `json:"maxMs"`
}

// Learned is what a service wanted of an operation's requests, beyond what its spec says.
type Learned struct {
	// Values can stand under `values` in the config.
	Values []LearnedValue `json:"values,omitempty"`
	// ID is the member of a list's rows that goes into the path of a record.
	ID string `json:"id,omitempty"`
	// Repairs says the rest in words: "body.version is the record's own".
	Repairs []string `json:"repairs,omitempty"`
}

// LearnedValue is a value that the service accepted for an input.
type LearnedValue struct {
	// Name is the input's, with dots where it is nested.
	Name string `json:"name"`
	JSON string `json:"json"`
}

// Result is the verdict on one case: one check on one operation.
type Result struct {
	// ID is stable across runs and shards.
	ID        string  `json:"id" mask:"-"`
	Check     string  `json:"check" mask:"-"`
	Operation string  `json:"operation" mask:"-"`
	Outcome   Outcome `json:"outcome" mask:"-"`
	// Message is the gravest finding's, or the reason for a skip or an error.
	Message string `json:"message,omitempty"`
	// Remedy says what would lift a skip or an error.
	Remedy string `json:"remedy,omitempty"`
	// Source names the rule: an RFC section, or the profile.
	Source   string    `json:"source,omitempty"`
	Spec     Position  `json:"spec,omitzero"`
	Findings []Finding `json:"findings,omitempty"`
	// Omitted lists probes that were held back or proved nothing, in a case
	// that was judged on its other probes.
	Omitted []Omission `json:"omitted,omitempty"`
	// Unseen are the beginnings of causes that no answer could have shown: "200 $[*]" where a list was empty.
	Unseen []string `json:"unseen,omitempty"`
	// Tried are the flaws that the case sent and judged. The Kind of a finding ends in one of them.
	Tried      []string `json:"tried,omitempty" mask:"-"`
	DurationMS float64  `json:"durationMs"`
}

// Omission is something that was not tried.
type Omission struct {
	Reason string `json:"reason"`
	Remedy string `json:"remedy,omitempty"`
}

// Finding is one departure from a rule.
type Finding struct {
	// Outcome is Fail, Warn or Known.
	Outcome Outcome `json:"outcome" mask:"-"`
	// Level is Fail or Warn: what a Known finding would be without the baseline.
	Level Outcome `json:"level,omitempty" mask:"-"`
	// Impact is what the finding costs the team. None counts as Crash for a 5xx, and else as BrokenContract.
	Impact Impact `json:"impact,omitempty" mask:"-"`
	// Reason is why the baseline accepts a Known finding, if it says.
	Reason string `json:"reason,omitempty"`
	// Added is set for a Known finding that an update has just put into the baseline.
	Added bool `json:"added,omitempty"`
	// Cause tells the findings of a case apart. It holds no id, host or
	// generated value, so it is the same under another seed, and the same on
	// every operation that has this fault.
	Cause string `json:"cause" mask:"-"`
	// Kind is the cause without the input or member that it names, if it names one: "accepted: null for an optional member in the body".
	Kind string `json:"kind,omitempty" mask:"-"`
	// Member is the part of a named schema that an answer departs from: "Issue.closed_at". With Kind,
	// it is one fault, whichever operations return that schema.
	Member string `json:"member,omitempty" mask:"-"`
	// Message reads on from the request or the operation: "answered 405
	// without an Allow header".
	Message string `json:"message"`
	// Sent says what was special about the request: "body.title left out".
	Sent     string `json:"sent,omitempty"`
	Expected string `json:"expected,omitempty"`
	Actual   string `json:"actual,omitempty"`
	// Note says what else it takes to repeat the request.
	Note string `json:"note,omitempty"`
	// Spec is more exact than the result's position, where it is set.
	Spec Position `json:"spec,omitzero"`
	// Curl reproduces the request in a POSIX shell. Secrets are variables.
	Curl string `json:"curl,omitempty" mask:"-"`
	// Steps is nil where the request stands alone. It is a pointer so that findings can be compared with ==.
	Steps *Steps `json:"steps,omitempty"`
	// Exchange is nil for a finding about the spec alone.
	Exchange *Exchange `json:"exchange,omitempty"`
}

// Position is a place in a spec.
type Position struct {
	File string `json:"file"`
	Line int    `json:"line,omitempty"`
	// Pointer is the JSON pointer to the place, in a file that has only one line.
	Pointer string `json:"pointer,omitempty"`
}

// Exchange is a request and its answer, with secrets masked and bodies cut.
type Exchange struct {
	Method         string   `json:"method" mask:"-"`
	URL            string   `json:"url"`
	Protocol       string   `json:"protocol,omitempty"`
	RequestHeaders []Header `json:"requestHeaders,omitempty"`
	RequestBody    string   `json:"requestBody,omitempty"`
	// Status is 0 when no answer came; Failure then says why.
	Status          int       `json:"status"`
	Failure         string    `json:"failure,omitempty"`
	ResponseHeaders []Header  `json:"responseHeaders,omitempty"`
	ResponseBody    string    `json:"responseBody,omitempty"`
	Started         time.Time `json:"started"`
	DurationMS      float64   `json:"durationMs"`
}

// Header is one header line.
type Header struct {
	Name  string `json:"name" mask:"-"`
	Value string `json:"value"`
}

// Defect is a part of the spec that could not be used as written.
type Defect struct {
	Message string   `json:"message"`
	Spec    Position `json:"spec,omitzero"`
}

// Leftover is a resource that the run left on the service, or changed there.
type Leftover struct {
	// Resource is its path, or the create request where no id is known.
	Resource string `json:"resource"`
	Reason   string `json:"reason"`
	// Possible is set when it is not certain that the resource exists, or that the run changed it.
	Possible bool `json:"possible,omitempty"`
	// Changed is set for a resource that was there before the run, and that the run changed.
	Changed bool `json:"changed,omitempty"`
}

// BaselineReview lists the entries of a baseline that excuse nothing.
type BaselineReview struct {
	// Fixed entries were looked for and not found.
	Fixed []BaselineEntry `json:"fixed,omitempty"`
	// Expired entries are past their date, so their findings count again.
	Expired []BaselineEntry `json:"expired,omitempty"`
}

// BaselineEntry is a finding that a team has accepted.
type BaselineEntry struct {
	Check     string `json:"check" mask:"-"`
	Operation string `json:"operation" mask:"-"`
	// Operations is set in place of Operation where the entry covers a glob of them: "*", "/admin", "GET /admin/*".
	Operations string `json:"operations,omitempty" mask:"-"`
	Cause      string `json:"cause" mask:"-"`
	// Kind is set in place of Cause where an entry for a glob covers a fault on any input. It is set beside
	// Member too, where the entry covers that fault of a schema on any operation.
	Kind   string `json:"kind,omitempty" mask:"-"`
	Member string `json:"member,omitempty" mask:"-"`
	// Level is Fail or Warn. An entry for a warning does not excuse a failure.
	Level Outcome `json:"level" mask:"-"`
	// Message is for the reader; it plays no part in matching.
	Message string `json:"message,omitempty"`
	Reason  string `json:"reason,omitempty"`
	// Expires is the last day, in UTC, on which the entry holds: "2027-03-31".
	Expires string `json:"expires,omitempty"`
}
