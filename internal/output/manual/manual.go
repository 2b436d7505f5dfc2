// Package manual words the catalogue of checks: for `checks`, for `explain`, and for the docs.
package manual

import (
	"cmp"
	"fmt"
	"io"
	"strings"
	"text/tabwriter"

	"github.com/apiconform/apiconform/internal/check"
	"github.com/apiconform/apiconform/internal/config/profile"
)

// width is where `explain` wraps its text.
const width = 96

func firstSentence(doc string) string {
	paragraph, _, _ := strings.Cut(doc, "\n\n")
	if sentence, _, ok := strings.Cut(paragraph, ". "); ok {
		return sentence + "."
	}
	return paragraph
}

// List writes a line for each check.
func List(w io.Writer, c *check.Catalogue) error {
	table := tabwriter.NewWriter(w, 0, 0, 2, ' ', 0)
	for _, each := range c.Checks {
		fmt.Fprintf(table, "%s\t%s\t%s\n", each.ID, c.Setting(each).Level, firstSentence(each.Doc))
	}
	fmt.Fprintf(table, "\nLevels are those of the profile %s. `apiconform explain CHECK` says more.\n", c.Profile.Name)
	return table.Flush()
}

// Explain writes all there is to say about a check, or about each of a family.
func Explain(w io.Writer, c *check.Catalogue, name string) error {
	found, err := c.Find(name)
	if err != nil {
		return err
	}
	var entries []string
	for _, each := range found {
		var text strings.Builder
		setting := c.Setting(each)
		fmt.Fprintf(&text, "%s\n\n%s\n\n", each.ID, wrap(each.Doc, "  "))
		fmt.Fprintf(&text, "  level   %s, in the profile %s\n", setting.Level, c.Profile.Name)
		fmt.Fprintf(&text, "  source  %s\n", cmp.Or(setting.Source, each.Source, "the profile that switches it on"))
		for _, p := range each.Params {
			fmt.Fprintf(&text, "\n  %s%s\n%s\n", p.Name, value(setting, p), wrap(paramDoc(p), "    "))
		}
		fmt.Fprintf(&text, "\n  To set its level, write `checks: {%s: warn}` in a profile; to leave it out once, give --exclude-checks.\n", each.ID)
		entries = append(entries, text.String())
	}
	_, err = io.WriteString(w, strings.Join(entries, "\n"))
	return err
}

func paramDoc(p profile.Param) string {
	if len(p.Choices) == 0 {
		return p.Doc
	}
	return p.Doc + " Choices: " + strings.Join(p.Choices, ", ") + "."
}

// value shows the parameters that fit on a line; `apiconform profiles NAME` prints all.
func value(s profile.Setting, p profile.Param) string {
	if !s.IsSet(p.Name) {
		return ""
	}
	switch p.Kind {
	case profile.Bool:
		return fmt.Sprint(": ", s.Bool(p.Name))
	case profile.Int:
		return fmt.Sprint(": ", s.Int(p.Name))
	case profile.Text:
		return ": " + s.Text(p.Name)
	case profile.Texts:
		return ": " + strings.Join(s.Texts(p.Name), ", ")
	case profile.Statuses:
		return ": " + s.Statuses(p.Name).String()
	case profile.Duration:
		return ": " + s.Duration(p.Name).String()
	default:
		return " (set)"
	}
}

func wrap(text, indent string) string {
	var paragraphs []string
	for paragraph := range strings.SplitSeq(text, "\n\n") {
		lines := []string{indent}
		for word := range strings.FieldsSeq(paragraph) {
			if last := lines[len(lines)-1]; len(last)+len(word) > width && last != indent {
				lines = append(lines, indent)
			}
			lines[len(lines)-1] += word + " "
		}
		paragraphs = append(paragraphs, strings.TrimSpace(strings.ReplaceAll(strings.Join(lines, "\n"), " \n", "\n")))
	}
	return indent + strings.Join(paragraphs, "\n\n"+indent)
}

// Markdown is the docs' page of checks.
func Markdown(c *check.Catalogue) string {
	var page strings.Builder
	fmt.Fprintf(&page, "# Checks\n\nThis page is generated from the checks themselves by `make docs`; `apiconform explain CHECK` prints the same text. "+
		"Levels are those of the default profile, `%s`. A check that is `off` there is switched on by [another profile](profiles.md). "+
		"[Verdicts](verdicts.md) has the rules that all checks follow.\n", c.Profile.Name)
	family := ""
	for _, each := range c.Checks {
		if each.Family() != family {
			family = each.Family()
			fmt.Fprintf(&page, "\n## %s\n", family)
		}
		setting := c.Setting(each)
		fmt.Fprintf(&page, "\n### %s\n\n%s\n\nLevel: `%s`.", each.ID, each.Doc, setting.Level)
		if each.Source != "" {
			fmt.Fprintf(&page, " Source: %s.", each.Source)
		}
		if page.WriteString("\n"); len(each.Params) > 0 {
			page.WriteString("\n")
		}
		for _, p := range each.Params {
			fmt.Fprintf(&page, "- `%s%s`: %s\n", p.Name, value(setting, p), paramDoc(p))
		}
	}
	return page.String()
}
