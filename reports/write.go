package reports

import (
	"bufio"
	"fmt"
	"io"

	"github.com/apiconform/apiconform/internal/output/atomicfile"
)

// Format is a way to render a report.
type Format string

// The formats.
const (
	// Console is text for a terminal or a CI log.
	Console Format = "console"
	// JSON holds the whole report; Read loads it again.
	JSON Format = "json"
	// JUnit is XML for the test pages of CI systems.
	JUnit Format = "junit"
	// HTML is one page that needs no other file.
	HTML Format = "html"
	// Markdown is for a job summary or a pull request.
	Markdown Format = "markdown"
	// SARIF is version 2.1.0, and points at lines of the spec.
	SARIF Format = "sarif"
	// FindingsHAR is an HTTP archive of the exchanges behind the findings,
	// which are all that a report keeps. CreateHAR records a whole run.
	FindingsHAR Format = "har"
)

// Options adjust the formats that people read (Console, Markdown and HTML), and SARIF.
type Options struct {
	// Color lets the console use ANSI colours.
	Color bool
	// Verbose has the console leave nothing out, and every format keep apart
	// reasons for skipping that differ only in a name or a number.
	Verbose bool
	// Previous, if set, has findings shown as new, fixed or unchanged.
	Previous *Report
	// SARIFKnown keeps known findings in SARIF, as suppressed results. GitHub code scanning shows those as open alerts.
	SARIFKnown bool
}

const writeBufferBytes = 64 << 10

// Write renders r to w. It does not change r.
func Write(w io.Writer, f Format, r *Report, o Options) error {
	// The buffer keeps its first write error for Flush, so the renderers
	// need not check each write.
	buffer := bufio.NewWriterSize(w, writeBufferBytes)
	if err := render(buffer, f, r, o); err != nil {
		return err
	}
	return buffer.Flush()
}

// WriteFile renders r to the file at path, and makes its parent folders. The
// file is replaced in one step: a reader never sees a part of it.
func WriteFile(path string, f Format, r *Report, o Options) error {
	return atomicfile.Write(path, func(w io.Writer) error { return Write(w, f, r, o) })
}

func render(w *bufio.Writer, f Format, r *Report, o Options) error {
	switch f {
	case Console:
		writeConsole(w, r, o)
	case JUnit:
		writeJUnit(w, r)
	case Markdown:
		writeMarkdown(w, r, o)
	case JSON:
		return writeJSON(w, r)
	case HTML:
		return writeHTML(w, r, o)
	case SARIF:
		return writeSARIF(w, r, o)
	case FindingsHAR:
		return writeFindingsHAR(w, r)
	default:
		return fmt.Errorf("unknown report format %q; use console, json, junit, html, markdown, sarif or har", f)
	}
	return nil
}
