// Package textfile turns the bytes of a text file, however an editor or a
// shell saved it, into UTF-8 with LF line ends.
package textfile

import (
	"bytes"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"unicode/utf8"
)

// ErrBinary is the cause when the data is not text in any known encoding.
var ErrBinary = errors.New("not a text file")

// Read reads and decodes a file. Errors and the notice begin with the path.
// The error for a missing file matches fs.ErrNotExist.
func Read(path string) (text []byte, notice string, err error) {
	data, err := os.ReadFile(path)
	if err != nil {
		return nil, "", OpenError(path, err)
	}
	text, notice, err = Decode(data)
	if err != nil {
		return nil, "", fmt.Errorf("%s: %w", path, err)
	}
	if notice != "" {
		notice = path + ": " + notice
	}
	return text, notice, nil
}

// OpenError words a failure to open or read path, without the system call's name.
func OpenError(path string, err error) error {
	if errors.Is(err, fs.ErrNotExist) {
		return fmt.Errorf("%s: %w", path, fs.ErrNotExist)
	}
	if info, statErr := os.Stat(path); statErr == nil && info.IsDir() {
		return fmt.Errorf("%s: is a directory; name a file in it", path)
	}
	if pathErr, ok := errors.AsType[*fs.PathError](err); ok {
		err = pathErr.Err
	}
	return fmt.Errorf("%s: %w", path, err)
}

// Decode returns data as UTF-8 with LF line ends and no byte-order mark. The
// notice is set when the encoding had to be guessed. Data is never changed,
// and text shares its memory when there is nothing to convert.
func Decode(data []byte) (text []byte, notice string, err error) {
	if kind := container(data); kind != "" {
		return nil, "", fmt.Errorf("%w: it is %s", ErrBinary, kind)
	}
	text = data
	if wide := wideEncoding(data); wide != nil {
		if text, err = wide.NewDecoder().Bytes(data); err != nil {
			return nil, "", fmt.Errorf("%w: %w", ErrBinary, err)
		}
	}
	text = trimMarks(text)
	if looksBinary(text) {
		return nil, "", fmt.Errorf("%w: it holds binary data", ErrBinary)
	}
	if !utf8.Valid(text) {
		text, notice = decodeLegacy(text)
	}
	return unixLines(text), notice, nil
}

// container names the binary formats that get mistaken for the text inside them.
func container(data []byte) string {
	for _, format := range []struct{ magic, kind string }{
		{"\x1f\x8b", "compressed with gzip; unpack it first"},
		{"PK\x03\x04", "a zip archive or an office document"},
		{"%PDF-", "a PDF document"},
	} {
		if bytes.HasPrefix(data, []byte(format.magic)) {
			return format.kind
		}
	}
	return ""
}

// trimMarks drops byte-order marks, which a second conversion doubles, and the
// padding or DOS end-of-file byte that some tools leave at the end.
func trimMarks(text []byte) []byte {
	const mark = "\uFEFF"
	for bytes.HasPrefix(text, []byte(mark)) {
		text = text[len(mark):]
	}
	return bytes.TrimRight(text, "\x00\x1a")
}

// looksBinary allows a stray control character, which pasted prose can bring.
func looksBinary(text []byte) bool {
	if bytes.IndexByte(text, 0) >= 0 {
		return true
	}
	sample := text[:min(len(text), 4096)]
	controls := 0
	for _, b := range sample {
		if b < ' ' && (b < '\t' || b > '\r') {
			controls++
		}
	}
	return controls > 1+len(sample)/32
}

func unixLines(text []byte) []byte {
	if bytes.IndexByte(text, '\r') < 0 {
		return text
	}
	converted := make([]byte, 0, len(text))
	for {
		line, rest, found := bytes.Cut(text, []byte("\r"))
		converted = append(converted, line...)
		if !found {
			return converted
		}
		// A run of CRs before an LF is one line end that was converted twice.
		text = bytes.TrimLeft(rest, "\r")
		if !bytes.HasPrefix(text, []byte("\n")) {
			converted = append(converted, bytes.Repeat([]byte("\n"), 1+len(rest)-len(text))...)
		}
	}
}
