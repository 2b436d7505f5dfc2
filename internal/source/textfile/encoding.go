package textfile

import (
	"bytes"
	"unicode/utf8"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/simplifiedchinese"
	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/encoding/unicode/utf32"
)

// wideEncoding recognises UTF-16 and UTF-32, and is nil for anything else.
func wideEncoding(data []byte) encoding.Encoding {
	// UTF-32 comes first: its little-endian mark begins with that of UTF-16.
	forms := []struct {
		mark, newline string
		encoding      encoding.Encoding
	}{
		{"\xff\xfe\x00\x00", "\n\x00\x00\x00", utf32.UTF32(utf32.LittleEndian, utf32.IgnoreBOM)},
		{"\x00\x00\xfe\xff", "\x00\x00\x00\n", utf32.UTF32(utf32.BigEndian, utf32.IgnoreBOM)},
		{"\xff\xfe", "\n\x00", unicode.UTF16(unicode.LittleEndian, unicode.IgnoreBOM)},
		{"\xfe\xff", "\x00\n", unicode.UTF16(unicode.BigEndian, unicode.IgnoreBOM)},
	}
	for _, form := range forms {
		if bytes.HasPrefix(data, []byte(form.mark)) {
			return form.encoding
		}
	}
	var best encoding.Encoding
	// Syntax is ASCII, so even a file full of Chinese prose has this share of it.
	bestShare := 0.25
	for _, form := range forms {
		if share := asciiShare(data, form.newline); share > bestShare {
			best, bestShare = form.encoding, share
		}
	}
	return best
}

// asciiShare is the share of the first code units that are ASCII text, in the
// encoding that writes a line feed as newline.
func asciiShare(data []byte, newline string) float64 {
	width, low := len(newline), bytes.IndexByte([]byte(newline), '\n')
	units := min(len(data), 4096) / width
	if units < 2 {
		return 0
	}
	ascii := 0
	for i := range units {
		unit := data[i*width : (i+1)*width]
		if unit[low] >= '\t' && unit[low] < utf8.RuneSelf && bytes.Count(unit, []byte{0}) == width-1 {
			ascii++
		}
	}
	return float64(ascii) / float64(units)
}

// decodeLegacy decodes text that is not valid UTF-8.
func decodeLegacy(data []byte) (text []byte, notice string) {
	const advice = "; save it as UTF-8 if any text looks wrong"
	if mostlyUTF8(data) {
		return decodeWestern(data, true), "partly not UTF-8, so those bytes were read as Windows-1252" + advice
	}
	if looksChinese(data) {
		// GB18030 is a superset of GBK.
		text, err := simplifiedchinese.GB18030.NewDecoder().Bytes(data)
		if err == nil && !bytes.ContainsRune(text, utf8.RuneError) {
			return text, "not UTF-8, so it was read as GBK" + advice
		}
	}
	return decodeWestern(data, false), "not UTF-8, so it was read as Windows-1252" + advice
}

// mostlyUTF8 tells UTF-8 with a few pasted bytes from a legacy encoding, in
// which a minority of the sequences are valid UTF-8 by chance.
func mostlyUTF8(data []byte) bool {
	valid, stray := 0, 0
	for len(data) > 0 {
		r, size := utf8.DecodeRune(data)
		if size > 1 {
			valid++
		} else if r == utf8.RuneError {
			stray++
		}
		data = data[size:]
	}
	return valid > 2*stray
}

// looksChinese weighs the runs of non-ASCII bytes. Common Chinese characters
// are pairs of them; accented letters come alone, or as a pair inside a word.
func looksChinese(data []byte) bool {
	chinese, western := 0, 0
	for start := 0; start < len(data); start++ {
		end := start
		for end < len(data) && data[end] >= utf8.RuneSelf {
			end++
		}
		switch length := end - start; {
		case length == 1, length == 2 && (isLetter(data, start-1) || isLetter(data, end)):
			western++
		default:
			chinese += length / 2
		}
		start = end
	}
	return chinese > western
}

func isLetter(data []byte, i int) bool {
	return i >= 0 && i < len(data) && data[i]|0x20 >= 'a' && data[i]|0x20 <= 'z'
}

func decodeWestern(data []byte, keepUTF8 bool) []byte {
	text := make([]byte, 0, len(data)+len(data)/8)
	for len(data) > 0 {
		r, size := utf8.DecodeRune(data)
		if size == 1 || !keepUTF8 {
			r, size = charmap.Windows1252.DecodeByte(data[0]), 1
		}
		text = utf8.AppendRune(text, r)
		data = data[size:]
	}
	return text
}
