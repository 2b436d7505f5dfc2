package textfile_test

import (
	"bytes"
	"io/fs"
	"os"
	"path/filepath"
	"testing"
	"unicode/utf8"

	. "github.com/onsi/gomega"
	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/simplifiedchinese"
	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/encoding/unicode/utf32"

	"github.com/apiconform/apiconform/internal/source/textfile"
)

func TestEncodings(t *testing.T) {
	const mixed = "title: 用户管理 café 😀\nversion: 1\n"
	gbk, western := simplifiedchinese.GBK, charmap.Windows1252
	for name, c := range map[string]struct {
		encoding     encoding.Encoding
		text, notice string
	}{
		"UTF-8":                    {unicode.UTF8, mixed, ""},
		"UTF-8 with a mark":        {unicode.UTF8BOM, mixed, ""},
		"UTF-16LE with a mark":     {unicode.UTF16(unicode.LittleEndian, unicode.UseBOM), mixed, ""},
		"UTF-16BE with a mark":     {unicode.UTF16(unicode.BigEndian, unicode.UseBOM), mixed, ""},
		"UTF-16LE":                 {unicode.UTF16(unicode.LittleEndian, unicode.IgnoreBOM), mixed, ""},
		"UTF-16BE":                 {unicode.UTF16(unicode.BigEndian, unicode.IgnoreBOM), mixed, ""},
		"UTF-16, Chinese first":    {unicode.UTF16(unicode.LittleEndian, unicode.IgnoreBOM), "标题: 一二三\nid: 1\n", ""},
		"UTF-32LE with a mark":     {utf32.UTF32(utf32.LittleEndian, utf32.UseBOM), mixed, ""},
		"UTF-32BE with a mark":     {utf32.UTF32(utf32.BigEndian, utf32.UseBOM), mixed, ""},
		"UTF-32LE":                 {utf32.UTF32(utf32.LittleEndian, utf32.IgnoreBOM), mixed, ""},
		"UTF-32BE":                 {utf32.UTF32(utf32.BigEndian, utf32.IgnoreBOM), mixed, ""},
		"GBK":                      {gbk, "title: 用户管理API\n", "GBK"},
		"GBK, single characters":   {gbk, "enum: [男, 女]\n", "GBK"},
		"GBK, traditional":         {gbk, "title: 會員帳號管理與訂單\n", "GBK"},
		"French":                   {western, "title: Bibliothèque, créée à l’été – 5 €\n", "Windows-1252"},
		"German, valid as GBK":     {western, "title: Größe der Bücher\n", "Windows-1252"},
		"Portuguese, valid as GBK": {western, "title: informação, AÇÕES\n", "Windows-1252"},
	} {
		t.Run(name, func(t *testing.T) {
			g := NewWithT(t)
			data, err := c.encoding.NewEncoder().Bytes([]byte(c.text))
			g.Expect(err).NotTo(HaveOccurred())
			text, notice, err := textfile.Decode(data)
			g.Expect(string(text), err).To(Equal(c.text))
			if c.notice == "" {
				g.Expect(notice).To(BeEmpty())
			} else {
				g.Expect(notice).To(ContainSubstring(c.notice))
			}
		})
	}
}

func TestUntidyText(t *testing.T) {
	for data, want := range map[string]string{
		"":                   "",
		"a\r\nb\r\n":         "a\nb\n",
		"a\rb\r\rc\r":        "a\nb\n\nc\n",
		"a\r\r\nb":           "a\nb",
		"\uFEFF\uFEFFa":      "a",
		"a: 1\n\x1a":         "a: 1\n",
		"用户管理 and a caf\xe9": "用户管理 and a café",
	} {
		text, _, err := textfile.Decode([]byte(data))
		NewWithT(t).Expect(string(text), err).To(Equal(want), "%q", data)
	}
}

func TestBinaryIsRefused(t *testing.T) {
	for data, want := range map[string]string{
		"\x1f\x8b\x08\x00": "gzip",
		"PK\x03\x04":       "zip",
		"%PDF-1.7":         "PDF",
		"\x89PNG\r\n\x1a\n\x00\x00\x00\rIHDR\x00\x00\x01": "binary data",
		"\x01\x02\x03\x04\xfa":                            "binary data",
	} {
		_, _, err := textfile.Decode([]byte(data))
		NewWithT(t).Expect(err).To(And(MatchError(textfile.ErrBinary), MatchError(ContainSubstring(want))))
	}
}

func TestPlainUTF8IsNotCopied(t *testing.T) {
	data := []byte("title: 用户\n")
	text, _, err := textfile.Decode(data)
	NewWithT(t).Expect(&text[0], err).To(BeIdenticalTo(&data[0]))
}

func TestRead(t *testing.T) {
	g, dir := NewWithT(t), t.TempDir()
	path := filepath.Join(dir, "a.yaml")
	_, _, err := textfile.Read(path)
	g.Expect(err).To(And(MatchError(fs.ErrNotExist), MatchError(path+": file does not exist")))
	_, _, err = textfile.Read(dir)
	g.Expect(err).To(MatchError(ContainSubstring("is a directory")))

	g.Expect(os.WriteFile(path, []byte("caf\xe9\r\n"), 0o600)).To(Succeed())
	text, notice, err := textfile.Read(path)
	g.Expect(string(text), err).To(Equal("café\n"))
	g.Expect(notice).To(HavePrefix(path + ": "))
}

func FuzzDecode(f *testing.F) {
	for _, seed := range []string{"a: 1\r\n", "\xff\xfea\x00", "\x00\x00\x00a\x00\x00\x00b", "\xd3\xc3\xbb\xa7", "caf\xe9"} {
		f.Add([]byte(seed))
	}
	f.Fuzz(func(t *testing.T, data []byte) {
		before := bytes.Clone(data)
		text, _, _ := textfile.Decode(data)
		if !utf8.Valid(text) || bytes.ContainsAny(text, "\r\x00") || !bytes.Equal(data, before) {
			t.Fatalf("%q became %q", before, text)
		}
	})
}
