package config

import (
	"errors"
	"io/fs"
	"os"
	"path/filepath"

	"github.com/apiconform/apiconform/internal/source"
)

// Upload is a file of the user's that requests send.
type Upload struct {
	// Name has no folder.
	Name    string
	Content []byte
}

// largestUpload is small, since an operation gets dozens of requests.
const largestUpload = 16 << 20

// readUploads reads the files that a `files` section names.
func (f *File) readUploads(parsed *source.File, section *source.Node) {
	for n := range section.Members {
		if !n.IsScalar() || n.Failed() || n.Text == "" {
			continue
		}
		content, err := readUpload(f.Resolve(n.Text))
		if pathErr, ok := errors.AsType[*fs.PathError](err); ok {
			err = pathErr.Err
		}
		if err != nil {
			parsed.Errorf(n.Line, "the file for %s cannot be sent: %v", n.Key, err)
			continue
		}
		if f.Uploads == nil {
			f.Uploads = map[string]Upload{}
		}
		f.Uploads[n.Text] = Upload{filepath.Base(n.Text), content}
	}
}

func readUpload(path string) ([]byte, error) {
	switch info, err := os.Stat(path); {
	case err != nil:
		return nil, err
	case !info.Mode().IsRegular():
		return nil, errors.New("it is no regular file")
	case info.Size() > largestUpload:
		return nil, errors.New("it has more than 16 MB")
	}
	return os.ReadFile(path)
}

// Upload returns the file for a part or member of an operation's body: the operation's own, or else the general one. f may be nil.
func (f *File) Upload(op Operation, name string) (Upload, bool) {
	if f == nil {
		return Upload{}, false
	}
	path, own := op.Files[name]
	if !own {
		path = f.Files[name]
	}
	upload, ok := f.Uploads[path]
	return upload, ok
}
