package gzip_test

import (
	"compress/gzip"
	"fmt"
	"io"
	"net/http"
	"strings"
	"sync/atomic"
	"testing"

	"github.com/apiconform/apiconform/internal/dev/testrun"
)

const notesSpec = `
openapi: 3.0.3
info: {title: Notes, version: "1"}
paths:
  /notes:
    get:
      parameters: [{name: year, in: query, schema: {type: integer}}]
      responses: {200: {description: ok}}
`

// answer is what the service is about to send.
type answer struct {
	offered            string
	serial             int64
	status             int
	body               string
	labelled, squeezed bool
}

func notes(edit func(*answer)) http.HandlerFunc {
	var serial atomic.Int64
	return func(w http.ResponseWriter, r *http.Request) {
		a := answer{offered: r.Header.Get("Accept-Encoding"), serial: serial.Add(1), status: http.StatusOK, body: `{"notes":["a"]}`}
		a.labelled, a.squeezed = a.offered == "gzip", a.offered == "gzip"
		if strings.Trim(r.URL.Query().Get("year"), "0123456789") != "" {
			a.status = http.StatusBadRequest
		}
		edit(&a)
		w.Header().Set("Vary", "Accept-Encoding")
		if a.labelled {
			w.Header().Set("Content-Encoding", "gzip")
		}
		w.WriteHeader(a.status)
		var out io.Writer = w
		if a.squeezed {
			packer := gzip.NewWriter(w)
			defer packer.Close()
			out = packer
		}
		fmt.Fprint(out, a.body)
	}
}

func TestIntact(t *testing.T) {
	t.Parallel()
	onGzip := func(status int) func(*answer) {
		return func(a *answer) {
			if a.labelled {
				a.status = status
			}
		}
	}
	for name, tc := range map[string]struct {
		edit   func(*answer)
		faulty bool
	}{
		"gzip crashes":             {onGzip(http.StatusInternalServerError), true},
		"gzip is refused":          {onGzip(http.StatusNotAcceptable), true},
		"errors are only labelled": {func(a *answer) { a.squeezed = a.squeezed && a.status == http.StatusOK }, true},
		"other rows beside a serial": {func(a *answer) {
			a.body = fmt.Sprintf(`{"serial":%d,"notes":[%t]}`, a.serial, a.labelled)
		}, true},
		"a serial":             {edit: func(a *answer) { a.body = fmt.Sprintf(`{"serial":%d,"notes":["a"]}`, a.serial) }},
		"replicas take turns":  {edit: func(a *answer) { a.body = fmt.Sprintf(`{"host":%d}`, a.serial%2) }},
		"the header is echoed": {edit: func(a *answer) { a.body = fmt.Sprintf(`{"offered":[%q]}`, a.offered) }},
		"the content is gzip":  {edit: func(a *answer) { a.labelled, a.squeezed = false, true }},
	} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			r := testrun.Against(t, notes(tc.edit), "", testrun.Spec(t, notesSpec), testrun.Checks("gzip"))
			if tc.faulty {
				r.Want(t, "fail gzip/intact")
			} else {
				r.Want(t)
			}
		})
	}
}
