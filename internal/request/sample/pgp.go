package sample

import (
	"bytes"
	"crypto/ed25519"
	"crypto/sha1"
	"crypto/sha256"
	"encoding/base64"
	"encoding/binary"
	"encoding/pem"
	"math/big"
	"slices"
	"strings"
)

// The numbers of OpenPGP (RFC 9580) that a version 4 key on Ed25519 needs.
const (
	pgpVersion                        = 4
	pgpSignature, pgpKey, pgpUser     = 2, 6, 13
	pgpEdDSA, pgpSHA256               = 22, 8
	pgpPositiveCertification          = 0x13
	pgpCreated, pgpIssuer, pgpKeyUses = 2, 16, 27
	pgpCertifyAndSign                 = 3
	pgpCurve                          = "\x09\x2b\x06\x01\x04\x01\xda\x47\x0f\x01"
	pgpNativePoint                    = 0x40
)

// PGPKey returns an armored public key with one user, who has signed it.
func (id Identity) PGPKey() string {
	private := ed25519.NewKeyFromSeed(id.seed())
	created := binary.BigEndian.AppendUint32(nil, uint32(id.Since.Unix()))
	point := append([]byte{pgpNativePoint}, private.Public().(ed25519.PublicKey)...)
	key := slices.Concat([]byte{pgpVersion}, created, []byte{pgpEdDSA}, []byte(pgpCurve), pgpInteger(point))
	user := []byte("test" + id.Mark + " <" + id.Email + ">")

	// Section 5.2.4 says what a signature covers, and 5.5.4 what a key's id is.
	framedKey := append([]byte{0x99}, withLength(key)...)
	fingerprint := sha1.Sum(framedKey)
	facts := slices.Concat(subpacket(pgpCreated, created), subpacket(pgpKeyUses, []byte{pgpCertifyAndSign}), subpacket(pgpIssuer, fingerprint[12:]))
	signed := append([]byte{pgpVersion, pgpPositiveCertification, pgpEdDSA, pgpSHA256}, withLength(facts)...)
	digest := sha256.Sum256(slices.Concat(
		framedKey, binary.BigEndian.AppendUint32([]byte{0xb4}, uint32(len(user))), user,
		signed, binary.BigEndian.AppendUint32([]byte{pgpVersion, 0xff}, uint32(len(signed))),
	))
	proof := ed25519.Sign(private, digest[:])
	signature := slices.Concat(signed, withLength(nil), digest[:2], pgpInteger(proof[:32]), pgpInteger(proof[32:]))
	return armor(slices.Concat(packet(pgpKey, key), packet(pgpUser, user), packet(pgpSignature, signature)))
}

func withLength(data []byte) []byte {
	return append(binary.BigEndian.AppendUint16(nil, uint16(len(data))), data...)
}

func pgpInteger(data []byte) []byte {
	n := new(big.Int).SetBytes(data)
	return append(binary.BigEndian.AppendUint16(nil, uint16(n.BitLen())), n.Bytes()...)
}

// packet has the header with a length of two bytes.
func packet(tag byte, body []byte) []byte { return append([]byte{0x81 | tag<<2}, withLength(body)...) }

func subpacket(kind byte, body []byte) []byte {
	return append([]byte{byte(len(body) + 1), kind}, body...)
}

// armor is PEM with a blank line before the data, and a checksum after it that older readers demand.
func armor(data []byte) string {
	const initial, generator = 0xb704ce, 0x1864cfb
	sum := uint32(initial)
	for _, b := range data {
		sum ^= uint32(b) << 16
		for range 8 {
			if sum <<= 1; sum&(1<<24) != 0 {
				sum ^= generator
			}
		}
	}
	checksum := base64.StdEncoding.EncodeToString(binary.BigEndian.AppendUint32(nil, sum)[1:])
	block := bytes.Replace(pem.EncodeToMemory(&pem.Block{Type: "PGP PUBLIC KEY BLOCK", Bytes: data}), []byte("-\n"), []byte("-\n\n"), 1)
	return strings.Replace(string(block), "-----END", "="+checksum+"\n-----END", 1)
}
