// Package page lays out the HTML report: one file that loads nothing, and
// that can be read with scripts switched off.
package page

import (
	"crypto/sha256"
	_ "embed"
	"encoding/base64"
	"html/template"
	"io"
	"strings"
)

var (
	//go:embed page.html
	layout string
	//go:embed page.css
	style string
	//go:embed page.js
	script string
)

// Page is everything that the report shows. Its strings are plain text.
type Page struct {
	Title string
	// Verdict is a word or two; Tone is the outcome whose colour it takes.
	Verdict, Tone, Reason string
	ExitCode              int
	// Lines are sentences on coverage, effort and change.
	Lines    []string
	Shares   []Share
	Settings []Fact
	// Compared is set if findings are marked as new or unchanged.
	Compared bool
	// Live is set if a service was contacted, so that rows have timings.
	Live     bool
	Families []string
	Rows     []Row
	Tables   []Table
	Blocks   []Block
	// Unlisted counts the findings that there was no room for.
	Unlisted                     int
	Leftovers, Remarks, Untested []Section
}

// Share is the number of cases with one outcome.
type Share struct {
	Outcome string
	Cases   int
}

// Fact is a labelled value.
type Fact struct{ Label, Value string }

// Row is an operation in the grid, with a cell for each family.
type Row struct {
	Name, Tags string
	// Unreached says why the operation was not reached, if it was not.
	Unreached             string
	Cells                 []Cell
	Requests, Median, Max string
	// Statuses counts the documented statuses that were seen, and StatusNote names them.
	Statuses, StatusNote string
}

// Cell is the gravest outcome among the cases of one family on one operation.
// The zero Cell stands for no case.
type Cell struct {
	Outcome  string
	Findings int
	// Note is the reason for a skip or an error.
	Note string
}

// Table lists blocks, a line for each.
type Table struct {
	Title string
	Rows  []TableRow
}

// TableRow leads to the block of that index. A Block of -1 stands for several.
type TableRow struct {
	Impact, Level, Checks, Text string
	Block                       int
}

// Block holds like causes. Check is the first of its Checks, and the one that Source and Doc are about.
type Block struct {
	Outcome, Impact, Checks, Check, Extent, Mark, Source, Doc string
	Causes                                                    []Cause
}

// Cause is one fault, with a finding for each operation that has it.
type Cause struct {
	Message, Sent, Extent string
	Findings              []Finding
}

// Finding is a fault on one operation.
type Finding struct {
	Operation, Family, Headline string
	Facts                       []Fact
	Curl, Request, Response     string
}

// Section is a titled list.
type Section struct {
	Title, Tone string
	Items       []Item
}

// Item is a point in a section.
type Item struct {
	Text  string
	Facts []Fact
}

// Write renders the page.
func Write(w io.Writer, p *Page) error {
	t, err := template.New("page").Funcs(template.FuncMap{"cells": cells}).Parse(unixLines(layout))
	if err != nil {
		return err
	}
	style, script := unixLines(style), unixLines(script)
	return t.Execute(w, struct {
		*Page
		Policy string
		Style  template.CSS
		Script template.JS
	}{
		Page:   p,
		Policy: "default-src 'none'; base-uri 'none'; form-action 'none'; style-src " + hash(style) + "; script-src " + hash(script),
		Style:  template.CSS(style),
		Script: template.JS(script),
	})
}

// unixLines undoes a checkout with CRLF, which a browser would undo too
// before it compares the hashes.
func unixLines(s string) string { return strings.ReplaceAll(s, "\r\n", "\n") }

func hash(source string) string {
	sum := sha256.Sum256([]byte(source))
	return "'sha256-" + base64.StdEncoding.EncodeToString(sum[:]) + "'"
}
