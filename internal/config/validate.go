package config

import (
	"regexp"
	"strconv"
	"strings"

	"github.com/apiconform/apiconform/internal/source/yamlfile"
)

// validator finds values of the right type that still make no sense.
// It reads the nodes, for their lines, and shows no value that may be secret.
type validator struct {
	*yamlfile.File
}

func (v validator) validate(file *File) {
	root := v.Root
	v.choice(root, "writes", "none", "own", "all")
	v.choice(root, "fail-on", "fail", "warn")
	v.userPassword(root, "auth")
	v.headers(root)
	v.credentials(root.Get("credentials"))
	v.credentials(root.Get("second-identity"))
	v.signing(root.Entry("signing"))
	v.needs(root.Entry("callback"), "listen", "the local address to listen on")
	for key, operation := range file.Operations {
		v.operation(root.Get("operations").Entry(key), operation)
	}
}

// text returns the node of a key if that holds text. Other values are blank, or already reported.
func text(section *yamlfile.Node, key string) (*yamlfile.Node, bool) {
	n := section.Get(key)
	return n, n != nil && n.Kind == yamlfile.Scalar && n.Text != ""
}

func given(section *yamlfile.Node, key string) bool {
	n := section.Get(key)
	return !n.IsBlank() && (!n.Quoted || n.Text != "" || n.Failed())
}

func (v validator) choice(section *yamlfile.Node, key string, choices ...string) {
	if n, ok := text(section, key); ok {
		v.Choice(n, key, choices...)
	}
}

func (v validator) paths(section *yamlfile.Node, keys ...string) {
	for _, key := range keys {
		if n, ok := text(section, key); ok {
			v.GJSONPath(n, key)
		}
	}
}

func (v validator) needs(section yamlfile.Entry, key, meaning string) {
	if section.Value != nil && section.Value.Kind == yamlfile.Map && !given(section.Value, key) {
		v.Errorf(section.Line, "%s needs %s: %s", section.Key, key, meaning)
	}
}

// atMostOne reports each of the keys that follows another in the section.
func (v validator) atMostOne(section *yamlfile.Node, reason string, keys ...string) {
	first := ""
	for _, key := range keys {
		switch {
		case !given(section, key):
		case first == "":
			first = key
		default:
			line := max(section.Entry(first).Line, section.Entry(key).Line)
			v.Errorf(line, "%s and %s %s; keep one of them", first, key, reason)
		}
	}
}

func (v validator) credentials(n *yamlfile.Node) {
	v.atMostOne(n, "both supply the token", "token", "oauth2", "login", "command")
	v.userPassword(n, "basic")
	v.headers(n)

	oauth2 := n.Entry("oauth2")
	v.needs(oauth2, "token-url", "the URL that issues tokens")
	if given(oauth2.Value, "password") {
		v.needs(oauth2, "username", "it goes with password")
	}

	login := n.Entry("login")
	v.needs(login, "url", "where to POST the login")
	v.atMostOne(login.Value, "are both the request's body", "body", "form")
	v.paths(login.Value, "token")
	v.sendAs(login.Value)

	command := n.Entry("command")
	v.needs(command, "run", "the program that prints the token")
	v.sendAs(command.Value)
	if run, ok := text(command.Value, "run"); ok && strings.ContainsAny(run.Text, " \t") {
		v.Errorf(run.Line, "run is not given to a shell; write it as a list, such as [gcloud, auth, print-access-token]")
	}
}

func (v validator) userPassword(section *yamlfile.Node, key string) {
	if n, ok := text(section, key); ok && !n.Failed() && !strings.Contains(n.Text, ":") {
		v.Errorf(n.Line, `%s must read "user:password"`, key)
	}
}

var headerLine = regexp.MustCompile("^\\s*[\\w!#$%&'*+.^`|~-]+\\s*:")

func (v validator) headers(section *yamlfile.Node) {
	if section.Get("header").IsBlank() {
		return
	}
	for _, n := range section.Get("header").Items {
		if n.Kind == yamlfile.Scalar && !n.Failed() && !headerLine.MatchString(n.Text) {
			v.Errorf(n.Line, `a header must read "Name: value"`)
		}
	}
}

func (v validator) sendAs(section *yamlfile.Node) {
	if n, ok := text(section, "send-as"); ok && (!headerLine.MatchString(n.Text) || !strings.Contains(n.Text, "{token}")) {
		v.Errorf(n.Line, `send-as must be a header with {token} in it, such as "Authorization: Bearer {token}"`)
	}
}

func (v validator) signing(section yamlfile.Entry) {
	n := section.Value
	v.choice(n, "mode", "url", "parameters", "rsa")
	v.choice(n, "time-unit", "ms", "s")
	v.choice(n, "hex-case", "lower", "upper")
	v.choice(n, "padding", "pkcs1", "oaep")
	if mode, ok := text(n, "mode"); ok && mode.Text == "rsa" {
		v.needs(section, "key", "a PEM file, in the mode rsa")
	}
}

func (v validator) operation(e yamlfile.Entry, operation *Operation) {
	if operation.Allow && operation.Exclude {
		v.Errorf(e.Line, "%s has both allow and exclude; keep one of them", e.Key)
	}
	v.paths(e.Value, "id", "alias")
	v.paths(e.Value.Get("paging"), "items", "total", "next")
	for _, n := range e.Value.Get("statuses").AsList() {
		if status, err := strconv.Atoi(n.Text); err == nil && (status < 100 || status > 599) {
			v.Want(n, "an entry of statuses", "from 100 to 599")
		}
	}
}
