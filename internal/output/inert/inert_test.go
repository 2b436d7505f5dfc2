package inert_test

import (
	"encoding/json"
	"math/rand/v2"
	"os/exec"
	"strings"
	"testing"

	"github.com/apiconform/apiconform/internal/output/inert"
	. "github.com/onsi/gomega"
)

func TestLine(t *testing.T) {
	for text, want := range map[string]string{
		"书名 é 👩‍💻 a::b ## [c] #[d]": "书名 é 👩‍💻 a::b ## [c] #[d]",
		"a\r\n\tb":                  `a\r\n\tb`,
		"\x1b[31m\u009b":            `\x1b[31m\u009b`,
		"\u202ea\u200f\uffff":       `\u202ea\u200f\uffff`,
		"\xff\x00":                  `\xff\x00`,
		"  ::error::a":              "  : :error::a",
		"a ###[group] ##vso[b]":     "a ## #[group] # #vso[b]",
		"[[ATTACHMENT|a]]":          "[ [ATTACHMENT|a]]",
	} {
		NewWithT(t).Expect(inert.Line(text)).To(Equal(want))
	}
}

func TestBlockKeepsLayout(t *testing.T) {
	NewWithT(t).Expect(inert.Block("a\r\n\tb\rc\x1b")).To(Equal("a\n\tb\\rc\\x1b"))
}

func TestJSONKeepsTheValue(t *testing.T) {
	g := NewWithT(t)
	const text = "书 \\##[a] \u202e \u009b \x7f"
	doc, err := json.Marshal(text)
	g.Expect(err).NotTo(HaveOccurred())
	g.Expect(inert.JSON(string(doc))).To(And(MatchJSON(doc), Equal(`"书 \\\u0023#[a] \u202e \u009b \u007f"`)))
}

func TestMarkdown(t *testing.T) {
	for text, want := range map[string]string{
		"GET /a/{id} got 404: 书名（必填）":    "GET /a/{id} got 404: 书名（必填）",
		"ask @team about #12 :tada: $x$": "ask `@team` about `#12` `:tada:` `$x$`",
		"<b> a`b":                        "`<b>` `` a`b ``",
		"1. one - two":                   "`1.` one - two",
	} {
		NewWithT(t).Expect(inert.Markdown(text)).To(Equal(want))
	}
}

func TestShellLeavesAPlainLineAlone(t *testing.T) {
	const line = `curl -H "Authorization: $TOKEN" 'http://127.0.0.1/a?b[]=#c' -d '{"a":"书\n"}'`
	NewWithT(t).Expect(inert.Shell(line)).To(Equal(line))
}

// quotings are the ways in which a line may carry a text as one word.
func quotings(shell string) []func(string) string {
	single := func(s string) string { return "'" + strings.ReplaceAll(s, "'", `'\''`) + "'" }
	ways := []func(string) string{
		single,
		func(s string) string {
			return `"` + strings.NewReplacer(`\`, `\\`, `"`, `\"`, "$", `\$`, "`", "\\`").Replace(s) + `"`
		},
		func(s string) string { return `"$(printf %s ` + single(s) + `)"` },
		func(s string) string { return "\\\n\ta\\\x1b\\##[b\"\\\x1b\\##[\"" + single(s) },
	}
	if shell == "bash" {
		ways = append(ways, func(s string) string { return "$'" + strings.NewReplacer(`\`, `\\`, "'", `\'`).Replace(s) + "'" })
	}
	return ways
}

func TestShellReadsTheSameWords(t *testing.T) {
	pieces := []string{"a", "7", " ", "书", "'", `"`, `\`, "$", "(", ")", "`", "#", "[", "##[", "##vso[", "\n", "\n::error", "\r", "\t", "\x1b", "\u202e", "\xff"}
	for _, shell := range []string{"sh", "bash"} {
		t.Run(shell, func(t *testing.T) {
			if _, err := exec.LookPath(shell); err != nil {
				t.Skip("not installed")
			}
			g := NewWithT(t)
			random := rand.New(rand.NewPCG(1, 2))
			var original, rewritten strings.Builder
			for range 25 {
				text := ""
				for range 8 {
					text += pieces[random.IntN(len(pieces))]
				}
				for _, quote := range quotings(shell) {
					line := "printf '%s|' " + quote(text)
					original.WriteString(line + "\n")
					rewritten.WriteString(inert.Shell(line) + "\n")
				}
			}
			run := func(script string) []string {
				out, err := exec.Command(shell, "-c", script).Output()
				g.Expect(err).NotTo(HaveOccurred())
				return strings.Split(string(out), "|")
			}
			g.Expect(run(rewritten.String())).To(Equal(run(original.String())))
			for line := range strings.SplitSeq(rewritten.String(), "\n") {
				g.Expect(inert.Line(line)).To(Equal(line))
			}
		})
	}
}
