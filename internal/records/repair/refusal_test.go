package repair

import (
	"testing"

	. "github.com/onsi/gomega"

	"github.com/apiconform/apiconform/internal/request/generate"
	"github.com/apiconform/apiconform/internal/spec/schema"
)

func TestComplaintsBlameTheirInputs(t *testing.T) {
	input := func(description string, value any, path ...string) Input {
		return Input{generate.Slot{Name: path[len(path)-1], Path: path, Schema: &schema.Schema{Description: description}}, value, value != nil}
	}
	inputs := []Input{
		input("", nil, "type"), input("", nil, "contentType"), input("", nil, "message"), input("收货地址", nil, "addr"),
		input("", "k4xq7mz1", "pace"), input("", nil, "city"), input("", nil, "billing", "city"), input("", nil, "alg"),
	}
	for body, want := range map[string][]string{
		`{"detail": [{"loc": ["body", "billing", "city"], "msg": "Field required", "input": {"pace": 1}}]}`: {"billing.city"},
		`{"errors": [{"source": {"pointer": "/data/attributes/pace"}, "detail": "is odd"}]}`:                {"pace"},
		`{"errors": {"ContentType": ["is blank"]}, "traceId": "type"}`:                                      {"contentType"},
		`{"message": "Invalid content type", "path": "/city"}`:                                              {"contentType"},
		`{"message": "ContentTypeIsRequired"}`:                                                              {"contentType"},
		`{"code": 7, "msg": "Pace值不能为空"}`:                                                                   {"pace"},
		`{"msg": "地址不能为空"}`:                                                                                 {"addr"},
		`{"error": "cannot parse \"k4xq7mz1\""}`:                                                            {"pace"},
		`{"error": "unsupported algorithm"}`:                                                                {"alg"},
		`{"message": "something went wrong", "url": "https://a.test/city"}`:                                 nil,
	} {
		value, err := schema.Decode([]byte(body))
		g := NewWithT(t)
		g.Expect(err).NotTo(HaveOccurred())
		var blamed []string
		for _, c := range collect(nil, value, nil) {
			for _, in := range c.blamed(inputs) {
				blamed = append(blamed, in.Dotted())
			}
		}
		g.Expect(blamed).To(Equal(want), body)
	}
}

func TestValuesAreReadFromProse(t *testing.T) {
	for text, want := range map[string][]string{
		"Supports `RS256` and `ES256`.":                {"RS256", "ES256"},
		"Visibility: open, limited, or closed":         {"open", "limited", "closed"},
		"must be one of [north south]":                 {"north", "south"},
		"expected low|high":                            {"low", "high"},
		"状态（0正常 1停用）":                                  {"0", "1"},
		"类型只能是car或bike":                                {"car", "bike"},
		"When omitted, the user's name must be a word": nil,
	} {
		values := quotedIn(text)
		NewWithT(t).Expect(values[:min(len(values), max(len(want), 1))]).To(ConsistOf(want), text)
	}
	NewWithT(t).Expect(layoutIn("格式应为yyyy-MM-dd HH:mm:ss")).To(Equal("2006-01-02 15:04:05"))
}
