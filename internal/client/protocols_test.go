package client

import (
	"bufio"
	"crypto/tls"
	"fmt"
	"io"
	"net"
	"net/http"
	"os/exec"
	"strings"
	"testing"
	"time"

	. "github.com/onsi/gomega"
	"golang.org/x/net/http2"
)

// serveOldTLS has httptest's RSA certificate, which no authority vouches for.
func serveOldTLS(t *testing.T, settings *tls.Config) string {
	server := quietServer(t, func(w http.ResponseWriter, r *http.Request) { fmt.Fprint(w, tls.CipherSuiteName(r.TLS.CipherSuite)) })
	server.TLS = settings
	server.StartTLS()
	return server.URL
}

func tls12(suites ...uint16) *tls.Config {
	return &tls.Config{MaxVersion: tls.VersionTLS12, CipherSuites: suites}
}

func TestRSAKeyExchangeIsTheLastResort(t *testing.T) {
	g := NewWithT(t)
	const rsa, ecdhe = tls.TLS_RSA_WITH_AES_128_GCM_SHA256, tls.TLS_ECDHE_RSA_WITH_AES_128_GCM_SHA256
	for want, settings := range map[uint16]*tls.Config{rsa: tls12(rsa), ecdhe: tls12(rsa, ecdhe)} {
		base := serveOldTLS(t, settings)
		x := clientFor(t, base, Options{Insecure: true}).Do(t.Context(), &Request{Method: "GET"}, admitAll)
		g.Expect(string(x.Body)).To(Equal(tls.CipherSuiteName(want)))
		g.Expect(clientFor(t, base, Options{}).Wait(t.Context(), 0)).To(MatchError(ContainSubstring("unknown authority")))
	}
}

func TestAFailedHandshakeIsExplained(t *testing.T) {
	mutual := tls12()
	mutual.ClientAuth = tls.RequireAnyClientCert
	for want, settings := range map[string]*tls.Config{
		"no cipher suite":  tls12(tls.TLS_RSA_WITH_3DES_EDE_CBC_SHA),
		"--cert and --key": mutual,
		"TLS 1.2 or later": {MinVersion: tls.VersionTLS10, MaxVersion: tls.VersionTLS11},
	} {
		err := clientFor(t, serveOldTLS(t, settings), Options{Insecure: true}).Wait(t.Context(), 0)
		NewWithT(t).Expect(err).To(MatchError(ContainSubstring(want)))
	}
}

// Go's own server cannot renegotiate.
func TestAServerMayAskForTheCertificateByRenegotiating(t *testing.T) {
	if _, err := exec.LookPath("openssl"); err != nil {
		t.Skip("openssl is not installed")
	}
	g := NewWithT(t)
	file, _ := selfSigned(t, "127.0.0.1", time.Hour)
	server := exec.CommandContext(t.Context(), "openssl", "s_server", "-accept", "127.0.0.1:0", "-tls1_2", "-state", "-cert", file)
	in, _ := server.StdinPipe()
	out, _ := server.StdoutPipe()
	server.Stderr = server.Stdout
	g.Expect(server.Start()).To(Succeed())
	t.Cleanup(func() { _ = server.Wait() })
	defer time.AfterFunc(time.Minute, func() { out.Close() }).Stop()
	log := bufio.NewScanner(out)
	await := func(text string) string {
		for log.Scan() {
			if _, rest, found := strings.Cut(log.Text(), text); found {
				return rest
			}
		}
		return ""
	}
	address := await("ACCEPT ")
	if address == "" {
		t.Skip("this openssl does not name its port")
	}
	go func() {
		await("GET /private")
		fmt.Fprintln(in, "R") // Renegotiate, and ask for a certificate.
		await("read certificate verify")
		await("write finished")
		fmt.Fprint(in, "HTTP/1.1 204 No Content\r\n\r\n")
	}()
	c := clientFor(t, "https://"+address, Options{CACert: file, Cert: file})
	g.Expect(c.Do(t.Context(), &Request{Method: "GET", Path: "/private"}, admitAll)).To(answered(204))
}

// IIS answers so where it would have to renegotiate, which HTTP/2 forbids.
func TestADemandForHTTP1IsNoCrash(t *testing.T) {
	server := quietServer(t, nothing)
	server.EnableHTTP2 = true
	server.Config.TLSNextProto = map[string]func(*http.Server, *tls.Conn, http.Handler){"h2": func(_ *http.Server, conn *tls.Conn, _ http.Handler) {
		_, err := io.CopyN(io.Discard, conn, int64(len(http2.ClientPreface)))
		framer := http2.NewFramer(conn, conn)
		if err == nil {
			err = framer.WriteSettings()
		}
		for err == nil {
			var frame http2.Frame
			if frame, err = framer.ReadFrame(); err == nil && frame.Header().Type == http2.FrameHeaders {
				err = framer.WriteRSTStream(frame.Header().StreamID, http2.ErrCodeHTTP11Required)
			}
		}
	}}
	server.StartTLS()
	err := clientFor(t, server.URL, Options{Insecure: true}).Wait(t.Context(), 0)
	NewWithT(t).Expect(err).To(MatchError(ContainSubstring("GODEBUG=http2client=0")))
}

func serveH2C(t *testing.T, withHTTP1 bool, handler http.HandlerFunc) string {
	server := quietServer(t, handler)
	server.Config.Protocols = new(http.Protocols)
	server.Config.Protocols.SetUnencryptedHTTP2(true)
	server.Config.Protocols.SetHTTP1(withHTTP1)
	server.Start()
	return server.URL
}

func TestCleartextHTTP2IsUsedWhereNothingElseWorks(t *testing.T) {
	body := func(w http.ResponseWriter, r *http.Request) { _, _ = io.Copy(w, r.Body) }
	explains := func(w http.ResponseWriter, r *http.Request) {
		if r.ProtoMajor == 1 {
			http.Error(w, "this endpoint takes HTTP/2 only", http.StatusBadRequest)
			return
		}
		body(w, r)
	}
	other := newRig(t, Options{}, nothing).server.URL
	for base, want := range map[string]string{
		serveH2C(t, false, body): "HTTP/2.0", serveH2C(t, true, explains): "HTTP/2.0", serveH2C(t, true, body): "HTTP/1.1",
	} {
		g, c := NewWithT(t), clientFor(t, base, Options{})
		g.Expect(c.Wait(t.Context(), 0)).To(Succeed())
		g.Expect(c.Do(t.Context(), &Request{Method: "POST", Body: []byte("sent")}, admitAll)).To(
			And(answered(200), HaveField("Protocol", want), HaveField("Body", []byte("sent"))))
		g.Expect(c.Do(t.Context(), &Request{Method: "HEAD"}, admitAll)).To(And(answered(200), HaveField("WireSize", BeZero())))
		g.Expect(c.Plain(t.Context(), other)).To(And(answered(200), HaveField("Protocol", "HTTP/1.1")))
	}
}

func TestAPortThatDropsBothProtocolsKeepsHTTP1(t *testing.T) {
	server := quietServer(t, nothing)
	server.Config.ConnState = func(conn net.Conn, _ http.ConnState) { conn.Close() }
	server.Start()
	g, c := NewWithT(t), clientFor(t, server.URL, Options{})
	g.Expect(c.Wait(t.Context(), 0)).NotTo(Succeed())
	g.Expect(c.network.h2cOrigin.Load()).To(BeNil())
}
