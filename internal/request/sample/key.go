package sample

import (
	"crypto"
	"crypto/ecdsa"
	"crypto/ed25519"
	"crypto/elliptic"
	"crypto/rand"
	"crypto/rsa"
	"crypto/sha256"
	"crypto/x509"
	"crypto/x509/pkix"
	"encoding/base64"
	"encoding/binary"
	"encoding/pem"
	"math/big"
	"sync"
	"time"
)

// secret is drawn anew by each process, and never shown. A key that followed from the seed and the run's id
// would let any reader of a report into the account that it was added to.
var secret = rand.Text()

// rsaKey serves the whole process, since making one takes a tenth of a second.
var rsaKey = sync.OnceValues(func() (*rsa.PrivateKey, error) { return rsa.GenerateKey(rand.Reader, 2048) })

// Identity stands for a key pair. All that one Identity makes in PEM form belongs together.
type Identity struct {
	// Mark tells it from others.
	Mark string
	// Host is the subject of a certificate, and Email the user of a PGP key.
	Host, Email string
	// Since is when it became valid.
	Since time.Time
	// RSA asks for that in PEM form, in place of ECDSA on P-256.
	RSA bool
}

func (id Identity) seed() []byte {
	sum := sha256.Sum256([]byte(secret + id.Mark))
	return sum[:]
}

func (id Identity) signer() (crypto.Signer, error) {
	if id.RSA {
		return rsaKey()
	}
	seed := id.seed()
	seed[0] >>= 1 // to stay below the order of the curve
	return ecdsa.ParseRawPrivateKey(elliptic.P256(), seed)
}

// SSHKey returns a line of authorized_keys with an Ed25519 key (RFC 8709).
func (id Identity) SSHKey() string {
	const algorithm = "ssh-ed25519"
	var blob []byte
	for _, field := range [][]byte{[]byte(algorithm), ed25519.NewKeyFromSeed(id.seed()).Public().(ed25519.PublicKey)} {
		blob = append(binary.BigEndian.AppendUint32(blob, uint32(len(field))), field...)
	}
	return algorithm + " " + base64.StdEncoding.EncodeToString(blob)
}

func (id Identity) inPEM(label string, der func(crypto.Signer) ([]byte, error)) (string, error) {
	key, err := id.signer()
	if err != nil {
		return "", err
	}
	block, err := der(key)
	return string(pem.EncodeToMemory(&pem.Block{Type: label, Bytes: block})), err
}

// PublicKey returns the public key in PEM form.
func (id Identity) PublicKey() (string, error) {
	return id.inPEM("PUBLIC KEY", func(key crypto.Signer) ([]byte, error) { return x509.MarshalPKIXPublicKey(key.Public()) })
}

// PrivateKey returns the private key in PEM form (PKCS #8).
func (id Identity) PrivateKey() (string, error) {
	return id.inPEM("PRIVATE KEY", func(key crypto.Signer) ([]byte, error) { return x509.MarshalPKCS8PrivateKey(key) })
}

// Certificate returns a self-signed certificate for a month. It can sign no other, so a service that trusts it trusts only its Host.
func (id Identity) Certificate() (string, error) {
	const serialBytes = 16
	serial := sha256.Sum256([]byte(id.Mark))
	template := &x509.Certificate{
		SerialNumber: new(big.Int).SetBytes(serial[:serialBytes]), Subject: pkix.Name{CommonName: id.Host}, DNSNames: []string{id.Host},
		NotBefore: id.Since, NotAfter: id.Since.AddDate(0, 1, 0), BasicConstraintsValid: true,
		KeyUsage: x509.KeyUsageDigitalSignature, ExtKeyUsage: []x509.ExtKeyUsage{x509.ExtKeyUsageServerAuth, x509.ExtKeyUsageClientAuth},
	}
	return id.inPEM("CERTIFICATE", func(key crypto.Signer) ([]byte, error) {
		return x509.CreateCertificate(rand.Reader, template, template, key.Public(), key)
	})
}

// CertificateRequest returns a request for a certificate (PKCS #10).
func (id Identity) CertificateRequest() (string, error) {
	template := &x509.CertificateRequest{Subject: pkix.Name{CommonName: id.Host}, DNSNames: []string{id.Host}}
	return id.inPEM("CERTIFICATE REQUEST", func(key crypto.Signer) ([]byte, error) {
		return x509.CreateCertificateRequest(rand.Reader, template, key)
	})
}
