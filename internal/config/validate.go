package config

import (
	"regexp"
	"slices"
	"strconv"
	"strings"

	"golang.org/x/net/http/httpguts"

	"github.com/apiconform/apiconform/internal/source"
	"github.com/apiconform/apiconform/internal/words"
)

// validator finds values of the right type that still make no sense.
// It reads the nodes, for their lines, and shows no value that may be secret.
type validator struct {
	*source.File
}

func (v validator) validate(file *File) {
	root := v.Root
	v.choice(root, "writes", "none", "own", "nested", "all")
	v.choice(root, "fail-on", "fail", "warn")
	v.userPassword(root, "auth")
	v.headers(root)
	v.credentials(root.Get("credentials"))
	v.credentials(root.Get("second-identity"))
	v.signing(root.Get("signing"))
	v.needs(root.Get("callback"), "listen", "the local address to listen on")
	v.program(root.Get("setup"), "the program that prepares the service", "[sh, seed.sh]")
	v.program(root.Get("teardown"), "the program that takes the setup back", "[sh, unseed.sh]")
	v.words(root.Get("words"))
	for key, operation := range file.Operations {
		v.operation(root.Get("operations").Get(key), operation)
	}
}

// text returns the node of a key if that holds text. Other values are blank, or already reported.
func text(section *source.Node, key string) (*source.Node, bool) {
	n := section.Get(key)
	return n, n.IsScalar() && n.Text != ""
}

func given(section *source.Node, key string) bool {
	n := section.Get(key)
	return !n.IsBlank() && (!n.Quoted || n.Text != "" || n.Failed())
}

func (v validator) choice(section *source.Node, key string, choices ...string) {
	if n, ok := text(section, key); ok {
		v.Choice(n, key, choices...)
	}
}

func (v validator) paths(section *source.Node, keys ...string) {
	for _, key := range keys {
		if n, ok := text(section, key); ok {
			v.GJSONPath(n, key)
		}
	}
}

func (v validator) needs(section *source.Node, key, meaning string) {
	if section.Is(source.Object) && !given(section, key) {
		v.Errorf(section.Line, "%s needs %s: %s", section.Key, key, meaning)
	}
}

// atMostOne reports each of the keys that follows another in the section.
func (v validator) atMostOne(section *source.Node, reason string, keys ...string) {
	first := ""
	for _, key := range keys {
		switch {
		case !given(section, key):
		case first == "":
			first = key
		default:
			line := max(section.Get(first).Line, section.Get(key).Line)
			v.Errorf(line, "%s and %s %s; keep one of them", first, key, reason)
		}
	}
}

func (v validator) credentials(n *source.Node) {
	v.atMostOne(n, "both supply the token", "token", "oauth2", "login", "command")
	v.userPassword(n, "basic")
	v.headers(n)

	oauth2 := n.Get("oauth2")
	v.needs(oauth2, "token-url", "the URL that issues tokens")
	if given(oauth2, "password") {
		v.needs(oauth2, "username", "it goes with password")
	}

	login := n.Get("login")
	v.needs(login, "url", "where to POST the login")
	v.atMostOne(login, "are both the request's body", "body", "form")
	v.atMostOne(login, "both say where the token is", "token", "token-header")
	v.paths(login, "token")
	v.headerName(login, "token-header")
	v.headerName(n.Get("csrf"), "header")
	if given(n.Get("csrf"), "url") {
		v.needs(n, "login", "csrf.url is only fetched before one")
	}
	v.sendAs(login)

	command := n.Get("command")
	v.program(command, "the program that prints the token", "[gcloud, auth, print-access-token]")
	v.sendAs(command)
}

func (v validator) program(section *source.Node, meaning, example string) {
	v.needs(section, "run", meaning)
	if run, ok := text(section, "run"); ok && strings.ContainsAny(run.Text, " \t") {
		v.Errorf(run.Line, "run is not given to a shell; write it as a list, such as %s", example)
	}
}

func (v validator) headerName(section *source.Node, key string) {
	if n, ok := text(section, key); ok && !n.Failed() && !httpguts.ValidHeaderFieldName(n.Text) {
		v.Errorf(n.Line, "%s must be the name of a header, such as X-Token", key)
	}
}

func (v validator) userPassword(section *source.Node, key string) {
	if n, ok := text(section, key); ok && !n.Failed() && !strings.Contains(n.Text, ":") {
		v.Errorf(n.Line, `%s must read "user:password"`, key)
	}
}

var headerLine = regexp.MustCompile("^\\s*[\\w!#$%&'*+.^`|~-]+\\s*:")

func (v validator) headers(section *source.Node) {
	if section.Get("header").IsBlank() {
		return
	}
	for n := range section.Get("header").Items {
		if n.IsScalar() && !n.Failed() && !headerLine.MatchString(n.Text) {
			v.Errorf(n.Line, `a header must read "Name: value"`)
		}
	}
}

func (v validator) sendAs(section *source.Node) {
	if n, ok := text(section, "send-as"); ok && (!headerLine.MatchString(n.Text) || !strings.Contains(n.Text, "{token}")) {
		v.Errorf(n.Line, `send-as must be a header with {token} in it, such as "Authorization: Bearer {token}"`)
	}
}

func (v validator) signing(n *source.Node) {
	v.choice(n, "mode", "url", "parameters", "rsa")
	v.choice(n, "algorithm", "md5", "sha1", "sha256", "hmac-sha1", "hmac-sha256")
	v.choice(n, "encoding", "hex", "base64")
	v.choice(n, "time-unit", "ms", "s")
	v.choice(n, "hex-case", "lower", "upper")
	v.choice(n, "padding", "pkcs1", "oaep")
	if mode, ok := text(n, "mode"); ok && mode.Text == "rsa" {
		v.needs(n, "key", "a PEM file, in the mode rsa")
	}
}

func (v validator) operation(e *source.Node, operation *Operation) {
	if operation.Allow && operation.Exclude {
		v.Errorf(e.Line, "%s has both allow and exclude; keep one of them", e.Key)
	}
	for setting := range e.Members {
		operation.written = append(operation.written, setting.Key)
	}
	if n, ok := text(e, "effect"); ok {
		operation.Effect, _ = v.Choice(n, "effect", effects...)
	}
	if operation.ReadOnly && operation.Effect != "" && operation.Effect != "read" {
		v.Errorf(e.Line, "%s is read-only and has the effect %s; keep one of them", e.Key, operation.Effect)
	}
	v.paths(e, "id", "alias")
	v.paths(e.Get("paging"), "items", "total", "next")
	for n := range e.Get("statuses").Items {
		if status, err := strconv.Atoi(n.Text); err == nil && (status < 100 || status > 599) {
			v.Want(n, "an entry of statuses", "from 100 to 599")
		}
	}
}

// effects are what the config can say that an operation, or a verb, does.
var effects = []string{"read", "create", "update", "delete", "action", "bulk", "session"}

func (v validator) words(section *source.Node) {
	effectOf := map[string]string{}
	for list := range section.Members {
		if !slices.Contains(effects, list.Key) {
			v.Unknown(list, "effect", effects)
		}
		for n := range list.Items {
			word := words.Fold(n.Text)
			switch other := effectOf[word]; {
			case !n.IsScalar() || n.Failed():
			case word == "" || len(words.Split(n.Text)) > 2:
				v.Want(n, "an entry of words", "a verb of one or two words")
			case other != "" && other != list.Key:
				v.Errorf(n.Line, "%q stands under both %s and %s; keep one of them", n.Text, other, list.Key)
			}
			effectOf[word] = list.Key
		}
	}
}
