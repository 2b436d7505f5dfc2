package secret

import (
	"encoding/json"
	"slices"
	"strings"
)

// mostLearned bounds the time that a long list of tokens costs. The rest are still masked where they stand under their names.
const mostLearned = 500

// With returns a copy of the vault that hides the values under further names. It serves one exchange:
// what Learn then tells it stays out of the run's vault, which would otherwise grow with every answer.
func (v *Vault) With(names ...string) *Vault {
	own := NewVault(names...)
	if v != nil {
		own.names, own.headers, own.forms = append(own.names, v.names...), v.headers, slices.Clip(v.knownForms())
	}
	return own
}

// Learn records the secrets that names and shapes mark in a body, so that they are also masked where a finding quotes
// them. The name is that of what the body holds, such as "tokens", or empty. Use it on a vault from With.
func (v *Vault) Learn(name, body string) {
	s := scanner{vault: v, text: body}
	if start := len(body) - len(strings.TrimLeft(body, " \t\r\n")); v.secrecyOf(name) != harmless && start < len(body) {
		if body[start] == '[' || body[start] == '{' {
			s.collection(start, `"`, several)
		} else if text := strings.Trim(body, "\" \t\r\n"); looksRandom(text) {
			v.LearnValue(text)
		}
	}
	found := s.scan()
	for _, m := range found[:min(len(found), mostLearned)] {
		written, plain := body[m.start:m.end], ""
		v.LearnValue(written)
		if strings.Contains(written, `\`) && json.Unmarshal([]byte(`"`+written+`"`), &plain) == nil {
			v.LearnValue(plain)
		}
	}
}

// LearnValue is Learn for one secret.
func (v *Vault) LearnValue(value string) {
	if len(value) >= shortest && !isCommon(value) {
		v.forms = append(v.forms, form{text: value, certainty: configured, random: looksRandom(value)})
	}
}
