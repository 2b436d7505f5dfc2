package profile

import (
	"fmt"
	"maps"
	"slices"
	"strconv"
	"strings"

	"github.com/apiconform/apiconform/internal/source/yamlfile"
)

// YAML writes the profile with all that it inherits, every check and every
// parameter, as a file that loads to the same settings.
func (p *Profile) YAML() []byte {
	root := yamlfile.NewMap(
		yamlfile.Entry{Key: "version", Value: &yamlfile.Node{Kind: yamlfile.Scalar, Text: strconv.Itoa(formatVersion)}},
		textEntry("description", p.Description),
		textEntry("extends", defaultName),
		yamlfile.Entry{Key: "envelope", Value: p.Envelope.node(), Comment: "Where bodies hold things, as gjson paths."},
		yamlfile.Entry{Key: "checks", Value: p.checksNode(), Comment: "A level is off, warn or fail. A parameter that is null is unset."},
		yamlfile.Entry{Key: "rules", Value: p.rulesNode(), Comment: "Rules of your own, such as {id: trace-id, on: 4xx, path: traceId, type: string}."},
	)
	text, err := yamlfile.Marshal(root)
	if err != nil {
		// Only text that is not UTF-8 fails, and Load admits none. Leave nothing that would load.
		return fmt.Appendf(nil, "error: %q\n", err)
	}
	return text
}

func textEntry(key, text string) yamlfile.Entry {
	return yamlfile.Entry{Key: key, Value: yamlfile.NewText(text)}
}

func (e Envelope) node() *yamlfile.Node {
	return yamlfile.NewMap(textEntry("data", e.Data), textEntry("items", e.Items), textEntry("total", e.Total),
		textEntry("code", e.Code), yamlfile.Entry{Key: "success", Value: e.writtenSuccess})
}

func (p *Profile) checksNode() *yamlfile.Node {
	checks := yamlfile.NewMap()
	for _, id := range slices.Sorted(maps.Keys(p.catalogue)) {
		checks.Entries = append(checks.Entries, yamlfile.Entry{Key: id, Value: p.Setting(id).node(p.catalogue[id])})
	}
	return checks
}

func (s Setting) node(params []Param) *yamlfile.Node {
	n := yamlfile.NewMap(s.entries()...)
	for _, param := range params {
		comment := param.Doc
		if len(param.Choices) > 0 {
			comment = strings.TrimSpace(comment + " Choices: " + strings.Join(param.Choices, ", ") + ".")
		}
		n.Entries = append(n.Entries, yamlfile.Entry{Key: param.Name, Value: s.arguments[param.Name].written, Comment: comment})
	}
	if len(n.Entries) == 1 {
		return n.Get("level")
	}
	return n
}

// entries has a source if any file gave one, be it to clear an inherited one.
func (s Setting) entries() []yamlfile.Entry {
	entries := []yamlfile.Entry{textEntry("level", string(s.Level))}
	if s.Source != "" || s.cited {
		entries = append(entries, textEntry("source", s.Source))
	}
	return entries
}

func (p *Profile) rulesNode() *yamlfile.Node {
	rules := &yamlfile.Node{Kind: yamlfile.List}
	for _, rule := range p.Rules {
		n := yamlfile.NewMap(textEntry("id", rule.ID))
		n.Entries = append(n.Entries, p.Setting(customPrefix+rule.ID).entries()...)
		for _, e := range rule.written.Entries {
			if n.Get(e.Key) == nil {
				n.Entries = append(n.Entries, e)
			}
		}
		rules.Items = append(rules.Items, n)
	}
	return rules
}
