package profile

import (
	"fmt"
	"maps"
	"slices"
	"strconv"
	"strings"

	"github.com/apiconform/apiconform/internal/source"
)

// YAML writes the profile with all that it inherits, every check and every
// parameter, as a file that loads to the same settings.
func (p *Profile) YAML() []byte {
	root := source.NewMap(
		source.NewPlain(strconv.Itoa(formatVersion)).As("version"),
		textMember("description", p.Description),
		textMember("extends", defaultName),
		explained(p.Envelope.node().As("envelope"), "Where bodies hold things, as gjson paths, and what business codes mean."),
		explained(source.NewMap(p.Times.format.As("format"), p.Times.zone.As("zone")).As("times"), "How the service takes points in time, such as local and +08:00."),
		explained(p.checksNode().As("checks"), "A level is off, warn or fail. A parameter that is null is unset."),
		explained(p.rulesNode().As("rules"), "Rules of your own, such as {id: trace-id, on: 4xx, path: traceId, type: string}."),
	)
	text, err := source.Marshal(root)
	if err != nil {
		// Only text that is not UTF-8 fails, and Load admits none. Leave nothing that would load.
		return fmt.Appendf(nil, "error: %q\n", err)
	}
	return text
}

func explained(member source.Node, comment string) source.Node {
	return member.With(source.Comments{Above: comment})
}

// textMember writes the empty text as null.
func textMember(key, text string) source.Node {
	if text == "" {
		return source.Node{Key: key}
	}
	return source.NewText(text).As(key)
}

func (e Envelope) node() *source.Node {
	n := source.NewMap(textMember("data", e.Data), textMember("items", e.Items), textMember("total", e.Total),
		textMember("code", e.Code), textMember("message", e.Message), e.Success.written.As("success"))
	for i, key := range failureKeys {
		n.Children = append(n.Children, e.Failures[i].written.As(key))
	}
	return n
}

func (p *Profile) checksNode() *source.Node {
	checks := source.NewMap()
	for _, id := range slices.Sorted(maps.Keys(p.catalogue)) {
		checks.Children = append(checks.Children, p.Setting(id).node(p.catalogue[id]).As(id))
	}
	return checks
}

func (s Setting) node(params []Param) *source.Node {
	n := source.NewMap(s.members()...)
	for _, param := range params {
		comment := param.Doc
		if len(param.Choices) > 0 {
			comment = strings.TrimSpace(comment + " Choices: " + strings.Join(param.Choices, ", ") + ".")
		}
		n.Children = append(n.Children, explained(s.arguments[param.Name].written.As(param.Name), comment))
	}
	if len(n.Children) == 1 {
		return n.Get("level")
	}
	return n
}

// members include a source if any file gave one, even only to clear an inherited one.
func (s Setting) members() []source.Node {
	members := []source.Node{textMember("level", string(s.Level))}
	if s.Source != "" || s.cited {
		members = append(members, textMember("source", s.Source))
	}
	return members
}

func (p *Profile) rulesNode() *source.Node {
	rules := &source.Node{Kind: source.Array}
	for _, rule := range p.Rules {
		n := source.NewMap(textMember("id", rule.ID))
		n.Children = append(n.Children, p.Setting(customPrefix+rule.ID).members()...)
		for member := range rule.written.Members {
			if n.Get(member.Key) == nil {
				n.Children = append(n.Children, *member)
			}
		}
		rules.Children = append(rules.Children, *n)
	}
	return rules
}
