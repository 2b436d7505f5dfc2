package generate

import (
	"cmp"
	"encoding/base64"
	"strings"

	"github.com/apiconform/apiconform/internal/request/sample"
	"github.com/apiconform/apiconform/internal/request/wire"
	"github.com/apiconform/apiconform/internal/words"
)

// fileKinds have the words for a kind of file that are not its extension.
var fileKinds = []struct {
	extension string
	words     words.Set
}{
	{"png", words.NewSet("image images photo photos picture pictures avatar logo icon thumbnail cover 图片 头像")},
	{"xlsx", words.NewSet("excel spreadsheet")},
	{"tgz", words.NewSet("tarball")},
	{"zip", words.NewSet("archive 压缩包")},
	{"wav", words.NewSet("audio 音频")},
}

// file returns a file of the type that is documented or hinted at, and else a line of text.
func (b *builder) file(p place, mark string) string {
	mediaType := wire.FileType(p.mediaType, p.Schema)
	if mediaType == "" {
		mediaType = cmp.Or(typeByWords(p.Name), typeByWords(p.Schema.Flat().Description), typeByWords(b.op.Summary+" "+b.op.Path[strings.LastIndex(b.op.Path, "/")+1:]))
	}
	if content, ok := sample.File(mediaType, mark); ok && p.textual() && p.syntax != wire.XML {
		return content
	}
	return "test " + mark
}

// encodedFile returns a file in base64, where the schema or the name says of which type.
func encodedFile(p place, mark string) []string {
	content, ok := sample.File(cmp.Or(wire.FileType("", p.Schema), typeByWords(p.Name)), mark)
	if !ok {
		return nil
	}
	return []string{base64.StdEncoding.EncodeToString([]byte(content))}
}

// typeByWords prefers an extension to a word for a whole kind: "an image, as JPEG".
func typeByWords(text string) string {
	for _, word := range nameOf(text) {
		if named := sample.TypeByExtension(word); sample.Makes(named) {
			return named
		}
	}
	for _, kind := range fileKinds {
		if kind.words.In(text) {
			return sample.TypeByExtension(kind.extension)
		}
	}
	return ""
}
