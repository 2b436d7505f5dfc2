package atomicfile

import (
	"errors"
	"io/fs"
	"os"
	"path/filepath"
	"strings"
)

// maxLinks bounds a chain of symbolic links, as Linux does.
const maxLinks = 40

// destination is where a path leads.
type destination struct {
	path string
	// existing is nil where there is no file yet.
	existing fs.FileInfo
	// stream is set for what can be written to but not replaced.
	stream bool
	// standard is set if the stream is the process's own output.
	standard *os.File
}

func locate(path string) (destination, error) {
	if path == "" {
		return destination{}, errors.New("the file name is empty")
	}
	if standard := standardStream(path); standard != nil {
		return destination{path: path, stream: true, standard: standard}, nil
	}
	info, err := os.Stat(path)
	if err != nil && !errors.Is(err, fs.ErrNotExist) {
		return destination{}, err
	}
	if os.IsPathSeparator(path[len(path)-1]) || info != nil && info.IsDir() {
		return destination{}, errors.New("it is a folder; give the name of a file")
	}
	if info != nil && (!info.Mode().IsRegular() || namesDescriptor(path)) {
		return destination{path: path, stream: true}, nil
	}
	path, err = followLinks(path)
	return destination{path: path, existing: info}, err
}

// standardStream goes by name: these lead to a regular file when output is
// redirected, to a socket that cannot be opened under some CI runners, and
// nowhere on Windows.
func standardStream(path string) *os.File {
	switch path {
	case "/dev/stdout", "/dev/fd/1", "/proc/self/fd/1":
		return os.Stdout
	case "/dev/stderr", "/dev/fd/2", "/proc/self/fd/2":
		return os.Stderr
	}
	return nil
}

func namesDescriptor(path string) bool {
	return strings.HasPrefix(path, "/dev/fd/") || strings.HasPrefix(path, "/proc/")
}

// followLinks differs from filepath.EvalSymlinks in that the last link may
// point to a file that does not exist yet.
func followLinks(path string) (string, error) {
	for range maxLinks {
		folder, name := filepath.Split(path)
		if resolved, err := filepath.EvalSymlinks(folder + "."); err == nil {
			folder = resolved
		}
		path = filepath.Join(folder, name)
		if info, _ := os.Lstat(path); info == nil || info.Mode()&fs.ModeSymlink == 0 {
			return path, nil
		}
		target, err := os.Readlink(path)
		if err != nil {
			return "", err
		}
		path = target
		if !filepath.IsAbs(target) {
			path = folder + string(filepath.Separator) + target
		}
	}
	return "", errors.New("too many symbolic links")
}

func (d destination) open() (*os.File, error) {
	switch {
	case d.standard != nil:
		return d.standard, nil
	case d.stream:
		return os.OpenFile(d.path, os.O_WRONLY|os.O_APPEND, 0)
	}
	folder := filepath.Dir(d.path)
	if err := os.MkdirAll(folder, 0o777); err != nil {
		return nil, err
	}
	return createDraft(folder)
}

// nearestFolder is the closest ancestor of path that exists.
func nearestFolder(path string) string {
	for {
		parent := filepath.Dir(path)
		if _, err := os.Stat(parent); err == nil || parent == path {
			return parent
		}
		path = parent
	}
}
