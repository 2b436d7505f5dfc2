package sample

import (
	"bytes"
	"encoding/binary"
	"image"
	"image/color/palette"
	"image/gif"
	"image/jpeg"
	"image/png"
)

// side is that of a picture, in pixels.
const side = 16

func picture(mark string) image.Image {
	gray := image.NewGray(image.Rect(0, 0, side, side))
	copy(gray.Pix, mark)
	return gray
}

func writePNG(out *bytes.Buffer, mark string) error { return png.Encode(out, picture(mark)) }

func writeJPEG(out *bytes.Buffer, mark string) error {
	return jpeg.Encode(out, picture(mark), &jpeg.Options{Quality: 100})
}

func writeGIF(out *bytes.Buffer, mark string) error {
	indexed := image.NewPaletted(image.Rect(0, 0, side, side), palette.Plan9)
	copy(indexed.Pix, mark)
	return gif.Encode(out, indexed, nil)
}

// writeWAV writes a quarter of a second of one channel, with a byte for each sample.
func writeWAV(out *bytes.Buffer, mark string) error {
	const rate, silence, restOfHeader = 8000, 0x80, 36
	samples := bytes.Repeat([]byte{silence}, rate/4)
	copy(samples, mark)
	size := uint32(len(samples))
	err := binary.Write(out, binary.LittleEndian, struct {
		RIFF                 [4]byte
		Size                 uint32
		WaveFormat           [8]byte
		FormatSize           uint32
		PCM, Channels        uint16
		Rate, BytesPerSecond uint32
		BlockSize, Bits      uint16
		Data                 [4]byte
		DataSize             uint32
	}{[4]byte([]byte("RIFF")), restOfHeader + size, [8]byte([]byte("WAVEfmt ")), 16, 1, 1, rate, rate, 1, 8, [4]byte([]byte("data")), size})
	out.Write(samples)
	return err
}

// writeMP3 writes an ID3v2 tag whose title is the mark, and silent frames of 128 kbit/s at 44.1 kHz.
func writeMP3(out *bytes.Buffer, mark string) error {
	const frames, frameSize, frameHeader, longestTitle = 10, 417, "\xff\xfb\x90\x00", 100
	title := "\x00" + mark[:min(len(mark), longestTitle)]
	frame := "TIT2\x00\x00\x00" + string([]byte{byte(len(title)), 0, 0}) + title
	out.WriteString("ID3\x03\x00\x00\x00\x00\x00" + string([]byte{byte(len(frame))}) + frame)
	_, err := out.Write(bytes.Repeat(append([]byte(frameHeader), make([]byte, frameSize-len(frameHeader))...), frames))
	return err
}
