package body

import (
	"net/http"
	"slices"
	"strings"

	"github.com/apiconform/apiconform/internal/check"
	"github.com/apiconform/apiconform/internal/client"
	"github.com/apiconform/apiconform/internal/model"
	"github.com/apiconform/apiconform/internal/model/vocabulary"
	"github.com/apiconform/apiconform/internal/spec/schema"
	"github.com/apiconform/apiconform/internal/words"
	"github.com/apiconform/apiconform/probes/internal/answer"
)

var rootLinks = check.Check{
	ID: "body/root-links",
	Doc: `Where the API's root answers with JSON, it offers links, and those on its own origin resolve.

A link is an object with rel and href, or a key that ends in _url. Templates, other origins, and paths that a GET might harm are not followed.`,
	Scope: check.PerService,
	Run:   checkRootLinks,
}

func get(c *check.Case, path, query, sent string) *check.Probe {
	return c.SendRaw(&client.Request{Method: http.MethodGet, Path: path, Query: query, ExpectRefusal: true}, check.Negotiated, sent)
}

func checkRootLinks(c *check.Case) {
	root := get(c, c.Graph.Prefix+"/", "", "")
	if !root.OK() && c.Graph.Prefix != "" {
		root = get(c, c.Graph.Prefix, "", "")
	}
	body, isJSON := answer.JSON(root)
	if !c.Delivered(root) {
		return
	}
	if !root.Succeeded() || !isJSON {
		c.Omit("the API has no root that answers with JSON", check.NothingToDo)
		return
	}
	c.Pass()
	links := linksIn(body)
	if len(links) == 0 {
		c.Report(check.Finding{Cause: "no links", Message: "has a root without links", Expected: "a link with rel and href, or keys that end in _url", Actual: root.Excerpt(), Probe: root})
	}
	const most = 25
	for _, link := range links[:min(len(links), most)] {
		follow(c, root, link)
	}
}

type link struct{ name, target string }

func linksIn(body any) []link {
	var links []link
	schema.Walk(nil, body, func(m schema.Member) {
		object, _ := m.Value.(map[string]any)
		rel, _ := object["rel"].(string)
		if href, ok := object["href"].(string); ok && rel != "" {
			links = append(links, link{rel, href})
		}
		if target, ok := m.Value.(string); ok && strings.HasSuffix(m.Name, "_url") {
			links = append(links, link{m.Name, target})
		}
	})
	return links
}

func follow(c *check.Case, root *check.Probe, l link) {
	target, err := root.URL.Parse(l.target)
	if err != nil || strings.Contains(l.target, "{") || target.Scheme != root.URL.Scheme || target.Host != root.URL.Host || !harmless(c, l.name, target.EscapedPath()) {
		return
	}
	p := get(c, target.EscapedPath(), target.RawQuery, "the root's link "+l.name)
	if p.MeantStatus() == http.StatusNotFound || p.MeantStatus() == http.StatusGone {
		c.Report(check.Finding{Cause: "broken: " + l.name, Message: "has a link at its root that " + p.Describe(), Actual: l.target, Probe: p})
		return
	}
	c.Answered(p, "the link "+l.name)
}

// harmless reports a path that the spec has as a read, or one that the spec lacks and whose words ask for no change.
func harmless(c *check.Case, name, path string) bool {
	if matches := c.Graph.Match(path); len(matches) > 0 {
		op := matches[0].Route.Operation(http.MethodGet)
		return op != nil && op.Effect == model.Read && !op.Sensitive && c.Policy.Permits(op) == nil
	}
	text := name + " " + path
	endsLogin := vocabulary.Grammar.Senses[vocabulary.Session].In(text) || vocabulary.Operations.Halt.In(text)
	return !endsLogin && !slices.ContainsFunc(words.Split(text), c.Graph.Writes)
}
