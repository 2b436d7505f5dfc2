package signing

import (
	"bytes"
	"encoding/json"
	"maps"
	"net/url"
	"slices"
	"strings"
)

// bodyFields returns nothing for what is neither a form nor a JSON object.
func bodyFields(contentType string, body []byte) url.Values {
	if strings.HasPrefix(strings.ToLower(contentType), "application/x-www-form-urlencoded") {
		return formFields(body)
	}
	return jsonFields(body)
}

// sorted writes fields as k1=v1&k2=v2, with the keys in ASCII order and the empty values left out.
func sorted(sets ...url.Values) string {
	fields := url.Values{}
	for _, set := range sets {
		for key, values := range set {
			fields[key] = append(fields[key], values...)
		}
	}
	var pairs []string
	for _, key := range slices.Sorted(maps.Keys(fields)) {
		for _, value := range fields[key] {
			if value != "" {
				pairs = append(pairs, key+"="+value)
			}
		}
	}
	return strings.Join(pairs, "&")
}

func formFields(body []byte) url.Values {
	fields, _ := url.ParseQuery(string(body)) // a malformed pair is left out, and the rest signed
	return fields
}

func jsonFields(body []byte) url.Values {
	var members map[string]json.RawMessage
	if json.Unmarshal(body, &members) != nil {
		return nil
	}
	fields := url.Values{}
	for key, raw := range members {
		fields.Set(key, jsonText(raw))
	}
	return fields
}

// jsonText takes valid JSON. Numbers stay as they were written.
func jsonText(raw json.RawMessage) string {
	if raw[0] == '{' {
		return "{}"
	}
	var text string
	if json.Unmarshal(raw, &text) == nil { // a string, or null
		return text
	}
	var compact bytes.Buffer
	_ = json.Compact(&compact, raw)
	return compact.String()
}
