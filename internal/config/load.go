package config

import (
	"os"
	"path/filepath"
	"strings"

	"github.com/apiconform/apiconform/internal/source/yamlfile"
)

const formatVersion = 1

// Load reads the file at path. Keys that are flags go to the fields of the
// struct flags that have them as yaml tags; its other fields keep their values,
// and all of them do on an error. The error has a line for each mistake, and
// is fs.ErrNotExist for a missing file.
func Load[T any](path string, flags *T) (*File, error) {
	source, err := yamlfile.Read(path)
	if err != nil {
		return nil, err
	}
	return read(source, flags, os.LookupEnv)
}

func read[T any](source *yamlfile.File, flags *T, lookupEnv func(string) (string, bool)) (*File, error) {
	if !source.Supports(formatVersion) {
		return nil, source.Err()
	}
	file := &File{Path: source.Name, Version: formatVersion}
	file.Expanded = source.Expand(lookupEnv)
	for _, section := range []*yamlfile.Node{source.Root, source.Root.Get("credentials"), source.Root.Get("second-identity")} {
		flattenHeaders(source, section.Get("header"))
	}
	filled := *flags
	yamlfile.Decode(source, &filled, file)
	validator{source}.validate(file)
	if err := source.Err(); err != nil {
		return nil, err
	}
	for _, e := range source.Entries(source.Root.Get("operations"), "operations") {
		file.Operations[e.Key].Line = e.Line
	}
	if file.Signing != nil {
		file.Signing.Key = file.Resolve(file.Signing.Key)
	}
	file.Notices = source.Notices
	*flags = filled
	return file, nil
}

// flattenHeaders turns a map of headers into a list of "Name: value". So it
// does for `- Name: value`, which YAML reads as a map when it is not quoted.
func flattenHeaders(source *yamlfile.File, n *yamlfile.Node) {
	if n.IsBlank() {
		return
	}
	var lines []*yamlfile.Node
	written := *n
	for _, item := range written.AsList() {
		if item.Kind != yamlfile.Map {
			lines = append(lines, item)
		}
		for _, e := range item.Entries {
			value, _ := source.Text(e.Value, "the header "+e.Key)
			lines = append(lines, &yamlfile.Node{Kind: yamlfile.Scalar, Line: e.Line, Text: e.Key + ": " + value})
		}
	}
	*n = yamlfile.Node{Kind: yamlfile.List, Line: n.Line, Items: lines}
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
