//go:build unix

package main

import (
	"bytes"
	"fmt"
	"net/http"
	"net/http/httptest"
	"os"
	"path/filepath"
	"strings"
	"sync/atomic"
)

const (
	largeReads = 100
	largeBody  = 3 << 20
)

// largeList documents a list that has no pages.
const largeList = `  /list%d:
    get:
      parameters: [{name: verbose, in: query, schema: {type: boolean}}]
      responses:
        '400': {description: refused}
        '200':
          description: all rows
          content:
            application/json:
              schema:
                type: array
                items: {type: object, required: [id], properties: {id: {type: integer}, name: {type: string}, note: {type: string}}}
`

// largeAnswers measures a run on reads that each answer with one large list.
func (b bench) largeAnswers() []row {
	var rows bytes.Buffer
	for id := 1; rows.Len() < largeBody; id++ {
		fmt.Fprintf(&rows, `,{"id":%d,"name":"row %[1]d","note":"%s"}`, id, strings.Repeat("text ", 20))
	}
	spec, mux := "openapi: 3.0.3\ninfo: {title: Large answers, version: '1'}\npaths:\n", http.NewServeMux()
	var answers atomic.Int64
	for i := range largeReads {
		spec += fmt.Sprintf(largeList, i)
		mux.HandleFunc(fmt.Sprint("GET /list", i), func(w http.ResponseWriter, r *http.Request) {
			if verbose := r.URL.Query().Get("verbose"); verbose != "" && verbose != "true" && verbose != "false" {
				w.WriteHeader(http.StatusBadRequest)
				return
			}
			answers.Add(1)
			w.Header().Set("Content-Type", "application/json")
			// The first row makes each list its own. A client that has gone fails its own run.
			_, _ = fmt.Fprintf(w, `[{"id":0,"name":"list %d"}%s]`, i, rows.Bytes())
		})
	}
	server := httptest.NewServer(mux)
	defer server.Close()
	check(os.WriteFile(filepath.Join(b.folder, "large.yaml"), []byte(spec), 0o600))
	c := b.measure(b.binary, "run", "--base-url", server.URL, "--spec", "large.yaml", "--config", os.DevNull, "--json", "r.json")
	return []row{{
		fmt.Sprintf("Peak memory of a run on %d reads of 3 MB each", largeReads), "under 300 MB",
		fmt.Sprintf("%.0f MB (%d such answers in %.1f s)", c.PeakMB, answers.Load(), c.Seconds), c.PeakMB < 300,
	}}
}
