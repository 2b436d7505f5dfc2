package reports

import (
	"fmt"
	"slices"
	"strings"

	"github.com/apiconform/apiconform/internal/words"
)

// causeTable is the list of blocks that opens the findings.
type causeTable struct {
	title string
	rows  []causeRow
}

// causeRow stands for a block. Where block is nil, it counts blocks that there is no room for.
type causeRow struct {
	block                       *block
	impact, level, checks, text string
}

const findingsTitle = "Findings"

// causeTables list what counts against the service, and what the baseline has just taken in, each in at most so many rows.
// A single block needs no table, unless it has to be said that it was accepted.
func (v *overview) causeTables(mostRows int) (tables []causeTable) {
	open := slices.DeleteFunc(slices.Clone(v.blocks), func(b *block) bool { return b.outcome == Known })
	added := slices.DeleteFunc(slices.Clone(v.blocks), func(b *block) bool { return !b.added })
	if len(open) > 1 {
		tables = append(tables, causeTable{tableTitle(findingsTitle, open), v.causeRows(open, mostRows)})
	}
	if len(added) > 0 {
		tables = append(tables, causeTable{tableTitle("Accepted into the baseline", added), v.causeRows(added, mostRows)})
	}
	return tables
}

func tableTitle(what string, blocks []*block) string {
	if len(blocks) == 1 {
		return what + ": 1 cause"
	}
	return fmt.Sprintf("%s: %d causes, the costliest first", what, len(blocks))
}

// leastRows are kept for each impact, so that many crashes cannot hide all else.
const leastRows = 5

// causeRows gives the rows beyond those to the costliest impacts.
func (v *overview) causeRows(blocks []*block, most int) (rows []causeRow) {
	groups, spare := make([][]*block, len(impacts)), most
	for _, b := range blocks {
		i := slices.Index(impacts, b.impact)
		if groups[i] = append(groups[i], b); len(groups[i]) <= leastRows {
			spare--
		}
	}
	for i, group := range groups {
		extra := min(max(len(group)-leastRows, 0), spare)
		shown := min(len(group), leastRows) + extra
		spare -= extra
		// A row that counts one block saves nothing.
		if shown == len(group)-1 {
			shown++
		}
		for _, b := range group[:shown] {
			rows = append(rows, causeRow{b, impacts[i].label(), string(b.level), b.checkLabel(), aside(b.summary(), v.since.mark(b))})
		}
		if shown < len(group) {
			rows = append(rows, restRow(group[shown:]))
		}
	}
	return rows
}

func restRow(blocks []*block) causeRow {
	var checks nameSet
	level := Warn
	for _, b := range blocks {
		checks.add(b.checks.names[0])
		if b.level == Fail {
			level = Fail
		}
	}
	const mostNamed = 4
	text := fmt.Sprintf("and %s, under %s", words.Count(len(blocks), "more cause"), firstFew(checks.names, mostNamed))
	return causeRow{impact: blocks[0].impact.label(), level: string(level), text: text}
}

// checkLabel is "auth/missing", or "auth/missing +2".
func (b *block) checkLabel() string {
	if others := len(b.checks.names) - 1; others > 0 {
		return fmt.Sprintf("%s +%d", b.checks.names[0], others)
	}
	return b.checks.names[0]
}

// checkList names the checks for a heading.
func (b *block) checkList() string {
	const mostNamed = 6
	return firstFew(b.checks.names, mostNamed)
}

// label is "open door".
func (i Impact) label() string { return strings.ReplaceAll(string(i), "-", " ") }

// storedCause is a block as the JSON report gives it.
type storedCause struct {
	Impact      Impact   `json:"impact"`
	Outcome     Outcome  `json:"outcome"`
	Summary     string   `json:"summary"`
	Checks      []string `json:"checks"`
	Findings    int      `json:"findings"`
	ServiceWide bool     `json:"serviceWide,omitempty"`
	Operations  []string `json:"operations"`
}

func storedCauses(r *Report) (causes []storedCause) {
	for _, b := range groupFindings(r, nil) {
		causes = append(causes, storedCause{b.impact, b.outcome, b.summary(), b.checks.names, b.findings, b.serviceWide(), b.operations.names})
	}
	return causes
}
