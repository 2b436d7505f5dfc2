package client

import (
	"fmt"
	"strconv"
	"strings"
	"time"
)

// ParseSize reads a size such as "16MB", "1.5 GiB" or "4096". A KB has 1024 bytes.
func ParseSize(text string) (int64, error) {
	number, unit := splitNumber(text)
	shift, known := map[string]int{
		"": 0, "b": 0, "k": 10, "kb": 10, "kib": 10, "m": 20, "mb": 20, "mib": 20, "g": 30, "gb": 30, "gib": 30,
	}[unit]
	size := number * float64(int64(1)<<shift)
	if !known || size < 1 || size > 1<<50 {
		return 0, fmt.Errorf("%q is no size: write it like 512KB, 16MB or 1GB", text)
	}
	return int64(size), nil
}

func formatSize(size int64) string {
	for i, unit := range []string{"GB", "MB", "KB"} {
		if one := int64(1) << (30 - 10*i); size >= one && size%one == 0 {
			return fmt.Sprintf("%d %s", size/one, unit)
		}
	}
	return fmt.Sprintf("%d bytes", size)
}

// parseRate reads "100/m" or "5/10s" as requests a second.
func parseRate(text string) (float64, error) {
	count, rest := splitNumber(text)
	per, divided := strings.CutPrefix(rest, "/")
	period, named := map[string]time.Duration{
		"s": time.Second, "sec": time.Second, "second": time.Second,
		"m": time.Minute, "min": time.Minute, "minute": time.Minute, "h": time.Hour, "hour": time.Hour,
	}[strings.TrimSpace(per)]
	if !named {
		period, _ = time.ParseDuration(strings.TrimSpace(per)) // zero if it is none
	}
	const oneADay = 1.0 / (24 * 60 * 60)
	if !divided || period <= 0 || count/period.Seconds() < oneADay {
		return 0, fmt.Errorf("--rate-limit is %q: write it like 5/s, 100/m or 1000/h", text)
	}
	return min(count/period.Seconds(), 1e9), nil
}

// splitNumber parts a leading decimal number, zero if there is none, from the rest in lower case.
func splitNumber(text string) (number float64, rest string) {
	text = strings.TrimSpace(text)
	rest = strings.TrimLeft(text, "0123456789.")
	number, _ = strconv.ParseFloat(text[:len(text)-len(rest)], 64)
	return number, strings.ToLower(strings.TrimSpace(rest))
}
