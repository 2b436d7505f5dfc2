package config

import (
	"os"
	"path/filepath"
	"strings"

	"github.com/apiconform/apiconform/internal/source"
)

const formatVersion = 1

// Load reads the file at path. Keys that are flags go to the fields of the
// struct flags that have them as yaml tags; its other fields keep their values,
// and all of them do on an error. The error has a line for each mistake, and
// is fs.ErrNotExist for a missing file.
func Load[T any](path string, flags *T) (*File, error) {
	parsed, err := source.Read(path)
	if err != nil {
		return nil, err
	}
	return read(parsed, flags, os.LookupEnv)
}

func read[T any](parsed *source.File, flags *T, lookupEnv func(string) (string, bool)) (*File, error) {
	if !parsed.Supports(formatVersion) {
		return nil, parsed.Err()
	}
	file := &File{Path: parsed.Name, Version: formatVersion}
	file.Expanded = parsed.Expand(lookupEnv)
	for _, section := range []*source.Node{parsed.Root, parsed.Root.Get("credentials"), parsed.Root.Get("second-identity")} {
		flattenHeaders(parsed, section.Get("header"))
	}
	filled := *flags
	source.Decode(parsed, &filled, file)
	validator{parsed}.validate(file)
	file.readUploads(parsed, parsed.Root.Get("files"))
	for e := range parsed.Root.Get("operations").Members {
		file.readUploads(parsed, e.Get("files"))
	}
	if err := parsed.Err(); err != nil {
		return nil, err
	}
	for e := range parsed.Members(parsed.Root.Get("operations"), "operations") {
		file.Operations[e.Key].Line = int(e.Line)
	}
	if file.Signing != nil {
		file.Signing.Key = file.Resolve(file.Signing.Key)
	}
	file.Notices = parsed.Notices
	*flags = filled
	return file, nil
}

// flattenHeaders turns a map of headers into a list of "Name: value". So it
// does for `- Name: value`, which YAML reads as a map when it is not quoted.
func flattenHeaders(parsed *source.File, n *source.Node) {
	if n.IsBlank() {
		return
	}
	var lines []source.Node
	for item := range n.Items {
		if item.Kind != source.Object {
			lines = append(lines, *item)
		}
		for e := range item.Members {
			value, _ := parsed.Text(e, "the header "+e.Key)
			lines = append(lines, source.Node{Kind: source.String, Line: e.Line, Text: e.Key + ": " + value})
		}
	}
	*n = source.Node{Key: n.Key, Kind: source.Array, Line: n.Line, Children: lines}
}

// Resolve makes a path that the file gives usable from the working directory:
// it is relative to the file, or with "~/" to the home directory. URLs, "-"
// and "" stay as they are, as does everything if f is nil.
func (f *File) Resolve(path string) string {
	if f == nil || path == "" || path == "-" || strings.Contains(path, "://") || filepath.IsAbs(path) {
		return path
	}
	if rest, ok := strings.CutPrefix(path, "~/"); ok {
		if home, err := os.UserHomeDir(); err == nil {
			return filepath.Join(home, rest)
		}
	}
	resolved := filepath.Join(filepath.Dir(f.Path), path)
	// A bare word could be taken for a built-in profile, so it keeps a "./".
	if resolved != path && !strings.ContainsAny(resolved, `./\`) {
		return "." + string(filepath.Separator) + resolved
	}
	return resolved
}
