// Package atomicfile replaces files so that a reader sees the old content or
// the whole of the new, never a part.
package atomicfile

import (
	"crypto/rand"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"syscall"
)

// Write replaces the file at path with what fill writes. If fill fails, the
// file stays as it was.
func Write(path string, fill func(io.Writer) error) error {
	f, err := Create(path)
	if err != nil {
		return err
	}
	if err := fill(f); err != nil {
		f.Discard()
		return failure(path, err)
	}
	return f.Commit()
}

// Check reports whether Write could succeed on path. It leaves nothing behind.
func Check(path string) error {
	to, err := locate(path)
	if err != nil {
		return failure(path, err)
	}
	if to.stream {
		// Opening a pipe would block, and closing it would end its reader.
		return nil
	}
	draft, err := createDraft(nearestFolder(to.path))
	if err != nil {
		return failure(path, err)
	}
	draft.Close()
	return failure(path, os.Remove(draft.Name()))
}

// IsStream reports whether path leads to a device or a pipe, where a second Write adds to the first.
func IsStream(path string) bool {
	to, err := locate(path)
	return err == nil && to.stream
}

// File is a replacement in the making. End it with Commit or Discard.
type File struct {
	name string
	to   destination
	out  *os.File
}

// Create starts to replace the file at path, and makes its parent folders. A
// symbolic link is followed and kept. A device or a pipe, which cannot be
// replaced, is written to directly.
func Create(path string) (*File, error) {
	to, err := locate(path)
	if err != nil {
		return nil, failure(path, err)
	}
	out, err := to.open()
	if err != nil {
		return nil, failure(path, err)
	}
	return &File{name: path, to: to, out: out}, nil
}

// Write adds to the replacement.
func (f *File) Write(p []byte) (int, error) { return f.out.Write(p) }

// Commit puts the replacement in place.
func (f *File) Commit() error {
	if f.to.stream {
		return failure(f.name, f.close())
	}
	defer f.Discard()
	if f.to.existing != nil {
		// Some shared folders have no modes; the content matters more.
		_ = f.out.Chmod(f.to.existing.Mode().Perm())
	}
	if err := f.close(); err != nil {
		return failure(f.name, err)
	}
	err := os.Rename(f.out.Name(), f.to.path)
	if errors.Is(err, syscall.EBUSY) {
		// A single file mounted into a container can only be overwritten.
		err = overwrite(f.to.path, f.out.Name())
	}
	return failure(f.name, err)
}

// Discard drops the replacement.
func (f *File) Discard() {
	_ = f.close()
	if !f.to.stream {
		os.Remove(f.out.Name())
	}
}

func (f *File) close() error {
	if f.to.standard != nil {
		return nil
	}
	if !f.to.stream {
		// Without this, a power cut after the rename can leave an empty file.
		// Not every file system supports it.
		_ = f.out.Sync()
	}
	return f.out.Close()
}

// createDraft differs from os.CreateTemp in the mode, which follows the umask:
// a report is often read by another user than the one who ran the container.
func createDraft(folder string) (*os.File, error) {
	name := filepath.Join(folder, ".draft-"+rand.Text())
	return os.OpenFile(name, os.O_WRONLY|os.O_CREATE|os.O_EXCL, 0o666)
}

func overwrite(path, draft string) error {
	content, err := os.ReadFile(draft)
	if err != nil {
		return err
	}
	return os.WriteFile(path, content, 0o666)
}

// failure names the user's path in place of the draft's. It passes nil on.
func failure(path string, err error) error {
	if err == nil {
		return nil
	}
	if pathErr, ok := errors.AsType[*fs.PathError](err); ok {
		err = pathErr.Err
	} else if linkErr, ok := errors.AsType[*os.LinkError](err); ok {
		err = linkErr.Err
	}
	return fmt.Errorf("cannot write %s: %w", path, err)
}
