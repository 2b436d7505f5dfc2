//go:build unix

package main

import (
	"fmt"

	"github.com/apiconform/apiconform/fixtures/bookshop"
)

// fuzzing compares two lengths of it. What the run kept of each record or answer would show in the longer one.
func (b bench) fuzzing() []row {
	short, long := b.run(bookshop.Options{}, nil, "--fuzz", "6s"), b.run(bookshop.Options{}, nil, "--fuzz", "60s")
	ratio := long.PeakMB / short.PeakMB
	return []row{{
		"Peak memory under `--fuzz 60s`, against `--fuzz 6s`", "at most 1.2 ×",
		fmt.Sprintf("%.2f × (%.0f MB after %d requests, against %.0f MB after %d)", ratio, long.PeakMB, long.requests, short.PeakMB, short.requests), ratio <= 1.2,
	}}
}
