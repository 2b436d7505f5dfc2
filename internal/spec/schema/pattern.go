package schema

import (
	"errors"
	"fmt"
	"regexp"
	"regexp/syntax"
	"strings"
	"sync"
	"sync/atomic"
	"time"

	"github.com/dlclark/regexp2/v2"
)

const (
	// matchTimeout bounds one match on the backtracking engine.
	matchTimeout = 250 * time.Millisecond
	// maxTimeouts is when a pattern is given up, lest each item of a long list wait for it.
	maxTimeouts = 4
)

// Pattern is a regular expression with the meaning that ECMA-262 gives it.
// It is safe for concurrent use.
type Pattern struct {
	source, portable string
	// halves is set when the pattern speaks of UTF-16 surrogates, which Go strings lack.
	halves   bool
	match    func(string) (bool, error)
	failures atomic.Int32
}

// CompilePattern reads an ECMA-262 pattern, and those habits of Java, Ruby and
// PCRE whose meaning is plain. Most patterns are only parsed until first used.
func CompilePattern(src string) (*Pattern, error) {
	portable, halves, err := translate(src)
	if err != nil {
		return nil, fmt.Errorf("pattern %q cannot be read: %w", src, err)
	}
	p := &Pattern{source: src, portable: portable, halves: halves}
	_, linearErr := syntax.Parse(portable, syntax.Perl)
	if linearErr == nil {
		p.match = linearMatcher(portable)
		return p, nil
	}
	backtracking, err := regexp2.Compile(portable, regexp2.RE2)
	if err != nil {
		return nil, fmt.Errorf("pattern %q cannot be read: %s", src, syntaxReason(linearErr))
	}
	backtracking.MatchTimeout = matchTimeout
	p.match = backtracking.MatchString
	return p, nil
}

func linearMatcher(expr string) func(string) (bool, error) {
	compile := sync.OnceValues(func() (*regexp.Regexp, error) { return regexp.Compile(expr) })
	return func(s string) (bool, error) {
		re, err := compile()
		return err == nil && re.MatchString(s), err
	}
}

// syntaxReason leaves out the translated pattern, which the user never wrote.
func syntaxReason(err error) string {
	if parse, ok := errors.AsType[*syntax.Error](err); ok {
		return parse.Code.String()
	}
	return err.Error()
}

// String returns the pattern as the spec has it.
func (p *Pattern) String() string { return p.source }

// Portable returns the pattern in Go's syntax, apart from lookarounds,
// back-references and counts over 1000, which stay as they are.
func (p *Pattern) Portable() string { return p.portable }

// Match reports whether the pattern is found anywhere in s. The answer is not
// known when the match timed out, or would depend on UTF-16.
func (p *Pattern) Match(s string) (matched, known bool) {
	if p.failures.Load() >= maxTimeouts {
		return false, false
	}
	matched, err := p.match(s)
	if err != nil {
		p.failures.Add(1)
		return false, false
	}
	if !matched && p.halves && strings.ContainsFunc(s, func(r rune) bool { return r > 0xFFFF }) {
		return false, false
	}
	return matched, true
}
