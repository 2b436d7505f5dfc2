package lifecycle

import (
	"cmp"
	"crypto/rand"
	"fmt"
	"net"
	"net/http"
	"strings"
	"sync"
	"time"

	"github.com/apiconform/apiconform/internal/check"
	"github.com/apiconform/apiconform/internal/config/profile"
	"github.com/apiconform/apiconform/internal/model"
	"github.com/apiconform/apiconform/internal/request/wire"
	"github.com/apiconform/apiconform/internal/spec"
)

var callback = check.Check{
	ID: "lifecycle/callback",
	Doc: `A job that is given a callback URL calls it, within a limit of its end.

It needs callback in apiconform.yaml: listen is the local address, and url, if that differs, how the service reaches it. The listener is open only while a case waits, and takes any method.`,
	Params: []profile.Param{
		limitParam,
		{Name: "name", Kind: profile.Text, Doc: "The member of the body, or the query parameter, that takes the URL. Unset: callbackUrl."},
	},
	Requires: check.Needs{listenerLock},
	Applies: func(c *check.Case) bool {
		body := c.Op.Body.JSON()
		takes := callbackParam(c) != nil || body != nil && body.Schema.Property(callbackName(c)) != nil
		return takes && c.Op.Effect != model.Read && startsJob(c)
	},
	Run: checkCallback,
}

func callbackName(c *check.Case) string { return cmp.Or(c.Setting.Text("name"), "callbackUrl") }

func callbackParam(c *check.Case) *spec.Parameter {
	if p := c.Op.Parameter(callbackName(c)); p != nil && p.In == spec.InQuery {
		return p
	}
	return nil
}

// listenerLock lets one case at a time use the address for callbacks.
var listenerLock = &check.Shared[*sync.Mutex]{
	Name: "callback listener", Done: check.OncePerRun,
	Run: func(*check.Case) *sync.Mutex { return new(sync.Mutex) },
}

func checkCallback(c *check.Case) {
	if c.Config.Callback == nil {
		c.Omit("there is no listener for the service to call", "`callback` in apiconform.yaml")
		return
	}
	if _, ok := c.Control(); !ok {
		return
	}
	turn := listenerLock.Result(c)
	turn.Lock()
	defer turn.Unlock()
	l, err := listen(c)
	if err != nil {
		c.Break("the listener for callbacks cannot be opened: "+err.Error(), "a free address as `callback.listen` in apiconform.yaml")
		return
	}
	defer l.server.Close()
	p := c.Send(check.Attempt{Sent: callbackName(c) + " with the run's listener", Input: func(in *wire.Input) {
		if param := callbackParam(c); param != nil {
			in.Params[param] = l.url
		} else if body, ok := in.Body.(map[string]any); ok {
			body[callbackName(c)] = l.url
		}
	}})
	if worked(c, p) {
		awaitCall(c, l, p)
	}
}

func awaitCall(c *check.Case, l listener, start *check.Probe) {
	if job, ok := monitor(c, start); ok {
		if last, _ := poll(c, job); running(c, last) {
			c.Omit("the job had not ended within the limit", "a higher `limit` for lifecycle/callback in the profile")
			return
		}
	}
	stopped := c.Wait(limit(c), l.called)
	select {
	case <-l.called:
		c.Pass()
		return
	default:
	}
	if stopped != nil {
		c.OmitFor(stopped)
		return
	}
	c.Report(check.Finding{
		Cause: "no call", Message: fmt.Sprintf("%s, but did not call %s within %s", start.Describe(), callbackName(c), limit(c)),
		Expected: "a request to the listener, which the service must be able to reach", Probe: start,
	})
}

// listener waits for a request to a path that only one job knows.
type listener struct {
	server *http.Server
	url    string
	called chan struct{}
}

func listen(c *check.Case) (listener, error) {
	settings := c.Config.Callback
	socket, err := new(net.ListenConfig).Listen(c.Context(), "tcp", cmp.Or(settings.Listen, "127.0.0.1:0"))
	if err != nil {
		return listener{}, err
	}
	path := "/" + strings.ToLower(rand.Text())
	l := listener{url: strings.TrimSuffix(cmp.Or(settings.URL, "http://"+socket.Addr().String()), "/") + path, called: make(chan struct{})}
	arrive := sync.OnceFunc(func() { close(l.called) })
	l.server = &http.Server{ReadHeaderTimeout: 5 * time.Second, Handler: http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		if !strings.Contains(r.URL.Path, path) {
			http.NotFound(w, r)
			return
		}
		// The answer must be out before the listener closes, or the service would retry.
		w.Header().Set("Content-Length", "0")
		_ = http.NewResponseController(w).Flush()
		arrive()
	})}
	// Serve ends with an error once the server is closed.
	go func() { _ = l.server.Serve(socket) }()
	return l, nil
}
