//go:build unix

package main

import (
	"fmt"
	"path/filepath"
	"slices"
	"strings"
	"time"

	"github.com/apiconform/apiconform/reports"
)

// The stored files are those of a large service: 50 checks on each operation.
const storedChecks = 50

// storedRun makes up the report of a run. Each operation has so many findings, in its first cases, each with a cause of its own.
func storedRun(night, operations, findings int, body string) *reports.Report {
	r := &reports.Report{Version: reports.Version, Run: reports.Run{
		Command: "run", ID: fmt.Sprint("night", night), Spec: "openapi.yaml", Profile: "http", FailOn: reports.Fail,
		Started: time.Date(2026, 1, 1+night, 0, 0, 0, 0, time.UTC),
	}}
	for i := range operations {
		path := fmt.Sprintf("/v1/organisations/{orgId}/things%d", i)
		r.Operations = append(r.Operations, reports.Operation{Name: "POST " + path, Index: i, Reached: true, Requests: 40})
		for j := range storedChecks {
			check := fmt.Sprintf("family%d/check-%d", j/5, j%5)
			res := reports.Result{
				ID: reports.CaseID(check, "POST "+path), Check: check, Operation: "POST " + path, Outcome: reports.Pass,
				Source: "RFC 9110, 15.5.1", Spec: reports.Position{File: "openapi.yaml", Line: 40 * i},
			}
			if j < findings {
				res.Findings = []reports.Finding{storedFinding(path, fmt.Sprint("body.member", i), body)}
				res.Settle()
			} else if j%2 == 0 {
				res.Outcome, res.Message, res.Remedy = reports.Skip, "no answer allowed a made-up origin", "--origin, with the origin of a page that calls the service"
			}
			r.Results = append(r.Results, res)
		}
	}
	return r
}

func storedFinding(path, input, body string) reports.Finding {
	url, headers := "http://127.0.0.1:8080"+path, []reports.Header{{Name: "Content-Type", Value: "application/json"}}
	return reports.Finding{
		Outcome: reports.Warn, Cause: "accepted: " + input + " null type", Message: "answered 201 to a request that it should refuse",
		Sent: input + " is null", Expected: "400 or 422", Curl: "curl -i -X POST -H 'Content-Type: application/json' --data-raw '{}' " + url,
		Exchange: &reports.Exchange{Method: "POST", URL: url, RequestHeaders: headers, RequestBody: "{}", Status: 201, ResponseHeaders: headers, ResponseBody: body},
	}
}

func (b bench) store(name string, r *reports.Report) string {
	check(reports.WriteFile(filepath.Join(b.folder, name), reports.JSON, r, reports.Options{}))
	return name
}

func (b bench) peakOf(measure string, args ...string) row {
	c := b.measure(b.binary, append([]string{"report"}, args...)...)
	return row{measure, "under 300 MB", fmt.Sprintf("%.0f MB, in %.1f s", c.PeakMB, c.Seconds), c.PeakMB < 300}
}

// stored measures `report` on large files. Each is taken once, since their memory varies little.
func (b bench) stored() []row {
	nights := make([]string, 100)
	for i := range nights {
		nights[i] = b.store(fmt.Sprintf("night%d.json", i), storedRun(i, 250, 5, strings.Repeat("x", 2000)))
	}
	b.store("faulty.json", storedRun(0, 2000, 25, "{}"))
	formats := []string{"--junit", "r.xml", "--json", "r.json", "--html", "r.html", "--markdown", "r.md", "--sarif", "r.sarif"}
	return []row{
		b.peakOf("Peak memory to merge 100 reports of 12,500 cases, with `--previous`", slices.Concat(nights, formats, []string{"--previous", nights[0]})...),
		b.peakOf("Peak memory to write a baseline of 50,000 entries, from 100,000 cases", "faulty.json", "--baseline", "baseline.yaml", "--update-baseline"),
		b.peakOf("Peak memory to apply it", "faulty.json", "--baseline", "baseline.yaml"),
		b.peakOf("Peak memory to update it", "faulty.json", "--baseline", "baseline.yaml", "--update-baseline"),
	}
}
