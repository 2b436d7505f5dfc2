package profile

import (
	"net/http"
	"regexp"
	"slices"
	"strings"

	"github.com/apiconform/apiconform/internal/source"
	"github.com/apiconform/apiconform/internal/spec/schema"
)

const (
	customFamily = "custom"
	customPrefix = customFamily + "/"
)

// Rule is a team's own demand on responses, on requests or on the spec. It is reported as "custom/" + ID.
type Rule struct {
	ID, Doc, Source string
	Level           Level
	// About is AboutResponse, AboutRequest or AboutSpec.
	About string

	// On, Methods, Paths and Tags select responses; an empty one selects all.
	// Methods are in upper case, and Paths are globs over path templates.
	On                   StatusSet
	Methods, Paths, Tags []string
	// Codes select responses by their business code, and Outcomes by what they mean.
	Codes    CodeSet
	Outcomes []string

	// The subject is the value at the gjson Path, or the Header. With neither,
	// it is the whole body, and Schema is set.
	Path, Header string
	// Query is a query parameter, in a rule about the request.
	Query string

	// Type is a JSON Schema type.
	Type string
	// Equals is a JSON value, which counts if HasEquals is set.
	Equals    any
	HasEquals bool
	Matches   *regexp.Regexp
	Schema    *schema.Schema
	// The subject has to be there, unless it must be Absent or is Optional.
	Absent, Optional bool
	// Required is set where the spec must mark an input as required.
	Required bool

	written *source.Node
}

var ruleID = regexp.MustCompile(`^[\pL\pN][\pL\pN._-]*$`)

func ruleKeys() []string {
	return []string{"id", "doc", "source", "level", "about", "on", "code", "outcome", "method", "paths", "tag",
		"path", "header", "query", "type", "equals", "matches", "absent", "optional", "required", "schema"}
}

func jsonTypes() []string {
	return []string{schema.String, schema.Integer, schema.Number, schema.Boolean, schema.Array, schema.Object, schema.Null}
}

func httpMethods() []string {
	return []string{http.MethodGet, http.MethodHead, http.MethodPost, http.MethodPut, http.MethodPatch,
		http.MethodDelete, http.MethodOptions, http.MethodTrace, "QUERY"}
}

func (r reader) readRules(n *source.Node) {
	lines := map[string]int32{}
	for item := range n.Items {
		if item.Kind != source.Object {
			r.Want(item, "a rule", "a map such as {id: trace-id, path: traceId}")
			continue
		}
		rule := r.rule(item)
		if first, repeated := lines[rule.ID]; repeated {
			r.Errorf(item.Line, "the rule %q is already on line %d; give this one another id", rule.ID, first)
		} else if rule.ID != "" {
			lines[rule.ID] = item.Line
			r.add(rule)
		}
	}
}

// add puts the rule in the place of an inherited one of its id, or else last.
func (r reader) add(rule *Rule) {
	p := r.profile
	p.settings[customPrefix+rule.ID] = Setting{Level: rule.Level, Source: rule.Source, SetBy: r.name}
	if i := slices.IndexFunc(p.Rules, func(other *Rule) bool { return other.ID == rule.ID }); i >= 0 {
		p.Rules[i] = rule
		return
	}
	p.Rules = append(p.Rules, rule)
}

func (r reader) rule(n *source.Node) *Rule {
	rule := &Rule{Level: Fail, About: AboutResponse, written: n}
	understood := true
	for e := range n.Members {
		if !slices.Contains(ruleKeys(), e.Key) {
			r.Unknown(e, "key", ruleKeys())
			understood = false
			continue
		}
		r.readRuleKey(rule, e.Key, e)
	}
	// A mistyped key may be the very one that seems to be missing.
	if understood && r.checkAbout(rule, n) {
		r.checkRule(rule, n)
	}
	return rule
}

func (r reader) readRuleKey(rule *Rule, key string, n *source.Node) {
	switch key {
	case "id":
		rule.ID = strings.TrimPrefix(r.text(n, key), customPrefix)
	case "doc":
		rule.Doc = strings.TrimSpace(r.text(n, key))
	case "source":
		rule.Source = r.text(n, key)
	case "level":
		rule.Level = r.level(n, key)
	case "on":
		rule.On = r.statuses(n, key)
	case "about":
		rule.About = r.text(n, key, subjectKinds()...)
	case "code":
		rule.Codes = r.codes(n)
	case "outcome":
		for item := range n.Items {
			rule.Outcomes = append(rule.Outcomes, r.text(item, key, outcomeNames()...))
		}
	case "query":
		rule.Query = r.text(n, key)
	case "required":
		rule.Required, _ = r.Bool(n, key)
	case "method":
		rule.Methods = r.methods(n)
	case "paths":
		rule.Paths = r.texts(n, key)
	case "tag":
		rule.Tags = r.texts(n, key)
	case "path":
		rule.Path, _ = r.GJSONPath(n, key)
	case "header":
		rule.Header = r.text(n, key)
	case "type":
		rule.Type = r.jsonType(n)
	case "equals":
		rule.Equals, rule.HasEquals = n.Literal(), true
	case "matches":
		rule.Matches = r.pattern(n, key)
	case "absent":
		rule.Absent, _ = r.Bool(n, key)
	case "optional":
		rule.Optional, _ = r.Bool(n, key)
	case "schema":
		rule.Schema = r.schema(n, key)
	}
}

func (r reader) methods(n *source.Node) []string {
	var methods []string
	for item := range n.Items {
		method := strings.ToUpper(item.Text)
		if !slices.Contains(httpMethods(), method) {
			r.Choice(item, "method", httpMethods()...)
		}
		methods = append(methods, method)
	}
	return methods
}

// jsonType takes YAML's null for the name of that type.
func (r reader) jsonType(n *source.Node) string {
	if n.Absent() && n.Text != "" {
		return schema.Null
	}
	return r.text(n, "type", jsonTypes()...)
}

func (r reader) checkRule(rule *Rule, n *source.Node) {
	switch id := n.Get("id"); {
	case id.Absent():
		r.Errorf(n.Line, "the rule has no id; add one, such as id: trace-id")
	case id.IsScalar() && !ruleID.MatchString(rule.ID):
		r.Want(id, "id", "made of letters, digits, -, _ and .")
	}
	given := func(key string) bool { return !n.Get(key).Absent() && n.Get(key).Literal() != "" }
	demands := n.Get("type") != nil || rule.HasEquals || n.Get("matches") != nil || given("schema") || rule.Required
	switch {
	case !given("path") && !given("header") && !given("query") && !given("schema"):
		r.Errorf(n.Line, "the rule has no subject; add path (a gjson path into the body), header, or a schema for the whole body")
	case given("path") && given("header"):
		r.Errorf(n.Line, "the rule has both path and header; make it two rules")
	case given("query") && (given("path") || given("header")):
		r.Errorf(n.Line, "the rule has query and another subject; make it two rules")
	case strings.HasPrefix(rule.Path, "/"):
		r.Errorf(n.Get("path").Line, `path is a gjson path into the body, such as data.id; to select operations, did you mean "paths"?`)
	case strings.ContainsAny(rule.Header, ": \t"):
		r.Want(n.Get("header"), "header", "a name alone (its value goes in equals or matches)")
	case rule.Absent && (demands || rule.Optional):
		r.Errorf(n.Line, "an absent subject has no value; remove absent, or else type, equals, matches, schema and optional")
	case rule.Optional && !demands:
		r.Errorf(n.Line, "an optional subject passes always; add type, equals, matches or schema")
	}
}
