package reports

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"github.com/apiconform/apiconform/internal/words"
)

// blocksPerCheck bounds the blocks of one check under one heading, crashes apart. Causes with yet
// other messages join the last block.
const blocksPerCheck = 3

// holdsOnMost reports whether a fault is a habit of the operations that were judged, rather than a slip of a few.
func holdsOnMost(found, judged int) bool {
	const fewest = 4
	return found >= fewest && 2*found > judged
}

// cause is one fault under one check, on each operation that has it.
type cause []sighting

func (c cause) operations() []string {
	var operations nameSet
	for _, s := range c {
		operations.add(s.result.Operation)
	}
	return operations.names
}

// others are the operations beside that of the first sighting.
func (c cause) others() []string { return c.operations()[1:] }

// byInput splits a cause that several inputs or paths share.
func (c cause) byInput() (parts []cause) {
	places := map[string]int{}
	for _, s := range c {
		if _, ok := places[s.Cause]; !ok {
			places[s.Cause], parts = len(parts), append(parts, nil)
		}
		parts[places[s.Cause]] = append(parts[places[s.Cause]], s)
	}
	return parts
}

// line is the cause in one line.
func (c cause) line() string {
	line := c[0].sentence()
	if c[0].Sent == "" && c[0].Actual != "" {
		line = aside(line, "actual: "+c[0].actual())
	}
	// A finding about the spec alone has nothing but its line to find it by.
	if c[0].Exchange == nil {
		line = aside(line, c[0].Spec.label())
	}
	if others := c.others(); len(others) > 0 {
		line += ", also on " + words.Count(len(others), "other operation")
	}
	return line
}

// heading is what the findings of a block have in common.
type heading struct {
	// level differs from outcome for known findings.
	outcome, level Outcome
	impact         Impact
	// fresh is set for findings that the previous report lacks, and added for those that the baseline has just taken in.
	fresh, added bool
}

// block is what a team would mend in one go: causes that have a like message.
type block struct {
	heading
	gist               string
	checks, operations nameSet
	causes             []cause
	findings           int
	// judged counts the operations on which the block's fault was looked for.
	judged int
	// flaw is set where the block is a habit of the service: what it gets wrong on whichever input.
	flaw string
}

func (b *block) add(c cause) {
	b.causes, b.findings = append(b.causes, c), b.findings+len(c)
	b.checks.add(c[0].result.Check)
	for _, s := range c {
		b.operations.add(s.result.Operation)
	}
}

func (b *block) first() sighting { return b.causes[0][0] }

// openWrite reports an open door on which no operation is a GET.
func (b *block) openWrite() bool {
	return b.impact == OpenDoor && !slices.ContainsFunc(b.operations.names, func(name string) bool { return strings.HasPrefix(name, "GET ") || name == Service })
}

// serviceWide reports a fault that most of the operations have on which it was looked for.
func (b *block) serviceWide() bool { return holdsOnMost(b.affected(), b.judged) }

func (b *block) affected() int {
	if b.operations.seen[Service] {
		return len(b.operations.names) - 1
	}
	return len(b.operations.names)
}

// where is "3 operations", or "the service, 21 of 24 operations".
func (b *block) where() string {
	switch {
	case b.affected() == 0:
		return "the service as a whole"
	case b.serviceWide():
		return fmt.Sprintf("the service, %d of %d operations", b.affected(), max(b.judged, b.affected()))
	}
	return words.Count(b.affected(), "operation")
}

// extent is "3 operations", or "3 operations, 7 findings".
func (b *block) extent() string {
	if b.findings > len(b.operations.names) {
		return b.where() + ", " + words.Count(b.findings, "finding")
	}
	return b.where()
}

// summary is the block in one line, for the table of causes.
func (b *block) summary() string {
	s := b.first()
	line := b.where() + ": " + s.Message
	if others := len(b.operations.names) - 1; others == 0 {
		line = s.headline()
	} else if costlierFirst(b.impact, Crash) <= 0 && !b.serviceWide() {
		// Such rows all have much the same message, so the reader needs a place to tell them by.
		line = fmt.Sprintf("%s and %s %s", s.subject(), words.Count(others, "more operation"), s.Message)
	}
	var detail string
	switch {
	case b.flaw != "":
		detail = "sent: " + b.flaw
	case s.Member != "":
		detail = s.sharedCause()
	case s.Expected == "" && s.Actual != "", s.crashAnswer() != "":
		detail = clip(s.actual(), summaryDetailBytes)
	case s.Sent != "" && !strings.Contains(s.Message, s.Sent):
		detail = "sent: " + clip(s.Sent, summaryDetailBytes)
	}
	if more := len(b.causes) - 1; more > 0 {
		detail = strings.TrimPrefix(fmt.Sprintf("%s; and %d more like it", detail, more), "; ")
	}
	return aside(line, detail)
}

const summaryDetailBytes = 60

// groupFindings returns the blocks of a report, the costliest first and the known ones last.
func groupFindings(r *Report, since *comparison) []*block {
	judged := r.judgedOperations()
	blocks := judged.separateHabits(joinAcrossChecks(blocksByCheck(causesOf(r, since, judged), since, judged)))
	slices.SortStableFunc(blocks, func(a, b *block) int {
		return cmp.Or(
			trueFirst(a.outcome != Known, b.outcome != Known), costlierFirst(a.impact, b.impact), trueFirst(a.fresh, b.fresh),
			graverFirst(a.level, b.level), trueFirst(a.openWrite(), b.openWrite()), cmp.Compare(b.affected(), a.affected()), cmp.Compare(a.checks.names[0], b.checks.names[0]),
		)
	})
	return blocks
}

// causesOf returns the causes of a report, the commonest first.
func causesOf(r *Report, since *comparison, judged judgedCounts) []cause {
	type key struct {
		heading
		check, cause, answer string
	}
	var causes []cause
	places, isHabit := map[key]int{}, judged.habitsOf(r, since)
	for s := range r.sightings() {
		k := key{headingOf(s, since), s.result.Check, s.Cause, s.crashAnswer()}
		if s.Member != "" || isHabit(s) {
			k.cause = s.sharedCause()
		}
		// One open write must not be lost among many open reads.
		if k.impact == OpenDoor {
			k.answer = gist(s.Message)
		}
		if _, ok := places[k]; !ok {
			places[k], causes = len(causes), append(causes, nil)
		}
		causes[places[k]] = append(causes[places[k]], s)
	}
	slices.SortStableFunc(causes, func(a, b cause) int { return cmp.Compare(len(b), len(a)) })
	return causes
}

// crashAnswer is the gist of a crash's answer, where nothing special was sent. Only that tells such crashes apart.
func (s sighting) crashAnswer() string {
	if s.impact() != Crash || s.Sent != "" {
		return ""
	}
	// An error begins with its fixed words, and goes on to the values.
	const mostWords = 8
	start := strings.Fields(strings.ReplaceAll(s.Actual, `"`, " "))
	return gist(strings.Join(start[:min(len(start), mostWords)], " "))
}

func headingOf(s sighting, since *comparison) heading {
	return heading{s.Outcome, s.level(), s.impact(), since.isFresh(s), s.Added}
}

func blocksByCheck(causes []cause, since *comparison, judged judgedCounts) (blocks []*block) {
	type key struct {
		heading
		check, sent, operation string
	}
	byKey, texts := map[key][]*block{}, gists{}
	for _, c := range causes {
		k, gist := key{heading: headingOf(c[0], since), check: c[0].result.Check}, texts.of(c[0].Message)
		// All crashes have much the same message. One that several operations have goes by what was sent, any other by its operation.
		if k.impact == Crash && len(c) > 1 {
			k.sent = cmp.Or(texts.of(c[0].Sent), c[0].crashAnswer())
		} else if k.impact == Crash {
			k.operation = c[0].result.Operation
		}
		siblings := byKey[k]
		i := slices.IndexFunc(siblings, func(b *block) bool { return b.gist == gist })
		if i < 0 && len(siblings) < blocksPerCheck {
			siblings = append(siblings, &block{heading: k.heading, gist: gist, judged: judged[probed{check: k.check}]})
			byKey[k] = siblings
			blocks = append(blocks, siblings[len(siblings)-1])
		}
		if i < 0 {
			i = len(siblings) - 1
		}
		siblings[i].add(c)
	}
	return blocks
}

// joinAcrossChecks makes one block of those that show the same fault on the same operations, or each on most of its operations.
func joinAcrossChecks(blocks []*block) (joined []*block) {
	type key struct {
		heading
		family, gist, operations string
	}
	var keys []key
	alike := map[key][]*block{}
	for _, b := range blocks {
		k := key{b.heading, family(b.checks.names[0]), b.gist, strings.Join(slices.Sorted(slices.Values(b.operations.names)), "\n")}
		if b.serviceWide() && k.impact != Crash {
			k.operations = Service
		}
		// A crash may be a failure under one check, and a stack trace that another warns of.
		if k.impact == Crash {
			if k.family, k.gist, k.level = "", "", Fail; k.outcome == Warn {
				k.outcome = Fail
			}
		}
		if alike[k] == nil {
			keys = append(keys, k)
		}
		alike[k] = append(alike[k], b)
	}
	for _, k := range keys {
		// Two kinds of bad input that get through may be two slips. Three show that nothing is validated.
		if parts := alike[k]; len(parts) > 2 || len(parts) == 2 && (k.impact == Crash || k.impact == OpenDoor) {
			joined = append(joined, join(parts))
		} else {
			joined = append(joined, parts...)
		}
	}
	return joined
}

// join puts the first cause of each part ahead of all others, so that a short listing shows every check.
func join(parts []*block) *block {
	slices.SortStableFunc(parts, func(a, b *block) int { return graverFirst(a.level, b.level) })
	whole := &block{heading: parts[0].heading}
	for _, part := range parts {
		whole.add(part.causes[0])
		whole.judged = max(whole.judged, part.judged)
	}
	for _, part := range parts {
		for _, c := range part.causes[1:] {
			whole.add(c)
		}
	}
	return whole
}

func trueFirst(a, b bool) int {
	switch {
	case a == b:
		return 0
	case a:
		return -1
	}
	return 1
}

// nameSet keeps distinct names in the order in which they came.
type nameSet struct {
	names []string
	seen  map[string]bool
}

func (s *nameSet) add(name string) {
	if s.seen[name] {
		return
	}
	if s.seen == nil {
		s.seen = map[string]bool{}
	}
	s.seen[name] = true
	s.names = append(s.names, name)
}
