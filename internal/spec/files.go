package spec

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"io"
	"math"
	"os"

	"github.com/apiconform/apiconform/internal/source"
	"github.com/apiconform/apiconform/internal/source/textfile"
)

const (
	// maxFiles ends a chain of references that a server makes up as it goes.
	maxFiles = 10_000
	// bytesPerValue ties the number of values, and so memory, to the size limit.
	bytesPerValue = 32
)

// file is one parsed file of a spec.
type file struct {
	*source.Tree
	address address
	name    string
	// scopes is nil unless the file uses $id, $anchor or $defs.
	scopes *scopes
	// oneLine is nil unless the file is minified.
	oneLine *oneLine
}

// fileSet reads the files of a spec, each once, within the limits.
type fileSet struct {
	ctx     context.Context
	options Options
	home    address
	// sealed forbids references to other files, and refused is then the latest of them.
	sealed  bool
	refused string
	// list is indexed by source.Node.File; the main file comes first.
	list     []*file
	attempts map[string]attempt
	// members indexes the large objects that pointers pass through.
	members map[*source.Node]map[string]*source.Node
	// passed holds the targets of the references that pointers pass through,
	// and passing counts those that are being resolved.
	passing               int
	passed                map[*source.Node]*source.Node
	bytesLeft, valuesLeft int64
	notices               []string
	// fatal is a passed limit or an interruption. It ends the whole load.
	fatal error
}

type attempt struct {
	file *file
	err  error
}

func newFileSet(ctx context.Context, location string, options Options) *fileSet {
	if options.MaxSize <= 0 {
		options.MaxSize = DefaultMaxSize
	}
	options.MaxSize = min(options.MaxSize, math.MaxInt64/2)
	return &fileSet{
		ctx: ctx, options: options, home: parseAddress(location),
		attempts: map[string]attempt{}, members: map[*source.Node]map[string]*source.Node{},
		passed:    map[*source.Node]*source.Node{},
		bytesLeft: options.MaxSize, valuesLeft: max(options.MaxSize, DefaultMaxSize) / bytesPerValue,
	}
}

func (fs *fileSet) position(n *source.Node) Position {
	f := fs.list[n.File]
	if f.oneLine != nil {
		return Position{File: f.name, Line: int(f.oneLine.line), Pointer: f.oneLine.pointer(n)}
	}
	return Position{File: f.name, Line: int(n.Line)}
}

// stopped reports whether there is no point in going on.
func (fs *fileSet) stopped() bool {
	if fs.fatal == nil {
		fs.fatal = fs.ctx.Err()
	}
	return fs.fatal != nil
}

func (fs *fileSet) stop(err error) error {
	if fs.fatal == nil {
		fs.fatal = err
	}
	return err
}

// afford counts a parameter, response, medium or mapping of the model, and is
// false past the limit. References can multiply them far beyond the file's size.
func (fs *fileSet) afford() bool {
	const valuesPerPart = 4
	if fs.valuesLeft -= valuesPerPart; fs.valuesLeft < 0 && fs.fatal == nil {
		fs.fatal = fs.tooManyValues(fs.home)
	}
	return fs.fatal == nil
}

func (fs *fileSet) tooManyValues(a address) error {
	return fmt.Errorf("%s: the spec holds or refers to %w for its size limit; raise --max-spec-size", a, source.ErrTooManyValues)
}

// open returns the file that a reference in another one names.
func (fs *fileSet) open(from *file, reference string) (*file, error) {
	if fs.sealed {
		fs.refused = reference
		return nil, errors.New("only references inside the schema are followed")
	}
	target, err := from.address.join(reference)
	if err != nil {
		return nil, err
	}
	key := target.key()
	a, tried := fs.attempts[key]
	if !tried {
		a.file, a.err = fs.load(target)
		fs.attempts[key] = a
	}
	return a.file, a.err
}

func (fs *fileSet) load(target address) (*file, error) {
	if fs.stopped() {
		return nil, fs.fatal
	}
	if len(fs.attempts) >= maxFiles {
		return nil, fs.stop(fmt.Errorf("%s: refers to more than %d files; bundle them into fewer", fs.home, maxFiles))
	}
	if target.url != nil && target.origin() != fs.home.origin() && !fs.options.AllowRemoteRefs {
		return nil, errors.New("it is on another origin than the spec; pass --allow-remote-refs to fetch it")
	}
	// A pipe or a device could block for ever.
	if info, err := os.Stat(target.path); err == nil && !info.Mode().IsRegular() {
		return nil, fmt.Errorf("%s: not a regular file", target)
	}
	data, err := fs.read(target)
	if err == nil {
		err = fs.spend(target, data)
	}
	if err != nil {
		return nil, err
	}
	return fs.add(target, data)
}

// read returns at most one byte more than the size limit leaves.
func (fs *fileSet) read(a address) ([]byte, error) {
	switch {
	case a.url != nil && fs.options.Fetch != nil:
		data, err := fs.options.Fetch(fs.ctx, a.url.String(), fs.bytesLeft)
		if err != nil {
			return nil, fmt.Errorf("%s: %w", a, err)
		}
		return data, nil
	case a.path == stdinPath && fs.options.Stdin != nil:
		return fs.drain(a, fs.options.Stdin, 0)
	case a.url != nil || a.path == stdinPath:
		return nil, fmt.Errorf("%s: cannot be read here; save the spec to a file", a)
	}
	f, err := os.Open(a.path)
	if err != nil {
		return nil, textfile.OpenError(a.path, err)
	}
	defer f.Close()
	info, err := f.Stat()
	if err != nil {
		return nil, textfile.OpenError(a.path, err)
	}
	if info.Size() > fs.bytesLeft && !info.IsDir() {
		return nil, fs.tooLarge(a)
	}
	return fs.drain(a, f, info.Size())
}

func (fs *fileSet) drain(a address, r io.Reader, size int64) ([]byte, error) {
	buffer := bytes.NewBuffer(make([]byte, 0, size+bytes.MinRead))
	if _, err := buffer.ReadFrom(io.LimitReader(r, fs.bytesLeft+1)); err != nil {
		return nil, textfile.OpenError(a.String(), err)
	}
	return buffer.Bytes(), nil
}

func (fs *fileSet) spend(a address, data []byte) error {
	if fs.bytesLeft -= int64(len(data)); fs.bytesLeft < 0 {
		return fs.tooLarge(a)
	}
	return nil
}

func (fs *fileSet) tooLarge(a address) error {
	limit := fmt.Sprintf("%d bytes", fs.options.MaxSize)
	if fs.options.MaxSize%(1<<20) == 0 {
		limit = fmt.Sprintf("%d MB", fs.options.MaxSize>>20)
	}
	return fs.stop(fmt.Errorf("%s: the spec is larger than %s; raise --max-spec-size", a, limit))
}

// add decodes and parses a file.
func (fs *fileSet) add(a address, data []byte) (*file, error) {
	text, notice, err := textfile.Decode(data)
	if err != nil {
		return nil, fmt.Errorf("%s: %w", a, err)
	}
	parsed, err := source.ParseTree(text, source.Options{File: uint16(len(fs.list)), MaxValues: int(fs.valuesLeft)})
	if err != nil {
		return nil, fs.parseError(a, err)
	}
	if notice != "" {
		fs.notices = append(fs.notices, a.String()+": "+notice)
	}
	fs.valuesLeft -= int64(parsed.Values)
	f := &file{Tree: parsed, address: a, name: a.String(), scopes: indexScopes(text, parsed.Root), oneLine: indexOneLine(parsed.Root)}
	fs.list = append(fs.list, f)
	fs.attempts[a.key()] = attempt{file: f}
	return f, nil
}

func (fs *fileSet) parseError(a address, err error) error {
	if errors.Is(err, source.ErrTooManyValues) {
		return fs.stop(fs.tooManyValues(a))
	}
	place := a.String()
	cause, _ := errors.AsType[*source.Error](err)
	if cause.Line > 0 {
		place = fmt.Sprintf("%s:%d", a, cause.Line)
	}
	err = fmt.Errorf("%s: %w", place, err)
	if cause.Limit {
		return fs.stop(err)
	}
	return err
}
