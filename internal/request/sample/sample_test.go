package sample_test

import (
	"archive/tar"
	"archive/zip"
	"compress/gzip"
	"crypto/tls"
	"crypto/x509"
	"encoding/csv"
	"encoding/pem"
	"encoding/xml"
	"fmt"
	"image"
	"io"
	"os/exec"
	"regexp"
	"strconv"
	"strings"
	"testing"
	"time"

	. "github.com/onsi/gomega"

	"github.com/apiconform/apiconform/internal/request/sample"
)

func file(g Gomega, extension, mark string) string {
	content, ok := sample.File(sample.TypeByExtension(extension), mark)
	g.Expect(ok).To(BeTrue(), extension)
	return content
}

func TestFilesShowTheirTypeAndDiffer(t *testing.T) {
	g := NewWithT(t)
	for extension := range strings.FieldsSeq("txt png jpg gif svg pdf csv xlsx docx zip tar.gz tar json xml yaml html ics wav mp3") {
		content := file(g, extension, "k3m9p")
		g.Expect(sample.Extension(sample.TypeOf(content))).To(Equal("." + extension))
		g.Expect(content).NotTo(Equal(file(g, extension, "k3m9q")), extension)
	}
	g.Expect(sample.Makes("application/ld+json; charset=utf-8")).To(BeTrue())
	g.Expect(sample.Makes("video/mp4")).To(BeFalse())
}

func TestFilesCanBeRead(t *testing.T) {
	g := NewWithT(t)
	open := func(extension string) *strings.Reader { return strings.NewReader(file(g, extension, "k3m9p")) }
	for _, extension := range []string{"png", "jpg", "gif"} {
		_, _, err := image.Decode(open(extension))
		g.Expect(err).NotTo(HaveOccurred(), extension)
	}
	g.Expect(csv.NewReader(open("csv")).ReadAll()).To(HaveLen(2))
	packed, err := gzip.NewReader(open("tgz"))
	g.Expect(err).NotTo(HaveOccurred())
	g.Expect(tar.NewReader(packed).Next()).To(HaveField("Name", "testk3m9p.txt"))
	for _, extension := range []string{"xlsx", "docx"} {
		archive, err := zip.NewReader(open(extension), open(extension).Size())
		g.Expect(err).NotTo(HaveOccurred())
		for _, part := range archive.File {
			reader, err := part.Open()
			g.Expect(err).NotTo(HaveOccurred())
			content, err := io.ReadAll(reader)
			g.Expect(err).NotTo(HaveOccurred())
			g.Expect(xml.Unmarshal(content, new(struct{}))).To(Succeed(), part.Name)
		}
	}
}

func TestPDFHasTheRightOffsets(t *testing.T) {
	g := NewWithT(t)
	pdf := file(g, "pdf", "k3m9p")
	at := func(digits string) string { n, _ := strconv.Atoi(digits); return pdf[n:] }
	offsets := regexp.MustCompile(`(\d{10}) 00000 n`).FindAllStringSubmatch(pdf, -1)
	g.Expect(offsets).To(HaveLen(5))
	for i, offset := range offsets {
		g.Expect(at(offset[1])).To(HavePrefix(fmt.Sprint(i+1, " 0 obj")))
	}
	g.Expect(at(regexp.MustCompile(`startxref\n(\d+)`).FindStringSubmatch(pdf)[1])).To(HavePrefix("xref\n"))
}

func identity(mark string) sample.Identity {
	return sample.Identity{Mark: mark, Host: "a.test", Email: "a@a.example", Since: time.Now().Add(-time.Hour)}
}

func TestKeysOfOneIdentityBelongTogether(t *testing.T) {
	g := NewWithT(t)
	made := func(text string, err error) []byte { g.Expect(err).NotTo(HaveOccurred()); return []byte(text) }
	der := func(text string, err error) []byte { block, _ := pem.Decode(made(text, err)); return block.Bytes }
	for _, rsa := range []bool{false, true} {
		id := identity("one")
		id.RSA = rsa
		pair, err := tls.X509KeyPair(made(id.Certificate()), made(id.PrivateKey()))
		g.Expect(err).NotTo(HaveOccurred())
		g.Expect(pair.Leaf.IsCA).To(BeFalse())
		g.Expect(der(id.PublicKey())).To(Equal(pair.Leaf.RawSubjectPublicKeyInfo))
		request, err := x509.ParseCertificateRequest(der(id.CertificateRequest()))
		g.Expect(err).NotTo(HaveOccurred())
		g.Expect(request.CheckSignature()).To(Succeed())
	}
	g.Expect(made(identity("one").PublicKey())).NotTo(Equal(made(identity("two").PublicKey())))
}

func TestTheUsualToolsTakeTheKeys(t *testing.T) {
	for want, tt := range map[string]struct {
		key  string
		tool []string
	}{
		"(ED25519)":             {identity("one").SSHKey(), []string{"ssh-keygen", "-lf", "-"}},
		"testone <a@a.example>": {identity("one").PGPKey(), []string{"gpg", "--homedir", t.TempDir(), "--no-autostart", "--batch", "--show-keys"}},
	} {
		t.Run(tt.tool[0], func(t *testing.T) {
			if _, err := exec.LookPath(tt.tool[0]); err != nil {
				t.Skip(err)
			}
			command := exec.CommandContext(t.Context(), tt.tool[0], tt.tool[1:]...)
			command.Stdin = strings.NewReader(tt.key)
			NewWithT(t).Expect(command.Output()).To(ContainSubstring(want))
		})
	}
}
