package reports

import (
	"bytes"
	"unicode/utf8"
)

// pieceBytes is about how much of a baseline is parsed at a time. The YAML parser takes thirty times the memory of its text.
const pieceBytes = 256 << 10

// parseInPieces reads a file that is laid out as an update writes it. It returns nil for any other,
// and for one with a mistake or an alias that crosses pieces: those must be parsed whole.
func parseInPieces(path string, data []byte) *Baseline {
	first, rest := cutPiece(data)
	if len(rest) == 0 || !utf8.Valid(data) {
		return nil
	}
	b, err := parseBaseline(path, first)
	if err != nil || len(b.entries) == 0 {
		return nil
	}
	for len(rest) > 0 {
		var text []byte
		text, rest = cutPiece(rest)
		piece, err := parseBaseline(path, append([]byte("findings:\n"), text...))
		if err != nil || len(piece.document.Children) > 1 || hasComments(piece.document) {
			return nil
		}
		b.entries = append(b.entries, piece.entries...)
	}
	return b
}

// cutPiece cuts before an entry, at a place where no comment could belong to either side.
func cutPiece(data []byte) (piece, rest []byte) {
	for at := pieceBytes; at < len(data); at++ {
		next := bytes.Index(data[at:], []byte("\n  - check: "))
		if next < 0 {
			break
		}
		at += next
		if line := bytes.TrimSpace(data[bytes.LastIndexByte(data[:at], '\n')+1 : at]); len(line) > 0 && line[0] != '#' {
			return data[:at+1], data[at+1:]
		}
	}
	return data, nil
}
