// Package yamlfile reads the YAML and JSON files that users write by hand.
// It keeps the line of everything, and collects all mistakes before it gives up.
package yamlfile

import (
	"cmp"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"slices"
	"strings"

	"github.com/apiconform/apiconform/internal/source/suggest"
	"github.com/apiconform/apiconform/internal/source/textfile"
)

const (
	maxBytes = 4 << 20
	maxDepth = 100
	// maxListed is how many choices a message spells out.
	maxListed = 16
)

// File is a parsed file, and the mistakes found in it so far.
type File struct {
	Name string
	// Root is a map, which is empty if the file is.
	Root *Node
	// Notices say what was assumed in reading it.
	Notices []string

	mistakes []mistake
}

type mistake struct {
	line    int
	message string
}

// Read parses the file at path. The error of a missing file is fs.ErrNotExist.
func Read(path string) (*File, error) {
	data, err := readStart(path)
	if pathErr, ok := errors.AsType[*fs.PathError](err); ok {
		err = pathErr.Err
	}
	if err != nil {
		return nil, fmt.Errorf("cannot read %s: %w", path, err)
	}
	return Parse(path, data)
}

func readStart(path string) ([]byte, error) {
	file, err := os.Open(path)
	if err != nil {
		return nil, err
	}
	defer file.Close()
	return io.ReadAll(io.LimitReader(file, maxBytes+1))
}

// Parse fails only if data has no usable structure. Lesser mistakes, such as
// a repeated key, are left for Err.
func Parse(name string, data []byte) (*File, error) {
	if len(data) > maxBytes {
		return nil, fmt.Errorf("%s: the file is larger than %d MB; is it the right one?", name, maxBytes>>20)
	}
	text, notice, err := textfile.Decode(data)
	if err != nil {
		return nil, fmt.Errorf("%s: %w", name, err)
	}
	f := &File{Name: name}
	if notice != "" {
		f.Notices = append(f.Notices, name+": "+notice)
	}
	if json.Valid(text) {
		f.Root = f.parseJSON(text)
	} else {
		f.Root = f.parseYAML(text)
	}
	if !f.usable() {
		return nil, f.Err()
	}
	return f, nil
}

func (f *File) usable() bool {
	switch {
	case f.Root == nil:
	case f.Root.Kind == Null:
		f.Root = NewMap()
		return true
	case f.Root.Kind != Map:
		f.Errorf(f.Root.Line, `the file must consist of "key: value" lines, with a space after the colon`)
	case f.Root.Get("openapi") != nil || f.Root.Get("swagger") != nil:
		f.Errorf(f.Root.Line, "this is an OpenAPI document; give it with --spec")
	default:
		return true
	}
	return false
}

// Supports reports whether the file's `version`, 1 by default, is at most
// newest. The rest of a newer file should go unread: its keys would only
// bury the one message that helps.
func (f *File) Supports(newest int) bool {
	n := f.Root.Get("version")
	if n.IsNull() {
		return true
	}
	version, ok := f.Int(n, "version")
	switch {
	case ok && version > int64(newest):
		f.Errorf(n.Line, "version %s is newer than this apiconform, which reads version %d; upgrade apiconform", n.Describe(), newest)
		return false
	case ok && version < 1:
		f.Errorf(n.Line, "there is no version %s; write version: %d", n.Describe(), newest)
	}
	return true
}

// Errorf records a mistake. Line 0 means the file as a whole.
func (f *File) Errorf(line int, format string, args ...any) {
	f.mistakes = append(f.mistakes, mistake{line, fmt.Sprintf(format, args...)})
}

// Noticef records something that is no mistake, but may surprise.
func (f *File) Noticef(line int, format string, args ...any) {
	f.Notices = append(f.Notices, f.locate(line)+fmt.Sprintf(format, args...))
}

// Unknown records that the entry's key is no `what` ("key", "check").
func (f *File) Unknown(e Entry, what string, known []string) {
	f.Errorf(e.Line, "unknown %s %q%s", what, e.Key, Alternatives(e.Key, known))
}

// Alternatives ends a message about a wrong word with the closest choice or, if they are few, with all.
func Alternatives(word string, choices []string) string {
	if hint := suggest.Hint(word, choices); hint != "" || len(choices) == 0 || len(choices) > maxListed {
		return hint
	}
	return "; use " + Either(choices)
}

// Either joins words as "a, b or c".
func Either(words []string) string {
	if len(words) < 2 {
		return strings.Join(words, "")
	}
	last := len(words) - 1
	return strings.Join(words[:last], ", ") + " or " + words[last]
}

// Err returns the mistakes, one a line and in the order of the file, or nil.
func (f *File) Err() error {
	slices.SortStableFunc(f.mistakes, func(a, b mistake) int { return cmp.Compare(a.line, b.line) })
	var errs []error
	seen := map[mistake]bool{} // An alias repeats the mistakes of its anchor.
	for _, m := range f.mistakes {
		if !seen[m] {
			seen[m] = true
			errs = append(errs, errors.New(f.locate(m.line)+m.message))
		}
	}
	return errors.Join(errs...)
}

func (f *File) locate(line int) string {
	if line == 0 {
		return f.Name + ": "
	}
	return fmt.Sprintf("%s:%d: ", f.Name, line)
}
