package generate_test

import (
	"bytes"
	"encoding/base64"
	"io"
	"mime"
	"mime/multipart"
	"strings"
	"testing"

	. "github.com/onsi/gomega"

	"github.com/apiconform/apiconform/internal/request/generate"
	"github.com/apiconform/apiconform/internal/request/wire"
	"github.com/apiconform/apiconform/internal/spec"
)

func unique(t *testing.T, op *spec.Operation, salt string) wire.Input {
	t.Helper()
	in, err := generate.New(1, token).Minimal(op, generate.Options{Unique: true, Salt: salt})
	if err != nil {
		t.Fatal(err)
	}
	return in
}

func requiring(name, described string) string {
	return "{type: object, required: [" + name + "], properties: {" + name + ": " + described + "}}"
}

func TestPartsAreFilesOfTheStatedType(t *testing.T) {
	const binary = "{type: string, format: binary}"
	for _, tt := range []struct{ name, schema, encoding, wantType, wantExtension, wantStart string }{
		{"f", binary, "application/pdf", "application/pdf", ".pdf", "%PDF-"},
		{"f", binary, "'image/webp, image/gif'", "image/gif", ".gif", "GIF8"},
		{"f", binary, "image/*", "image/png", ".png", "\x89PNG"},
		{"photo", binary, "application/octet-stream", "application/octet-stream", ".png", "\x89PNG"},
		{"f", "{type: string, format: binary, description: The rows as CSV.}", "", "text/csv", ".csv", "name,"},
		{"f", "{type: array, items: {contentMediaType: application/zip}}", "", "application/zip", ".zip", "PK"},
		{"f", "{type: string, contentMediaType: text/csv}", "", "text/csv", ".csv", "name,"},
		{"f", "{}", "image/jpeg", "image/jpeg", ".jpg", "\xff\xd8"},
		{"f", binary, "", "text/plain", ".txt", "test "},
		{"f", "{type: string}", "text/plain", "text/plain", "", "test"},
		{"f", "{}", "", "", "", "test"},
	} {
		t.Run(tt.schema+tt.encoding, func(t *testing.T) {
			g := NewWithT(t)
			op := operation(t, "requestBody: {content: {multipart/form-data: {schema: "+requiring(tt.name, tt.schema)+", encoding: {"+tt.name+": {contentType: "+tt.encoding+"}}}}}")
			message, err := wire.Encode(op, unique(t, op, ""))
			g.Expect(err).NotTo(HaveOccurred())
			_, parameters, _ := mime.ParseMediaType(message.Header.Get("Content-Type"))
			part, err := multipart.NewReader(bytes.NewReader(message.Body), parameters["boundary"]).NextPart()
			g.Expect(err).NotTo(HaveOccurred())
			g.Expect(part.Header.Get("Content-Type")).To(Equal(tt.wantType))
			g.Expect(io.ReadAll(part)).To(HavePrefix(tt.wantStart))
			if tt.wantExtension == "" {
				g.Expect(part.FileName()).To(BeEmpty())
			} else {
				g.Expect(part.FileName()).To(And(ContainSubstring(token), HaveSuffix(tt.wantExtension)))
			}
		})
	}
}

func TestFilesOutsideForms(t *testing.T) {
	g := NewWithT(t)
	g.Expect(unique(t, operation(t, bodyOf("application/pdf", "{type: string, format: binary}")), "").Body).To(HavePrefix("%PDF-"))
	body := unique(t, operation(t, jsonBody(requiring("scan", "{type: string, contentEncoding: base64, contentMediaType: image/gif}"))), "").Body
	g.Expect(base64.StdEncoding.DecodeString(body.(map[string]any)["scan"].(string))).To(HavePrefix("GIF8"))
}

func TestTextsWithASyntaxOfTheirOwn(t *testing.T) {
	const ssh, pgp, begin, plain = "ssh-ed25519 ", "-----BEGIN PGP PUBLIC KEY BLOCK", "-----BEGIN ", "test"
	for _, tt := range []struct{ summary, name, keywords, want string }{
		{"", "ssh_key", "", ssh},
		{"", "key", "description: An armored SSH key to add", ssh},
		{"Add a deploy key", "key", "", ssh},
		{"", "value", "example: ssh-rsa AAAAB3NzaC1yc2E", ssh},
		{"Create a GPG key", "armored_public_key", "", pgp},
		{"", "publicKey", "", begin + "PUBLIC KEY"},
		{"", "privateKeyPem", "", begin + "PRIVATE KEY"},
		{"", "certificate", "description: PEM encoded", begin + "CERTIFICATE-"},
		{"", "csr", "", begin + "CERTIFICATE REQUEST"},
		{"Add a timed task", "spec", "", "0 0 1 1 *"},
		{"", "when", "description: A cron expression", "0 0 1 1 *"},
		{"", "cronExpression", "", "0 0 0 1 1 ?"},
		{"", "region", "description: An IANA time zone", "UTC"},
		{"Add a setting", "key", "", plain},
		{"Add an SSH key", "key_name", "", plain},
		{"Add an SSH key", "api_key", "", plain},
		{"Enrol in a course", "certificate", "", plain},
		{"Add a product", "spec", "", plain},
	} {
		t.Run(tt.summary+" "+tt.name, func(t *testing.T) {
			g := NewWithT(t)
			op := operation(t, "summary: '"+tt.summary+"', "+jsonBody(requiring(tt.name, "{type: string, "+tt.keywords+"}")))
			first := unique(t, op, "one").Body.(map[string]any)[tt.name]
			g.Expect(first).To(HavePrefix(tt.want))
			if strings.HasPrefix(tt.want, begin) || tt.want == ssh {
				g.Expect(unique(t, op, "two").Body).NotTo(HaveKeyWithValue(tt.name, first))
			}
		})
	}
}
