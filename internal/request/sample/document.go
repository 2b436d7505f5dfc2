package sample

import (
	"archive/tar"
	"archive/zip"
	"bytes"
	"compress/gzip"
	"encoding/xml"
	"errors"
	"fmt"
	"hash/crc32"
	"io"
)

// writePDF writes one page with the mark on it.
func writePDF(out *bytes.Buffer, mark string) error {
	page := "BT /F1 12 Tf 72 720 Td (test " + mark + ") Tj ET"
	objects := []string{
		"<< /Type /Catalog /Pages 2 0 R >>",
		"<< /Type /Pages /Kids [3 0 R] /Count 1 >>",
		"<< /Type /Page /Parent 2 0 R /MediaBox [0 0 595 842] /Contents 4 0 R /Resources << /Font << /F1 5 0 R >> >> >>",
		fmt.Sprintf("<< /Length %d >>\nstream\n%s\nendstream", len(page), page),
		"<< /Type /Font /Subtype /Type1 /BaseFont /Helvetica >>",
	}
	out.WriteString("%PDF-1.4\n")
	table := fmt.Appendf(nil, "xref\n0 %d\n0000000000 65535 f \n", len(objects)+1)
	for i, object := range objects {
		table = fmt.Appendf(table, "%010d 00000 n \n", out.Len())
		fmt.Fprintf(out, "%d 0 obj\n%s\nendobj\n", i+1, object)
	}
	_, err := fmt.Fprintf(out, "%strailer\n<< /Size %d /Root 1 0 R >>\nstartxref\n%d\n%%%%EOF\n", table, len(objects)+1, out.Len())
	return err
}

// entry is a file in an archive.
type entry struct{ name, content string }

func note(mark string) entry { return entry{"test" + mark + ".txt", "test " + mark} }

// zipOf gives each entry's size before its content, since readers of a stream need that.
func zipOf(out io.Writer, entries ...entry) error {
	const versionNeeded, firstOfJanuary1980 = 20, 1<<5 | 1
	archive := zip.NewWriter(out)
	for _, e := range entries {
		size := uint64(len(e.content))
		file, err := archive.CreateRaw(&zip.FileHeader{
			Name: e.name, CRC32: crc32.ChecksumIEEE([]byte(e.content)), CompressedSize64: size, UncompressedSize64: size,
			ReaderVersion: versionNeeded, ModifiedDate: firstOfJanuary1980, //nolint:staticcheck // CreateRaw does not read Modified
		})
		if err != nil {
			return err
		}
		if _, err := io.WriteString(file, e.content); err != nil {
			return err
		}
	}
	return archive.Close()
}

func writeZip(out *bytes.Buffer, mark string) error { return zipOf(out, note(mark)) }

func writeTar(out *bytes.Buffer, mark string) error {
	archive, e := tar.NewWriter(out), note(mark)
	if err := archive.WriteHeader(&tar.Header{Name: e.name, Mode: 0o644, Size: int64(len(e.content))}); err != nil {
		return err
	}
	_, err := io.WriteString(archive, e.content)
	return errors.Join(err, archive.Close())
}

// writeTarGzip suits both a service that wants any gzip and one that wants an archive in it.
func writeTarGzip(out *bytes.Buffer, mark string) error {
	var archive bytes.Buffer
	if err := writeTar(&archive, mark); err != nil {
		return err
	}
	packer := gzip.NewWriter(out)
	_, err := archive.WriteTo(packer)
	return errors.Join(err, packer.Close())
}

// The parts and names of Office Open XML (ECMA-376).
const (
	workbookPart  = "xl/workbook.xml"
	documentPart  = "word/document.xml"
	officeSchemas = "http://schemas.openxmlformats.org/"
	relationTypes = officeSchemas + "officeDocument/2006/relationships"
)

// partTypes takes the names of parts, each with the end of its media type.
func partTypes(parts ...entry) entry {
	list := `<Default Extension="rels" ContentType="application/vnd.openxmlformats-package.relationships+xml"/><Default Extension="xml" ContentType="application/xml"/>`
	for _, part := range parts {
		list += `<Override PartName="/` + part.name + `" ContentType="` + officeType + part.content + `+xml"/>`
	}
	return entry{"[Content_Types].xml", xml.Header + `<Types xmlns="` + officeSchemas + `package/2006/content-types">` + list + `</Types>`}
}

func relation(name, kind, target string) entry {
	return entry{name, xml.Header + `<Relationships xmlns="` + officeSchemas + `package/2006/relationships">` +
		`<Relationship Id="rId1" Type="` + relationTypes + "/" + kind + `" Target="` + target + `"/></Relationships>`}
}

func writeWorkbook(out *bytes.Buffer, mark string) error {
	const sheet, namespace = "worksheets/sheet1.xml", `xmlns="` + officeSchemas + `spreadsheetml/2006/main"`
	row := func(n int, text string) string {
		return fmt.Sprintf(`<row r="%d"><c r="A%[1]d" t="inlineStr"><is><t>%s</t></is></c></row>`, n, text)
	}
	return zipOf(out,
		partTypes(entry{workbookPart, "spreadsheetml.sheet.main"}, entry{"xl/" + sheet, "spreadsheetml.worksheet"}),
		relation("_rels/.rels", "officeDocument", workbookPart),
		entry{workbookPart, xml.Header + `<workbook ` + namespace + ` xmlns:r="` + relationTypes + `"><sheets><sheet name="Sheet1" sheetId="1" r:id="rId1"/></sheets></workbook>`},
		relation("xl/_rels/workbook.xml.rels", "worksheet", sheet),
		entry{"xl/" + sheet, xml.Header + `<worksheet ` + namespace + `><sheetData>` + row(1, "name") + row(2, "test"+mark) + `</sheetData></worksheet>`},
	)
}

func writeDocument(out *bytes.Buffer, mark string) error {
	return zipOf(out,
		partTypes(entry{documentPart, "wordprocessingml.document.main"}),
		relation("_rels/.rels", "officeDocument", documentPart),
		entry{documentPart, xml.Header + `<w:document xmlns:w="` + officeSchemas + `wordprocessingml/2006/main"><w:body><w:p><w:r><w:t>test ` + mark + `</w:t></w:r></w:p></w:body></w:document>`},
	)
}
