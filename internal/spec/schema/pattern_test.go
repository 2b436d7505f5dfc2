package schema_test

import (
	"strings"
	"testing"

	"github.com/apiconform/apiconform/internal/spec/schema"
)

func TestPatternMatch(t *testing.T) {
	tests := []struct{ pattern, yes, no string }{
		{`b`, "abc", "ac"},
		{`^a$`, "a", "a\n"},
		{`^(?=a)a$`, "a", "a\n"},
		{`^\d\w$`, "1a", "١a"},
		{`^(?!x)\d\w$`, "1a", "1é"},
		{`^\s$`, "\u00a0", "a"},
		{`^[\S]$`, "a", "\u3000"},
		{`^.$`, "a", "\r"},
		{`(?s)^.$`, "\n", "ab"},
		{`^[^]$`, "\n", ""},
		{`^[\u4e00-\u9fa5]+$`, "用户", "a"},
		{`^\uD83D\uDE00$`, "😀", "a"},
		{`^\p{L}+$`, "é中", "1"},
		{`^(?!-)[\p{Alnum}\p{IsLatin}]+$`, "aé1", "-"},
		{`^[\w-.]+$`, "a-.", "/"},
		{`^[+-\d]$`, "-", ","},
		{`\Aa\Z`, "a", "AaZ"},
		{`^\_\<\-\Q.*\E$`, "_<-.*", "_<-a"},
		{`^(a)\1$`, "aa", "ab"},
		{`^a{1,2000}$`, strings.Repeat("a", 2000), strings.Repeat("a", 2001)},
		{`^a++$`, "aa", "b"},
		{`/^[a-z]+$/i`, "aB", "1"},
		{`^[[:alpha:][]+$`, "a[", "1"},
	}
	for _, tt := range tests {
		p, err := schema.CompilePattern(tt.pattern)
		if err != nil {
			t.Error(err)
			continue
		}
		for text, want := range map[string]bool{tt.yes: true, tt.no: false} {
			if got, known := p.Match(text); got != want || !known || p.String() != tt.pattern {
				t.Errorf("%s on %q: matched %t, known %t", p, text, got, known)
			}
		}
	}
}

func TestAnUndecidedMatchIsNoViolation(t *testing.T) {
	for pattern, text := range map[string]string{
		`^(?=.)(a|aa|a?)+\1$`:              strings.Repeat("a", 200) + "!",
		`^[\uD800-\uDBFF][\uDC00-\uDFFF]$`: "😀",
	} {
		p, err := schema.CompilePattern(pattern)
		if err != nil {
			t.Fatal(err)
		}
		if got := (&schema.Schema{Pattern: p}).Validate(text, schema.Response); got != nil {
			t.Errorf("%s: %s", pattern, lines(got))
		}
	}
}

func TestPatternRefused(t *testing.T) {
	for _, pattern := range []string{`(`, `[a`, `a\`, `*a`, `[z-a]`, `[a-z&&[^b]]`, `\p{Nonsense}`} {
		if _, err := schema.CompilePattern(pattern); err == nil {
			t.Errorf("%s compiles", pattern)
		}
	}
}

func FuzzCompilePattern(f *testing.F) {
	f.Add(`^(?=\p{Lu})[\w-\u00e9]{1,3}\cA\Q`, "A")
	f.Fuzz(func(t *testing.T, pattern, text string) {
		if p, err := schema.CompilePattern(pattern); err == nil {
			if matched, known := p.Match(text); matched && !known {
				t.Error("an undecided match is reported as a match")
			}
		}
	})
}
