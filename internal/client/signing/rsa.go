package signing

import (
	"crypto/md5"
	"crypto/rand"
	"crypto/rsa"
	"crypto/sha1"
	"crypto/x509"
	"encoding/base64"
	"encoding/pem"
	"errors"
	"fmt"
	"os"
	"strings"
)

// newEncrypter returns a function that encrypts a signature with the public
// key in a PEM file. OAEP uses SHA-1, as OpenSSL and Java do unless told otherwise.
func newEncrypter(path, padding string) (func(string) (string, error), error) {
	key, err := readKey(path)
	if err != nil {
		return nil, err
	}
	encrypt := func(signature string) (string, error) {
		var sealed []byte
		var err error
		if padding == "oaep" {
			sealed, err = rsa.EncryptOAEP(sha1.New(), rand.Reader, key, []byte(signature), nil)
		} else {
			sealed, err = rsa.EncryptPKCS1v15(rand.Reader, key, []byte(signature)) //nolint:staticcheck // the service chooses the padding
		}
		if err != nil {
			return "", fmt.Errorf("signing.key: cannot encrypt with %s: %w", path, err)
		}
		return base64.StdEncoding.EncodeToString(sealed), nil
	}
	// A key that is too small shows here, rather than on every request.
	if _, err := encrypt(strings.Repeat("0", 2*md5.Size)); err != nil {
		return nil, err
	}
	return encrypt, nil
}

func readKey(path string) (*rsa.PublicKey, error) {
	if path == "" {
		return nil, errors.New(`signing.mode "rsa" needs signing.key: a PEM file with the service's public key`)
	}
	data, err := os.ReadFile(path)
	if err != nil {
		return nil, fmt.Errorf("signing.key: %w", err)
	}
	for block, rest := pem.Decode(data); block != nil; block, rest = pem.Decode(rest) {
		if key := publicKey(block.Bytes); key != nil {
			return key, nil
		}
	}
	return nil, fmt.Errorf("signing.key: %s holds no RSA public key or certificate in PEM form (from a private key: openssl pkey -in KEY -pubout)", path)
}

func publicKey(der []byte) *rsa.PublicKey {
	if parsed, err := x509.ParsePKIXPublicKey(der); err == nil {
		key, _ := parsed.(*rsa.PublicKey)
		return key
	}
	if certificate, err := x509.ParseCertificate(der); err == nil {
		key, _ := certificate.PublicKey.(*rsa.PublicKey)
		return key
	}
	key, _ := x509.ParsePKCS1PublicKey(der)
	return key
}
