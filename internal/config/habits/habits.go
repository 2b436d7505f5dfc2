// Package habits writes a profile from what a service already does, so that a run shows the exceptions to its own habits.
package habits

import (
	"fmt"
	"strings"

	"github.com/apiconform/apiconform/internal/client"
	"github.com/apiconform/apiconform/internal/model/lexicon"
)

// Trial is a check under one setting that the service might keep to.
type Trial struct {
	Check string
	// Params are written as in a profile, "case: camel". They may be empty.
	Params string
	// Claim says what holds where the check passes, and Unit names what it has a case for.
	Claim, Unit string
	// Kept and Broken count the cases that passed, and those with a finding.
	Kept, Broken int
}

// Setting is the line that switches the check on, below `checks`.
func (t *Trial) Setting() string {
	if t.Params == "" {
		return t.Check + ": warn"
	}
	return fmt.Sprintf("%s: {level: warn, %s}", t.Check, t.Params)
}

// Trials returns what is to be tried, by check. The trials of one check exclude each other.
func Trials() [][]*Trial {
	inCases := func(check, subject, unit string, cases ...string) (trials []*Trial) {
		for _, style := range cases {
			trials = append(trials, &Trial{Check: check, Params: "case: " + style, Claim: subject + " are in " + lexicon.CaseName(style), Unit: unit})
		}
		return trials
	}
	keys := []string{lexicon.Camel, lexicon.Snake, lexicon.Kebab, lexicon.Pascal}
	times := func(format, wording string) *Trial {
		return &Trial{Check: "body/times", Params: "formats: [" + format + "]", Claim: "Times in answers are " + wording, Unit: "reads"}
	}
	return [][]*Trial{
		{{Check: "design/path-prefix", Claim: "Paths start with /api", Unit: "paths"}},
		{{Check: "design/path-version", Claim: "Paths have a version", Unit: "paths"}},
		inCases("design/path-case", "The words of paths", "paths", keys...),
		{{Check: "design/path-suffix", Claim: "Paths have no suffix such as .json", Unit: "paths"}},
		{{Check: "design/path-normalized", Claim: "Paths have no trailing slash, empty segment or space", Unit: "paths"}},
		inCases("design/query-case", "Query parameters", "operations", keys...),
		inCases("design/key-case", "Keys in request bodies", "operations", keys...),
		inCases("body/key-case", "Keys in answers", "reads", keys...),
		{times("rfc3339", "in RFC 3339"), times("local", "yyyy-MM-dd HH:mm:ss"), times("seconds", "Unix seconds"), times("milliseconds", "Unix milliseconds")},
	}
}

// Evidence is what was seen of a service.
type Evidence struct {
	Trials [][]*Trial
	// Answers are those to reads, with a JSON body. There are none where only the spec was read.
	Answers []*client.Exchange
	Codes   client.Learned
	// Nearest is the built-in profile that the service resembles, or "".
	Nearest string
}

// fewest is the number of cases below which nothing counts as a habit.
const fewest = 3

// usual reports whether so many of all cases make a habit.
func usual(count, all int) bool { return count >= fewest && 4*count >= 3*all }

// file is the text so far. As in a drafted config, "##" begins prose and "# " a setting that is switched off.
type file struct{ strings.Builder }

func (f *file) line(format string, values ...any) { fmt.Fprintf(f, format+"\n", values...) }

// Profile returns the text of a profile that asks for what the service mostly does.
func Profile(e Evidence) []byte {
	f := &file{}
	f.line("## What this service mostly does, as `apiconform init` saw it. A run shows the exceptions.")
	f.line("## Remove what is no rule of yours, and change warn to fail where one is. `apiconform explain CHECK` tells more.")
	f.line("version: 1")
	f.line("description: The service's own habits.")
	f.extends(e)
	f.codes(e.Codes)
	f.line("\nchecks:")
	f.forms(e)
	for _, trials := range e.Trials {
		f.habit(trials)
	}
	return []byte(f.String())
}

// habit writes the trial that most cases kept to. A tie shows nothing: a path of one word fits any case.
func (f *file) habit(trials []*Trial) {
	best, tied := trials[0], false
	for _, t := range trials[1:] {
		if t.Kept > best.Kept {
			best, tied = t, false
		} else if t.Kept == best.Kept {
			tied = true
		}
	}
	switch all := best.Kept + best.Broken; {
	case tied, best.Kept < fewest:
	case usual(best.Kept, all):
		f.line("  ## %s: %d of %d %s.\n  %s", best.Claim, best.Kept, all, best.Unit, best.Setting())
	case 2*best.Kept >= all:
		f.line("  ## %s: only %d of %d %s, so this is switched off.\n  # %s", best.Claim, best.Kept, all, best.Unit, best.Setting())
	}
}
