package schema

import (
	"cmp"
	"encoding/json"
	"math/big"
	"slices"
	"strconv"
	"strings"
)

// maxDigits bounds the digits and the exponent that take part in arithmetic.
// It is well past the range of a float64.
const maxDigits = 1000

// decimal is digits × 10^exponent, without leading or trailing zeros, so that
// equal numbers have equal decimals.
type decimal struct {
	negative bool
	digits   string
	exponent int64
}

func parseDecimal(n json.Number) decimal {
	text, negative := strings.CutPrefix(string(n), "-")
	var exponent int64
	if at := strings.IndexAny(text, "eE"); at >= 0 {
		// Out of range, ParseInt gives the nearest value, which serves.
		exponent, _ = strconv.ParseInt(text[at+1:], 10, 62)
		text = text[:at]
	}
	whole, fraction, _ := strings.Cut(text, ".")
	padded := strings.TrimLeft(whole+fraction, "0")
	digits := strings.TrimRight(padded, "0")
	if digits == "" {
		return decimal{}
	}
	return decimal{negative, digits, exponent + int64(len(padded)-len(digits)-len(fraction))}
}

// tame brings an absurd number within reach of arithmetic. It keeps its order
// against every number that a spec would state.
func tame(n json.Number) json.Number {
	if len(n) < maxDigits && !strings.ContainsAny(string(n), "eE") {
		return n
	}
	d := parseDecimal(n)
	if extra := len(d.digits) - maxDigits; extra > 0 {
		d.digits, d.exponent = d.digits[:maxDigits], d.exponent+int64(extra)
	}
	text := cmp.Or(d.digits, "0") + "e" + strconv.FormatInt(min(max(d.exponent, -2*maxDigits), maxDigits), 10)
	if d.negative {
		text = "-" + text
	}
	return json.Number(text)
}

// Rat returns the value of n, or nil when n is empty or no number. It is exact
// up to 1000 digits, and takes little time whatever n is.
func Rat(n json.Number) *big.Rat {
	if n == "" {
		return nil
	}
	r, _ := new(big.Rat).SetString(string(tame(n)))
	return r
}

// tamed returns v with only such numbers as the library can compute with. It copies v only if it has to.
func tamed(v any) any {
	if !hasWildNumber(v) {
		return v
	}
	return mapScalars(v, func(scalar any) any {
		n, ok := scalar.(json.Number)
		switch {
		case !ok:
			return scalar
		case Rat(n) == nil:
			return string(n)
		}
		return tame(n)
	})
}

func hasWildNumber(v any) bool {
	switch v := v.(type) {
	case json.Number:
		return tame(v) != v || !json.Valid([]byte(v))
	case []any:
		return slices.ContainsFunc(v, hasWildNumber)
	case map[string]any:
		for _, member := range v {
			if hasWildNumber(member) {
				return true
			}
		}
	}
	return false
}
