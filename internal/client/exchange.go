// Package client is the only way to the service. It adds credentials, keeps to
// the load limits, asks the write guard about every request, and bounds every
// response in time and size.
package client

import (
	"net/http"
	"net/url"
	"time"

	"github.com/apiconform/apiconform/internal/client/credentials"
	"github.com/apiconform/apiconform/internal/client/signing"
	"github.com/apiconform/apiconform/internal/spec"
)

// Identity says whose credentials a request carries.
type Identity int

// The identities.
const (
	Primary Identity = iota
	// Anonymous carries no credential in any header, cookie or parameter.
	Anonymous
	// Impostor carries credentials of the right form that are wrong.
	Impostor
	// Second is the weaker identity of the config.
	Second
	// Browser is a preflight: no credentials, no signature, none of the user's headers.
	Browser
)

// Request is one request to the service's origin.
type Request struct {
	Method string
	// Path is escaped, and includes the base path.
	Path string
	// Query is escaped, without the question mark.
	Query string
	// Header beats the user's headers. Cookies are joined with the user's.
	Header http.Header
	Body   []byte
	// Operation chooses among the security schemes. It may be nil.
	Operation *spec.Operation
	Identity  Identity
	// Omit names headers to remove once the user's and the credentials are in place.
	Omit []string
	// Edit runs on the finished request, just before it is signed. It must
	// change neither the method nor the path, which the guard has judged.
	Edit   func(*http.Request)
	Tamper signing.Tamper
	// ExpectRefusal says that 401 or 403 is a proper answer, and no sign that
	// the credentials have died.
	ExpectRefusal bool
	// EndsLogin is set for a request after which the service may rightly refuse all others.
	EndsLogin bool
	// Repeats is the exchange in Doubt that this request is sent again for, or nil.
	// It then goes on a new connection and, where others may have been the cause, alone.
	Repeats *Exchange
	// About says what is special about the request, for a report of its crash.
	About string
	// Writes is set for a request with a safe method that changes data all the same.
	Writes bool
	// CleanUp requests are still sent after the run was stopped.
	CleanUp bool

	// isWitness is set for a read that the client repeats by itself.
	isWitness bool
}

// Failure is why an exchange has no complete answer.
type Failure int

// The failures.
const (
	// Answered means that nothing went wrong.
	Answered Failure = iota
	// Held means that the guard refused the request. Err is the guard's error.
	Held
	// Stopped means that the run was over before the request was sent.
	Stopped
	// Unreachable means that no connection could be made.
	Unreachable
	// TimedOut means that no status came in time.
	TimedOut
	// Dropped means that the connection ended, or spoke no HTTP, before a status came.
	Dropped
	// Throttled means that 429 or 503 with Retry-After outlasted the client's patience.
	Throttled
	// BodyCut means that the connection ended before the announced end of the body.
	BodyCut
	// BodyEndless means that the body did not end in time. The headers are good.
	BodyEndless
	// BodyTooLarge means that the body passed the size limit, before or after decoding.
	BodyTooLarge
	// Outage means that a write failed while the witnesses did too, so its answer says nothing about it. It may have been carried out.
	Outage
)

// Exchange is a request and what came of it.
type Exchange struct {
	Request *Request
	// URL and SentHeader are as they were sent, secrets included.
	URL        *url.URL
	SentHeader http.Header
	// Credentials are those that the identity put into the request.
	Credentials []credentials.Credential
	// Route is nil for a request that was never built.
	Route *Route
	// Reused is set when the connection had served an earlier request. A drop
	// may then be the server's closing it as idle: confirm with Repeats.
	Reused bool

	Failure Failure
	// Err describes any Failure in words that a user can act on.
	Err error

	// Status is 0 when no answer came.
	Status   int
	Protocol string
	Header   http.Header
	// Body has its content coding removed, and text in a declared charset is turned into UTF-8.
	Body []byte
	// WireSize is the length of the body as it travelled.
	WireSize int
	// CodingErr says why a body did not decode whole as its Content-Encoding
	// claims. Body then holds what could be had.
	CodingErr error
	// TLSVersion is 0 on a plain connection.
	TLSVersion uint16

	Started time.Time
	// Duration leaves out the wait for a worker and for the rate limit.
	Duration time.Duration

	// parsed is nil in an exchange that no client made.
	parsed  *parsedBody
	reading reading
	// generation is that of the token that was sent.
	generation int
	// crowded is set where another request was under way at the same time.
	crowded bool
	doubt   doubt
}

// Route is what it takes, beyond the request itself, to reach the service.
type Route struct {
	// CACert, Cert and Key are files.
	CACert, Cert, Key string
	Insecure          bool
	// Proxy is nil for a direct connection.
	Proxy *url.URL
	// UserAgent is the client's own, which says nothing about the request.
	UserAgent string
}

// Admission is asked about each try of a request, just before it is sent. It runs on the
// request's worker, so it must send nothing itself. It returns an error to hold the request back.
// Otherwise done, unless it is nil, is called once with the outcome, when the worker is free again.
type Admission func() (done func(*Exchange), err error)

// harmless reports a request that may be sent twice, or cut off in flight.
func (r *Request) harmless() bool { return SafeMethod(r.Method) && !r.Writes }
