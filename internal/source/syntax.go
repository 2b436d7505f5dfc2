package source

import (
	"bytes"
	"cmp"
	"errors"
	"fmt"
	"regexp"
	"strconv"
	"strings"
)

var (
	parserError    = regexp.MustCompile(`(?s)^(?:yaml: )?(?:line (\d+): )?(.*)`)
	unknownAnchor  = regexp.MustCompile(`^unknown anchor '(.*)' referenced$`)
	pastedKey      = regexp.MustCompile(`^[^:#]+(\x{FF1A}|:[\x{A0}\x{3000}])`)
	variableInFlow = regexp.MustCompile(`(?:^|\s)[\[{](?:[^"']|"[^"]*"|'[^']*')*\$\{`)
	conflictMark   = regexp.MustCompile(`(?m)^<<<<<<< `)
)

// blameMergeConflict replaces a syntax error that the marks of a merge explain.
func blameMergeConflict(err error, text []byte) error {
	mark := conflictMark.FindIndex(text)
	if mark == nil {
		return err
	}
	return &Error{Line: lineAt(text, mark[0]), Err: errors.New("a merge conflict starts here; join the two sides, and remove the marks")}
}

func lineAt(text []byte, offset int) int {
	return 1 + bytes.Count(text[:max(offset, 0)], []byte("\n"))
}

// yamlError words the parser's error, and adds the usual cure. It quotes
// nothing from the text, since the line may hold a password.
func yamlError(err error, text []byte) error {
	parts := parserError.FindStringSubmatch(err.Error())
	line, _ := strconv.Atoi(cmp.Or(parts[1], "1"))
	problem := parts[2]
	invalid := func(line int, format string, args ...any) error {
		return &Error{Line: line, Err: fmt.Errorf("not valid YAML: "+format, args...)}
	}
	switch anchor := unknownAnchor.FindStringSubmatch(problem); {
	case anchor != nil:
		return invalid(lineAt(text, bytes.Index(text, []byte("*"+anchor[1]))), "an alias names no anchor; quote a value that starts with *")
	case strings.Contains(problem, "max depth"):
		return tooDeep(line)
	case strings.Contains(problem, "control characters"):
		return invalid(lineAt(text, bytes.IndexFunc(text, isControl)), "the line holds an invisible control character; type it again")
	}
	lines := bytes.SplitN(text, []byte("\n"), line+2)
	// The parser may name a neighbour of the line at fault.
	for _, at := range []int{line, line + 1, line - 1} {
		if at < 1 || at > len(lines) {
			continue
		}
		if cure := cureForLine(string(lines[at-1])); cure != "" {
			return invalid(at, "%s (the parser says: %s)", cure, problem)
		}
	}
	return invalid(line, "%s; %s", problem, cureForProblem(problem))
}

func cureForLine(line string) string {
	content := strings.TrimLeft(line, " \t")
	switch {
	case strings.Contains(line[:len(line)-len(content)], "\t"):
		return "indent with spaces, not tabs"
	case strings.HasPrefix(content, "```"):
		return "remove the Markdown code fence"
	case strings.HasPrefix(content, "\u00a0"), strings.HasPrefix(content, "\u3000"):
		return "indent with plain spaces, not no-break or full-width ones"
	case pastedKey.MatchString(content):
		return "a key is followed by a full-width colon or a no-break space; type a plain colon and space"
	case variableInFlow.MatchString(line):
		return `inside [ ] or { }, put quotes around "${NAME}"`
	}
	return ""
}

func cureForProblem(problem string) string {
	switch {
	case strings.Contains(problem, "escape"), strings.Contains(problem, "hexdecimal"):
		return "put text with backslashes in single quotes"
	case strings.Contains(problem, "mapping values"):
		return `check the indentation, and quote a value that contains ": "`
	case strings.Contains(problem, "cannot start any token"), strings.Contains(problem, "alphabetic"):
		return "quote a value that starts with a symbol"
	}
	return "check the indentation, quotes and brackets from here on"
}
