// Package sample makes small files and keys that a service can really parse. Each holds a mark, so that no two are alike.
package sample

import (
	"bytes"
	"mime"
	"net/http"
	"slices"
	"strings"
)

// format is a kind of file.
type format struct {
	// types are its media types, the usual one first.
	types []string
	// extensions have no dot.
	extensions []string
	// write is nil for a format that is only known by name.
	write func(out *bytes.Buffer, mark string) error
	// telltale shows a file of this format that net/http takes for another.
	telltale string
}

const officeType = "application/vnd.openxmlformats-officedocument."

func text(before, after string) func(*bytes.Buffer, string) error {
	return func(out *bytes.Buffer, mark string) error {
		_, err := out.WriteString(before + mark + after)
		return err
	}
}

const (
	csvHeader = "name,description\r\n"
	svgStart  = `<svg xmlns="http://www.w3.org/2000/svg"`
	calendar  = "BEGIN:VCALENDAR\r\nVERSION:2.0\r\nPRODID:-//apiconform//EN\r\nBEGIN:VEVENT\r\nDTSTAMP:20200101T000000Z\r\nDTSTART:20200101T000000Z\r\nUID:"
)

// formats do not come from the system's tables, which differ between machines.
var formats = []format{
	{[]string{"text/plain"}, []string{"txt"}, text("test ", ""), ""},
	{[]string{"image/png"}, []string{"png"}, writePNG, ""},
	{[]string{"image/jpeg", "image/jpg"}, []string{"jpg", "jpeg"}, writeJPEG, ""},
	{[]string{"image/gif"}, []string{"gif"}, writeGIF, ""},
	{[]string{"image/svg+xml"}, []string{"svg"}, text(svgStart+` width="16" height="16"><title>`, `</title><rect width="16" height="16"/></svg>`), svgStart},
	{[]string{"application/pdf"}, []string{"pdf"}, writePDF, ""},
	{[]string{"text/csv", "application/csv"}, []string{"csv"}, text(csvHeader+"test", ",test\r\n"), csvHeader},
	{[]string{officeType + "spreadsheetml.sheet"}, []string{"xlsx"}, writeWorkbook, workbookPart},
	{[]string{officeType + "wordprocessingml.document"}, []string{"docx"}, writeDocument, documentPart},
	{[]string{"application/zip", "application/x-zip-compressed"}, []string{"zip"}, writeZip, ""},
	{[]string{"application/gzip", "application/x-gzip"}, []string{"tar.gz", "gz", "gzip", "tgz"}, writeTarGzip, ""},
	{[]string{"application/x-tar"}, []string{"tar"}, writeTar, "ustar\x00"},
	{[]string{"application/json", "text/json"}, []string{"json"}, text(`{"name":"test`, `"}`), `{"name":"`},
	{[]string{"application/xml", "text/xml"}, []string{"xml"}, text("<test>", "</test>"), "<test>"},
	{[]string{"application/yaml", "application/x-yaml", "text/yaml"}, []string{"yaml", "yml"}, text("---\nname: test", "\n"), "---\nname: "},
	{[]string{"text/html"}, []string{"html"}, text("<!DOCTYPE html><title>test</title><p>", "</p>"), ""},
	{[]string{"text/markdown"}, []string{"md"}, text("# test ", "\n"), ""},
	{[]string{"text/calendar"}, []string{"ics"}, text(calendar, "\r\nEND:VEVENT\r\nEND:VCALENDAR\r\n"), calendar},
	{[]string{"audio/wav", "audio/wave", "audio/x-wav"}, []string{"wav"}, writeWAV, ""},
	{[]string{"audio/mpeg", "audio/mp3"}, []string{"mp3"}, writeMP3, ""},
	{[]string{"image/webp"}, []string{"webp"}, nil, ""},
	{[]string{"video/mp4"}, []string{"mp4"}, nil, ""},
}

func find(fits func(format) bool) (format, bool) {
	if i := slices.IndexFunc(formats, fits); i >= 0 {
		return formats[i], true
	}
	return format{}, false
}

// formatOf takes application/ld+json for JSON, and the like.
func formatOf(mediaType string) (format, bool) {
	bare, _, _ := mime.ParseMediaType(mediaType)
	if f, ok := find(func(f format) bool { return slices.Contains(f.types, bare) }); ok {
		return f, true
	}
	_, suffix, _ := strings.Cut(bare, "+")
	return find(func(f format) bool { return slices.Contains(f.extensions, suffix) })
}

// File returns a file of a media type. It reports false for a type that it cannot make.
func File(mediaType, mark string) (string, bool) {
	f, _ := formatOf(mediaType)
	var out bytes.Buffer
	if f.write == nil || f.write(&out, mark) != nil {
		return "", false
	}
	return out.String(), true
}

// Makes reports whether File knows a media type.
func Makes(mediaType string) bool {
	f, _ := formatOf(mediaType)
	return f.write != nil
}

// Extension returns the usual end of a file's name, with its dot.
func Extension(mediaType string) string {
	if f, ok := formatOf(mediaType); ok {
		return "." + f.extensions[0]
	}
	return ".bin"
}

// TypeByExtension returns the media type for an extension without its dot, or "".
func TypeByExtension(extension string) string {
	if f, ok := find(func(f format) bool { return slices.Contains(f.extensions, strings.ToLower(extension)) }); ok {
		return f.types[0]
	}
	return ""
}

// TypeOf tells the media type of a file by its content.
func TypeOf(content string) string {
	const start = 2048
	content = content[:min(len(content), start)]
	if f, ok := find(func(f format) bool { return f.telltale != "" && strings.Contains(content, f.telltale) }); ok {
		return f.types[0]
	}
	sniffed, _, _ := strings.Cut(http.DetectContentType([]byte(content)), ";")
	if f, ok := formatOf(sniffed); ok {
		return f.types[0]
	}
	return sniffed
}
