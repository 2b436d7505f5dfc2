package yamlfile

import (
	"regexp"
	"strconv"
	"strings"
)

var (
	syntaxError    = regexp.MustCompile(`(?s)^yaml: (?:line (\d+): )?(.*)$`)
	unknownAnchor  = regexp.MustCompile(`^unknown anchor '(.*)' referenced$`)
	pastedKey      = regexp.MustCompile(`^[^:#]+(\x{FF1A}|:[\x{A0}\x{3000}])`)
	variableInFlow = regexp.MustCompile(`(?:^|\s)[\[{](?:[^"']|"[^"]*"|'[^']*')*\$\{`)
)

// explainSyntax records the parser's error, with the usual cure. It quotes
// nothing from the file, since the line may hold a password.
func (f *File) explainSyntax(err error, text []byte) {
	line, problem := 1, err.Error()
	if m := syntaxError.FindStringSubmatch(problem); m != nil {
		problem = m[2]
		if number, err := strconv.Atoi(m[1]); err == nil {
			line = number
		}
	}
	lines := strings.Split(string(text), "\n")
	if m := unknownAnchor.FindStringSubmatch(problem); m != nil {
		before, _, _ := strings.Cut(string(text), "*"+m[1])
		f.Errorf(strings.Count(before, "\n")+1, "an alias names no anchor; quote a value that starts with *")
		return
	}
	// The parser may name a neighbour of the line at fault.
	for _, at := range []int{line, line + 1, line - 1} {
		if at < 1 || at > len(lines) {
			continue
		}
		if cure := cureForLine(lines[at-1]); cure != "" {
			f.Errorf(at, "not valid YAML: %s", cure)
			return
		}
	}
	f.Errorf(line, "not valid YAML: %s; %s", problem, cureForProblem(problem))
}

func cureForLine(line string) string {
	content := strings.TrimLeft(line, " \t")
	switch {
	case strings.Contains(line[:len(line)-len(content)], "\t"):
		return "indent with spaces, not tabs"
	case strings.HasPrefix(content, "```"):
		return "remove the Markdown fence"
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
