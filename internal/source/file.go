package source

import (
	"cmp"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"math"
	"os"
	"slices"

	"github.com/apiconform/apiconform/internal/source/suggest"
	"github.com/apiconform/apiconform/internal/source/textfile"
	"github.com/apiconform/apiconform/internal/words"
)

const (
	maxBytes = 4 << 20
	// maxListed is how many choices a message spells out.
	maxListed = 16
	// maxMistakes is how many mistakes an error spells out.
	maxMistakes = 50
)

// ErrNoMap is the cause when a file holds a list or a single value.
var ErrNoMap = errors.New(`the file must consist of "key: value" lines, with a space after the colon`)

// File is a parsed file that people write by hand, and the mistakes found in it
// so far. They are collected, so that all of them can be mended at once.
type File struct {
	Name string
	// Root is a map, which is empty if the file is.
	Root *Node
	// Notices say what was assumed in reading it.
	Notices []string

	mistakes []mistake
}

type mistake struct {
	line    int32
	message string
}

// Read parses the config or profile at path. The error of a missing file is fs.ErrNotExist.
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

// Parse reads a config or a profile. It fails only if data has no usable
// structure. Lesser mistakes, such as a repeated key, are left for Err.
func Parse(name string, data []byte) (*File, error) {
	if len(data) > maxBytes {
		return nil, fmt.Errorf("%s: the file is larger than %d MB; is it the right one?", name, maxBytes>>20)
	}
	return parseFile(name, data, Options{})
}

// ParseWithComments is Parse for a file that will be written again, such as a
// baseline. It keeps the comments of YAML, and takes a file of any size.
func ParseWithComments(name string, data []byte) (*File, error) {
	return parseFile(name, data, Options{comments: true})
}

func parseFile(name string, data []byte, options Options) (*File, error) {
	text, notice, err := textfile.Decode(data)
	if err != nil {
		return nil, fmt.Errorf("%s: %w", name, err)
	}
	f := &File{Name: name}
	if notice != "" {
		f.Noticef(0, "%s", notice)
	}
	options.strict, options.MaxValues = f, math.MaxInt
	tree, err := ParseTree(text, options)
	if cause, ok := errors.AsType[*Error](err); ok {
		f.Errorf(int32(cause.Line), "%v", cause)
		return nil, f.Err()
	}
	switch f.Root = tree.Root; {
	case f.Root.Kind == Null:
		f.Root.Kind = Object
	case f.Root.Kind != Object:
		return nil, fmt.Errorf("%s%w", f.locate(f.Root.Line), ErrNoMap)
	case f.Root.Get("openapi") != nil || f.Root.Get("swagger") != nil:
		f.Errorf(f.Root.Line, "this is an OpenAPI document; give it with --spec")
		return nil, f.Err()
	}
	return f, nil
}

// Supports reports whether the file's `version`, 1 by default, is at most
// newest. The rest of a newer file should go unread: its keys would only
// bury the one message that helps.
func (f *File) Supports(newest int) bool {
	n := f.Root.Get("version")
	if n.Absent() {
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
func (f *File) Errorf(line int32, format string, args ...any) {
	f.mistakes = append(f.mistakes, mistake{line, fmt.Sprintf(format, args...)})
}

// Noticef records something that is no mistake, but may surprise.
func (f *File) Noticef(line int32, format string, args ...any) {
	f.Notices = append(f.Notices, f.locate(line)+fmt.Sprintf(format, args...))
}

// Unknown records that the member's key is no `what` ("key", "check").
func (f *File) Unknown(e *Node, what string, known []string) {
	f.Errorf(e.Line, "unknown %s %.80q%s", what, e.Key, Alternatives(e.Key, known))
}

// Alternatives ends a message about a wrong word with the closest choice or, if they are few, with all.
func Alternatives(word string, choices []string) string {
	if hint := suggest.Hint(word, choices); hint != "" || len(choices) == 0 || len(choices) > maxListed {
		return hint
	}
	return "; use " + words.Either(choices)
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
	if more := len(errs) - maxMistakes; more > 0 {
		errs = append(errs[:maxMistakes], errors.New(f.locate(0)+"and "+words.Count(more, "more mistake")))
	}
	return errors.Join(errs...)
}

func (f *File) locate(line int32) string {
	if line == 0 {
		return f.Name + ": "
	}
	return fmt.Sprintf("%s:%d: ", f.Name, line)
}
