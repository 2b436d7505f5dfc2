package wire

import (
	"cmp"
	"path"
	"slices"
	"strings"

	"github.com/apiconform/apiconform/internal/request/sample"
	"github.com/apiconform/apiconform/internal/spec"
	"github.com/apiconform/apiconform/internal/spec/schema"
)

func isFile(s *schema.Schema) bool { return s != nil && s.Flat().Format == "binary" }

// IsFilePart reports a property of a multipart body that holds one file or several. OpenAPI 3.1 has no format
// for that: it gives the part a media type, in the schema or in the encoding, or leaves its type out.
func IsFilePart(m *spec.Media, name string, s *schema.Schema) bool {
	if s.Kind() == schema.Array {
		s = s.Item(0)
	}
	if isFile(s) || slices.ContainsFunc(s.Branches(), isFile) {
		return true
	}
	flat := s.Flat()
	if s.Kind() != "" && s.Kind() != schema.String || flat.Format != "" || len(flat.Enum)+len(s.Branches()) > 0 {
		return false
	}
	stated := essenceOf(firstListed(cmp.Or(m.Encoding[name].ContentType, flat.ContentMediaType)))
	if stated == "" {
		return s != nil && s.Kind() == "" && strings.Contains(strings.ToLower(name), "file")
	}
	return stated != "text/plain" && !isJSON(stated)
}

// FileType picks the type of a file from those that its encoding or else its schema lists, if it can one that
// package sample makes. It is "" where any bytes will do.
func FileType(documented string, s *schema.Schema) string {
	var types []string
	for listed := range strings.SplitSeq(documented+","+s.Flat().ContentMediaType+","+s.Item(0).Flat().ContentMediaType, ",") {
		if listed = withinRange(strings.TrimSpace(listed)); essenceOf(listed) != bytesType && strings.Contains(listed, "/") {
			types = append(types, listed)
		}
	}
	if len(types) == 0 {
		return ""
	}
	return types[max(slices.IndexFunc(types, sample.Makes), 0)]
}

// describeFile returns the type and the name that a file is sent under. given is the name of the user's own file, or "".
// The name holds the mark, so that no upload replaces another's file, and a list of files shows which is the run's.
func describeFile(content, given, mark, documented string, s *schema.Schema) (contentType, name string) {
	stated := FileType(documented, s)
	actual := cmp.Or(stated, sample.TypeOf(content))
	stem, extension := "upload", sample.Extension(actual)
	if given != "" {
		stem, _, _ = strings.Cut(given, ".")
		extension = given[len(stem):]
		actual = cmp.Or(sample.TypeByExtension(strings.TrimPrefix(path.Ext(given), ".")), actual)
	}
	if stated == "" && essenceOf(firstListed(documented)) == bytesType {
		actual = bytesType
	}
	return actual, strings.TrimSuffix(stem+"-"+mark, "-") + extension
}
