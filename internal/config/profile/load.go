package profile

import (
	"cmp"
	"embed"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path"
	"path/filepath"
	"slices"
	"strings"

	"github.com/apiconform/apiconform/internal/source"
	"github.com/apiconform/apiconform/internal/source/suggest"
)

const (
	formatVersion = 1
	// defaultName is the built-in that every other profile descends from.
	defaultName = "http"
)

//go:embed builtin/*.yaml
var embedded embed.FS

// Summary introduces a built-in profile.
type Summary struct {
	Name, Description string
}

// Builtin lists the built-in profiles: the default, then the others by name.
func Builtin() []Summary { return library{embedded}.summaries() }

// BuiltinNames is Builtin without the reading.
func BuiltinNames() []string { return library{embedded}.names() }

// Load reads a built-in profile or a file, and all that it extends. The empty
// name means "http". A built-in's name wins over a file's: write "./http".
func Load(nameOrFile string, c Catalogue) (*Profile, error) {
	return library{embedded}.load(nameOrFile, c)
}

// Parse reads the text of a profile that extends the default.
func Parse(name string, text []byte, c Catalogue) (*Profile, error) {
	file, err := source.Parse(name, text)
	if err != nil {
		return nil, err
	}
	parent, err := library{embedded}.openBuiltin(defaultName)
	if err != nil {
		return nil, err
	}
	return merge([]layer{{File: file, name: name}, parent}, c)
}

// library holds the built-in profiles, as builtin/<name>.yaml.
type library struct {
	files fs.FS
}

// layer is one file in a chain of `extends`.
type layer struct {
	*source.File
	name    string
	builtin bool
}

func (l library) names() []string {
	files, _ := fs.Glob(l.files, "builtin/*.yaml") // Only a malformed pattern fails.
	names := []string{defaultName}
	for _, file := range files {
		if name := strings.TrimSuffix(path.Base(file), ".yaml"); name != defaultName {
			names = append(names, name)
		}
	}
	return names
}

func (l library) summaries() []Summary {
	var summaries []Summary
	for _, name := range l.names() {
		summary := Summary{Name: name}
		if file, err := l.open(name, ""); err == nil && file.Root.Get("description") != nil {
			summary.Description = strings.TrimSpace(file.Root.Get("description").Text)
		}
		summaries = append(summaries, summary)
	}
	return summaries
}

func (l library) load(nameOrFile string, c Catalogue) (*Profile, error) {
	chain, err := l.chain(cmp.Or(nameOrFile, defaultName))
	if err != nil {
		return nil, err
	}
	return merge(chain, c)
}

// merge reads a profile and its ancestors, the oldest first.
func merge(chain []layer, c Catalogue) (*Profile, error) {
	p := &Profile{catalogue: c, settings: map[string]Setting{}}
	var errs []error
	for _, file := range slices.Backward(chain) {
		reader{file, p}.read()
		p.Notices = append(p.Notices, file.Notices...)
		errs = append(errs, file.Err())
	}
	if err := errors.Join(errs...); err != nil {
		return nil, err
	}
	return p, nil
}

// chain returns a profile and then its ancestors. A broken link is recorded
// in the file that has it, so that it is reported with that file's other mistakes.
func (l library) chain(nameOrFile string) ([]layer, error) {
	file, err := l.open(nameOrFile, "")
	var chain []layer
	for err == nil {
		if !file.Supports(formatVersion) {
			return nil, file.Err()
		}
		chain = append(chain, file)
		if file.builtin && file.name == defaultName {
			return chain, nil
		}
		file, err = l.parent(chain)
	}
	return nil, err
}

// parent opens what the last of chain extends, or else the default.
func (l library) parent(chain []layer) (layer, error) {
	child := chain[len(chain)-1]
	extends := child.Root.Get("extends")
	if extends.Absent() {
		return l.open(defaultName, "")
	}
	name, _ := child.Text(extends, "extends")
	parent, err := l.open(cmp.Or(name, defaultName), filepath.Dir(child.Name))
	switch {
	case errors.As(err, new(unknownError)):
		child.Errorf(extends.Line, "%v", err)
	case err != nil:
		return layer{}, err
	case slices.ContainsFunc(chain, parent.same):
		child.Errorf(extends.Line, "extends goes in a circle: %s; let one of them extend a built-in profile", circle(chain, parent))
	default:
		return parent, nil
	}
	return l.open(defaultName, "")
}

func circle(chain []layer, parent layer) string {
	var names []string
	for _, file := range chain[slices.IndexFunc(chain, parent.same):] {
		names = append(names, file.name)
	}
	return strings.Join(append(names, parent.name), " -> ")
}

func (a layer) same(b layer) bool {
	if a.builtin || b.builtin {
		return a.builtin == b.builtin && a.name == b.name
	}
	first, errFirst := os.Stat(a.Name)
	second, errSecond := os.Stat(b.Name)
	return errFirst == nil && errSecond == nil && os.SameFile(first, second)
}

// open finds a built-in, or a file relative to dir.
func (l library) open(name, dir string) (layer, error) {
	builtins := l.names()
	if slices.Contains(builtins, name) {
		return l.openBuiltin(name)
	}
	location := name
	if dir != "" && !filepath.IsAbs(name) {
		location = filepath.Join(dir, name)
	}
	if info, err := os.Stat(location); err != nil && !errors.Is(err, fs.ErrPermission) || err == nil && info.IsDir() {
		return layer{}, unknownError{name, location, builtins}
	}
	file, err := source.Read(location)
	title := filepath.Base(location)
	if slices.Contains(builtins, title) {
		title = "./" + title
	}
	return layer{File: file, name: title}, err
}

func (l library) openBuiltin(name string) (layer, error) {
	location := "builtin/" + name + ".yaml"
	data, err := fs.ReadFile(l.files, location)
	if err != nil {
		return layer{}, err
	}
	file, err := source.Parse(location, data)
	return layer{File: file, name: name, builtin: true}, err
}

// unknownError says that a name is neither a built-in nor a file.
type unknownError struct {
	name, location string
	builtins       []string
}

func (e unknownError) Error() string {
	choices := slices.Clone(e.builtins)
	for _, extension := range []string{".yaml", ".yml", ".json"} {
		if _, err := os.Stat(e.location + extension); err == nil {
			choices = append(choices, e.name+extension)
		}
	}
	return fmt.Sprintf("unknown profile %q: there is no file %q, and the built-in profiles are %s%s",
		e.name, e.location, strings.Join(e.builtins, ", "), suggest.Hint(e.name, choices))
}
