package client

import (
	"bytes"
	"compress/flate"
	"compress/gzip"
	"compress/zlib"
	"encoding/json"
	"io"
	"net/http"
	"strings"
	"testing"
	"time"

	. "github.com/onsi/gomega"

	"github.com/apiconform/apiconform/internal/spec/schema"
)

func compressed(coding, text string) string {
	var buffer bytes.Buffer
	var w io.WriteCloser = gzip.NewWriter(&buffer)
	switch coding {
	case "zlib":
		w = zlib.NewWriter(&buffer)
	case "flate":
		w, _ = flate.NewWriter(&buffer, flate.BestSpeed)
	}
	_, _ = io.WriteString(w, text)
	w.Close()
	return buffer.String()
}

// serve answers with a body and one header.
func serve(name, value, body string) http.HandlerFunc {
	return func(w http.ResponseWriter, _ *http.Request) {
		w.Header().Set(name, value)
		_, _ = io.WriteString(w, body)
	}
}

func endless(contentType string, chunk int, pause time.Duration) http.HandlerFunc {
	return func(w http.ResponseWriter, r *http.Request) {
		w.Header().Set("Content-Type", contentType)
		for data := make([]byte, chunk); r.Context().Err() == nil; time.Sleep(pause) {
			_, _ = w.Write(data)
			_ = http.NewResponseController(w).Flush()
		}
	}
}

func TestMisbehaviourAffectsOneRequest(t *testing.T) {
	const short, limit = time.Second, 1 << 20
	for _, c := range []struct {
		name     string
		handler  http.HandlerFunc
		timeout  time.Duration
		failure  Failure
		ok       bool
		describe string
	}{
		{"hang", hang, short, TimedOut, false, "gave no answer within 1s"},
		{"drip", endless("application/json", 1, 10*time.Millisecond), short, BodyEndless, true, "answered 200 with a body that did not end"},
		{"quiet event stream", endless("text/event-stream", 1, 10*time.Millisecond), time.Hour, BodyEndless, true, "did not end"},
		{"busy event stream", endless("text/event-stream", 4096, 0), time.Hour, BodyEndless, true, "did not end"},
		{"endless stream", endless("application/json", 32<<10, 0), 0, BodyTooLarge, true, "past the size limit"},
		{"gzip bomb", serve("Content-Encoding", "gzip", compressed("gzip", strings.Repeat("0", 2*limit))), 0, BodyTooLarge, true, "size limit"},
		{"one byte too many", serve("A", "b", strings.Repeat("0", limit+1)), 0, BodyTooLarge, true, "size limit"},
		{"just within the limit", serve("A", "b", strings.Repeat("0", limit)), 0, Answered, true, "answered 200"},
		{"drop", raw(""), 0, Dropped, false, "dropped the connection"},
		{"no HTTP", raw("SSH-2.0\r\n"), 0, Dropped, false, "dropped the connection"},
		{"endless headers", raw("HTTP/1.1 200 OK\r\n" + strings.Repeat("A: b\r\n", 1<<16)), 0, Dropped, false, "dropped"},
		{"reset in a chunk", raw("HTTP/1.1 200 OK\r\nTransfer-Encoding: chunked\r\n\r\n9\r\nab"), 0, BodyCut, false, "broke off"},
		{"Content-Length too long", raw("HTTP/1.1 200 OK\r\nContent-Length: 9\r\n\r\n{}"), 0, BodyCut, false, "broke off"},
		{"Content-Length too short", raw("HTTP/1.1 200 OK\r\nContent-Length: 2\r\n\r\n[1,2]"), 0, Answered, true, "answered 200"},
		{"redirect loop", http.RedirectHandler("/bad", http.StatusFound).ServeHTTP, 0, Answered, false, "answered 302"},
		{"redirect elsewhere", http.RedirectHandler(forbidden(t), http.StatusTemporaryRedirect).ServeHTTP, 0, Answered, false, "answered 307"},
		{"a gateway error of its own", raw("HTTP/1.0 502 Bad\r\n\r\n"), 0, Answered, false, "answered 502"},
	} {
		t.Run(c.name, func(t *testing.T) {
			t.Parallel()
			r := newRig(t, Options{Timeout: c.timeout, MaxResponseSize: limit, Workers: 1}, func(w http.ResponseWriter, r *http.Request) {
				if r.URL.Path == "/bad" {
					c.handler(w, r)
				}
			})
			r.Expect(r.get("/good")).To(answered(200))
			x := r.get("/bad")
			r.Expect(x.Failure).To(Equal(c.failure), "%v", x.Err)
			r.Expect([]bool{x.OK(), x.Whole(), x.Err == nil}).To(Equal([]bool{c.ok, c.failure == Answered, c.failure == Answered}))
			r.Expect(x.Describe()).To(ContainSubstring(c.describe))
			r.Expect(x.Whole() || len(x.Body) <= keptOfBroken).To(BeTrue())
			r.Expect(r.get("/good")).To(answered(200))
		})
	}
}

func TestContentCodings(t *testing.T) {
	const text = `{"a":1}`
	zipped := compressed("gzip", text)
	for _, c := range []struct{ name, coding, wire, body, problem string }{
		{"gzip", "GZIP", zipped, text, ""},
		{"deflate", "deflate", compressed("zlib", text), text, ""},
		{"bare deflate", "deflate", compressed("flate", text), text, ""},
		{"two codings", "deflate, identity, gzip", compressed("gzip", compressed("zlib", text)), text, ""},
		{"twice, but labelled once", "gzip", compressed("gzip", zipped), zipped, ""},
		{"not gzip at all", "gzip", text + text, text + text, "invalid header"},
		{"cut off", "gzip", zipped[:len(zipped)-4], text, "unexpected EOF"},
		{"brotli", "br", "x", "x", ErrUnknownCoding.Error()},
	} {
		r := newRig(t, Options{}, serve("Content-Encoding", c.coding, c.wire))
		x := r.get("/")
		r.Expect(x).To(And(answered(200), HaveField("Body", []byte(c.body)), HaveField("WireSize", len(c.wire))), c.name)
		if r.Expect(x.Whole()).To(Equal(c.problem == ""), c.name); !x.Whole() {
			r.Expect(x.CodingErr).To(MatchError(ContainSubstring(c.problem)), c.name)
		}
		r.Expect(r.send("HEAD", "/").Whole()).To(BeTrue(), c.name)
	}
}

func TestCharsets(t *testing.T) {
	for _, c := range []struct{ contentType, wire, want string }{
		{"Application/JSON; charset=GBK", "\"\xd3\xc3\xbb\xa7\"", `"用户"`},
		{"text/plain;charset=ISO-8859-1", "caf\xe9", "café"},
		{"application/json;charset=ISO-8859-1", `"用户"`, `"用户"`},
		{"application/json;charset=UTF-16", "\xfe\xff\x001", "1"},
		{`text/plain; charset="utf-8"`, "\"\xff\"", "\"\xff\""},
		{"application/json; charset=unheard-of", "\"\xff\"", "\"\xff\""},
		{"image/png; charset=GBK", "\xd3\xc3", "\xd3\xc3"},
	} {
		r := newRig(t, Options{}, serve("Content-Type", c.contentType, c.wire))
		x := r.get("/")
		r.Expect(string(x.Body)).To(Equal(c.want), c.contentType)
		r.Expect(x.MediaType()).To(MatchRegexp(`^[a-z]+/[a-z]+$`))
	}
}

func TestJSON(t *testing.T) {
	g := NewWithT(t)
	big := &Exchange{Body: []byte("\uFEFF" + `{"id":9007199254740993,"rows":[` + strings.Repeat("{},", 2000) + "{}]}")}
	g.Expect(big.JSON()).To(HaveKeyWithValue("id", json.Number("9007199254740993")))
	g.Expect(big.Get("id").String()).To(Equal("9007199254740993"))

	deep := &Exchange{Body: []byte(strings.Repeat("[", 1e6) + strings.Repeat("]", 1e6))}
	g.Expect(deep.JSON()).Error().To(MatchError(schema.ErrTooDeep))
	g.Expect(deep.Get("@pretty").Exists()).To(BeFalse())
}

func TestLargeBodiesShareABudget(t *testing.T) {
	body := strings.Repeat("0123456789", smallBody/4)
	r := newRig(t, Options{Workers: 16}, serve("A", "b", body))
	for _, x := range r.together(16, "GET", "/") {
		r.Expect(x.Whole() && string(x.Body) == body).To(BeTrue())
	}
	r.Expect(r.bodies.large).To(BeEmpty())
}
