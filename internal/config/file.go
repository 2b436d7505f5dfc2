// Package config reads apiconform.yaml.
package config

import (
	"time"

	"github.com/apiconform/apiconform/internal/spec"
)

// File holds what apiconform.yaml says beyond the flags.
type File struct {
	// Path is where it was read from, and Notices what was assumed in reading it.
	Path    string   `yaml:"-"`
	Notices []string `yaml:"-"`
	// Expanded holds, by variable, every value that came from ${ENV}.
	Expanded map[string]string `yaml:"-"`
	// Uploads holds what the `files` sections name, by the paths that they give.
	Uploads map[string]Upload `yaml:"-"`

	Version int `yaml:"version"`
	// Values are JSON values by the name of a parameter or property.
	Values map[string]any `yaml:"values"`
	// Files are paths by the name of a part or property.
	Files map[string]string `yaml:"files"`
	// Setup runs before the first probe, and prints further Values. Teardown runs after the clean-up.
	Setup    *Program `yaml:"setup"`
	Teardown *Program `yaml:"teardown"`
	// Words are further verbs, by the effect that they stand for.
	Words map[string][]string `yaml:"words"`
	// Operations are keyed by "METHOD /path" or by operationId. A key with * in it is a pattern.
	Operations     map[string]*Operation `yaml:"operations"`
	Credentials    Credentials           `yaml:"credentials"`
	SecondIdentity *Credentials          `yaml:"second-identity"`
	Signing        *Signing              `yaml:"signing"`

	// Mask names further members, parameters and headers whose values are secret.
	Mask []string `yaml:"mask"`

	// PlainURL is the service's plain-HTTP twin, for the TLS check.
	PlainURL string `yaml:"plain-url"`
	// AdminKey is sent to privileged operations where the profile names a header for it.
	AdminKey string `yaml:"admin-key"`
	// Languages are the tags that the service's messages should follow.
	Languages []string `yaml:"languages"`
	// Callback enables the listener for jobs that call back.
	Callback *Callback `yaml:"callback"`
}

// Operation is what cannot be inferred about one operation.
type Operation struct {
	// Line is that of the operation's key.
	Line   int               `yaml:"-"`
	Values map[string]any    `yaml:"values"`
	Files  map[string]string `yaml:"files"`
	// Body is a JSON value that the service accepts.
	Body any `yaml:"body"`
	// Statuses are those of a valid request, where they are not simply 2xx.
	Statuses []int `yaml:"statuses"`
	// Effect says what the operation does, where the spec does not.
	Effect string `yaml:"effect"`
	// Undo names the operation that takes this one back, and UndoOperation is that operation.
	Undo          string          `yaml:"undo"`
	UndoOperation *spec.Operation `yaml:"-"`
	// ReadOnly says that the operation changes nothing, whatever its method.
	ReadOnly bool `yaml:"read-only"`
	// Allow consents to an operation that the write guard would hold back.
	Allow bool `yaml:"allow"`
	// Privileged operations must refuse the second identity.
	Privileged bool `yaml:"privileged"`
	// Private operations must refuse the second identity on a record that the first has created.
	Private bool `yaml:"private"`
	Exclude bool `yaml:"exclude"`
	// ID is a gjson path to the id: in a create's response, or in a row of a list.
	ID string `yaml:"id"`
	// Alias is a gjson path to the name by which a resource can be found too.
	Alias  string `yaml:"alias"`
	Paging Paging `yaml:"paging"`

	// written lists the keys that the file gives.
	written []string
}

// Paging overrides what is inferred about a list.
type Paging struct {
	// Items, Total and Next are gjson paths into the response.
	Items string `yaml:"items"`
	Total string `yaml:"total"`
	Next  string `yaml:"next"`
	// Page, Offset, Cursor and Size name parameters.
	Page   string `yaml:"page"`
	Offset string `yaml:"offset"`
	Cursor string `yaml:"cursor"`
	Size   string `yaml:"size"`
}

// Credentials are one identity's.
type Credentials struct {
	// Token is a bearer token.
	Token string `yaml:"token"`
	// Basic reads "user:password".
	Basic string `yaml:"basic"`
	// APIKey goes, as given, where the spec's apiKey scheme says.
	APIKey string `yaml:"api-key"`
	// Schemes gives a value by the key of a security scheme, for specs that have several.
	Schemes map[string]string `yaml:"schemes"`
	// Header entries read "Name: value".
	Header  []string `yaml:"header"`
	OAuth2  *OAuth2  `yaml:"oauth2"`
	Login   *Login   `yaml:"login"`
	Command *Command `yaml:"command"`
	CSRF    *CSRF    `yaml:"csrf"`
}

// CSRF says what cannot be inferred about a token that requests must repeat in a header.
type CSRF struct {
	// URL is a page that hands out the token which the login needs.
	URL    string `yaml:"url"`
	Cookie string `yaml:"cookie"`
	Header string `yaml:"header"`
}

// OAuth2 is the client credentials grant or, with a username, the password grant.
type OAuth2 struct {
	TokenURL     string            `yaml:"token-url"`
	ClientID     string            `yaml:"client-id"`
	ClientSecret string            `yaml:"client-secret"`
	Username     string            `yaml:"username"`
	Password     string            `yaml:"password"`
	Scopes       []string          `yaml:"scopes"`
	Params       map[string]string `yaml:"params"`
}

// Login is a POST that answers with a token or a session cookie.
type Login struct {
	// URL is absolute, or a path below the base URL.
	URL string `yaml:"url"`
	// Body is sent as JSON, Form as a form.
	Body any               `yaml:"body"`
	Form map[string]string `yaml:"form"`
	// Token is a gjson path. TokenHeader names a header of the answer instead. Without either, the cookies that
	// were set are the credentials, and so is a header that is named like a token or after a security scheme.
	Token       string `yaml:"token"`
	TokenHeader string `yaml:"token-header"`
	// SendAs reads "Name: prefix {token}". By default the security scheme decides.
	SendAs string `yaml:"send-as"`
}

// Command is a program that prints a token.
type Command struct {
	// Run is the program and its arguments. No shell is involved.
	Run    []string `yaml:"run"`
	SendAs string   `yaml:"send-as"`
}

// Program is one that prepares the service for a run, or takes that back.
type Program struct {
	// Run is the program and its arguments. No shell is involved.
	Run     []string      `yaml:"run"`
	Timeout time.Duration `yaml:"timeout"`
}

// Signing says how requests are signed.
type Signing struct {
	// Mode is "url", "parameters" or "rsa".
	Mode string `yaml:"mode"`
	// Template is the text that is signed, in place of the mode's.
	Template string `yaml:"template"`
	// Algorithm is a digest such as "md5" or "hmac-sha256", and Encoding "hex" or "base64".
	Algorithm string `yaml:"algorithm"`
	Encoding  string `yaml:"encoding"`
	// Headers and Query hold a template for each field that is sent, in place of the mode's headers.
	Headers  map[string]string `yaml:"headers"`
	Query    map[string]string `yaml:"query"`
	AppID    string            `yaml:"app-id"`
	Version  string            `yaml:"version"`
	Platform string            `yaml:"platform"`
	DeviceID string            `yaml:"device-id"`
	Token    string            `yaml:"token"`
	Salt     string            `yaml:"salt"`
	// Key is a PEM file, for the mode "rsa".
	Key string `yaml:"key"`
	// TimeUnit is "ms" or "s", HexCase "lower" or "upper", Padding "pkcs1" or "oaep".
	TimeUnit string `yaml:"time-unit"`
	HexCase  string `yaml:"hex-case"`
	Padding  string `yaml:"padding"`
	// MaxAge is how old a timestamp the service takes.
	MaxAge time.Duration `yaml:"max-age"`
}

// Callback is a listener for the service to call.
type Callback struct {
	// Listen is the local address, and URL how the service reaches it.
	Listen string `yaml:"listen"`
	URL    string `yaml:"url"`
}
