package client

import (
	"context"
	"errors"
	"fmt"
	"net/http"
	"sync"
	"sync/atomic"
	"testing"
	"testing/synctest"
	"time"

	. "github.com/onsi/gomega"
)

func TestWorkersBoundRequestsAndConnections(t *testing.T) {
	var inFlight, recorded atomic.Int32
	var peers sync.Map
	full := make(chan struct{})
	filled := sync.OnceFunc(func() { close(full) })
	r := newRig(t, Options{Workers: 3, Record: func(*Exchange) { recorded.Add(1) }}, func(_ http.ResponseWriter, r *http.Request) {
		defer inFlight.Add(-1)
		peers.Store(r.RemoteAddr, true)
		if now := inFlight.Add(1); now > 3 {
			t.Errorf("%d requests in flight", now)
		} else if now == 3 {
			filled()
		}
		<-full
	})
	r.Expect(r.together(60, "POST", "/")).To(HaveEach(answered(200)))
	r.Expect([]int{r.Requests(), int(recorded.Load())}).To(HaveEach(60))
	r.Expect(r.get("/").Reused).To(BeTrue())
	r.Expect(r.Do(t.Context(), &Request{Method: "GET", Repeats: &Exchange{doubt: byStaleConnection}}, admitAll).Reused).To(BeFalse())
	connections := 0
	for range peers.Range {
		connections++
	}
	r.Expect(connections).To(Equal(3 + 1))
}

func TestLanesServeInOrder(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		l := clientFor(t, "http://127.0.0.1:1", Options{Workers: 1}).lanes
		lane, _ := l.acquire(t.Context(), ordinary)
		impatient, cancel := context.WithCancel(t.Context())
		served := make(chan int, 6)
		for i, ctx := range []context.Context{t.Context(), impatient, t.Context(), t.Context(), t.Context(), t.Context()} {
			go func() {
				if lane, err := l.acquire(ctx, map[int]precedence{3: urgent}[i]); err == nil {
					served <- i
					l.release(lane)
				}
			}()
			synctest.Wait()
		}
		cancel()
		synctest.Wait()
		l.release(lane)
		NewWithT(t).Expect([]int{<-served, <-served, <-served, <-served, <-served}).To(Equal([]int{3, 0, 2, 4, 5}))
	})
}

func TestPace(t *testing.T) {
	for name, c := range map[string]struct {
		limit string
		pause time.Duration
		held  int
		want  []float64
	}{
		"even spacing":                {limit: "30/m", want: []float64{0, 2, 4, 6}},
		"held requests cost no turn":  {limit: "30/m", held: 2, want: []float64{0, 0, 0, 2}},
		"a pause holds all":           {pause: 5 * time.Second, want: []float64{5, 5, 5, 5}},
		"no burst follows on a pause": {limit: "1/s", pause: 5 * time.Second, want: []float64{5, 6, 7, 8}},
	} {
		synctest.Test(t, func(t *testing.T) {
			g, start := NewWithT(t), time.Now()
			p, err := newPace(c.limit)
			g.Expect(err).NotTo(HaveOccurred())
			p.pause(c.pause)
			times := make(chan float64, len(c.want))
			var group sync.WaitGroup
			for range c.want {
				group.Go(func() {
					g.Expect(p.pass(t.Context(), func() error { return nil }, func() bool {
						times <- time.Since(start).Seconds()
						return len(times) > c.held
					})).To(Succeed())
				})
			}
			group.Wait()
			for _, want := range c.want {
				g.Expect(<-times).To(BeNumerically("~", want, 0.001), name)
			}
		})
	}
}

func TestOnlySafeRequestsAreSentAgainAfterADrop(t *testing.T) {
	for method, want := range map[string]int{"GET": 2, "POST": 1, "DELETE": 1} {
		var drops atomic.Int32
		r := newRig(t, Options{}, func(w http.ResponseWriter, r *http.Request) {
			if r.URL.Path == "/drop" {
				drops.Add(1)
				raw("")(w, r)
			}
		})
		r.get("/")
		x := r.Do(t.Context(), &Request{Method: method, Path: "/drop", Header: http.Header{"Idempotency-Key": {"1"}}}, admitAll)
		r.Expect(x).To(failedWith(Dropped), method)
		r.Expect(drops.Load()).To(BeEquivalentTo(want), method)
		r.Expect(r.Requests()).To(BeEquivalentTo(r.arrivals.Load()), method)
	}
}

func TestCancelling(t *testing.T) {
	for method, want := range map[string]OmegaMatcher{"GET": failedWith(Stopped), "POST": answered(200)} {
		arrived, proceed := make(chan struct{}), make(chan struct{})
		r := newRig(t, Options{Workers: 1}, func(_ http.ResponseWriter, r *http.Request) {
			close(arrived)
			select {
			case <-proceed:
			case <-r.Context().Done():
			}
		})
		ctx, cancel := context.WithCancel(t.Context())
		inFlight := make(chan *Exchange, 1)
		go func() { inFlight <- r.Do(ctx, &Request{Method: method}, admitAll) }()
		<-arrived
		cancel()
		r.Expect(r.Do(ctx, &Request{Method: "POST"}, admitAll)).To(failedWith(Stopped))
		if method == "POST" {
			close(proceed)
		}
		r.Expect(<-inFlight).To(want)
		r.Expect(r.arrivals.Load()).To(BeEquivalentTo(1))
	}
}

func TestOnlyCleanUpOutlivesAStop(t *testing.T) {
	r := newRig(t, Options{}, nothing)
	r.Expect(r.Stopped()).To(Succeed())
	reason := errors.New("out of time")
	r.Stop(reason)
	r.Stop(errors.New("another"))
	r.Expect(r.Done()).To(BeClosed())
	r.Expect(r.get("/")).To(And(failedWith(Stopped), HaveField("Err", reason)))
	r.Expect(r.Do(t.Context(), &Request{Method: "DELETE", CleanUp: true}, admitAll)).To(answered(200))
	r.Expect(r.arrivals.Load()).To(BeEquivalentTo(1))
}

func TestTheGuardSeesEachAttemptAndMaySendWhenDone(t *testing.T) {
	var posts atomic.Int32
	r := newRig(t, Options{Workers: 1}, func(w http.ResponseWriter, r *http.Request) {
		if r.Method == http.MethodPost && posts.Add(1) == 1 {
			w.WriteHeader(http.StatusTooManyRequests)
		}
	})
	var seen []string
	admit := func() (func(*Exchange), error) {
		return func(x *Exchange) { seen = append(seen, fmt.Sprint(x.Status, r.get("/").Status)) }, nil
	}
	r.Expect(r.Do(t.Context(), &Request{Method: "POST", Path: "/"}, admit)).To(answered(200))
	r.Expect(seen).To(Equal([]string{"429 200", "200 200"}))
}

func TestThrottling(t *testing.T) {
	for _, c := range []struct {
		name, retryAfter string
		status, times    int
		everywhere       bool
		want             Failure
		stops            bool
	}{
		{name: "it lifts", status: 429, retryAfter: "0.01", times: 3},
		{name: "503 with Retry-After", status: 503, retryAfter: "0", times: 1},
		{name: "it lifts as the witness is sent", status: 429, times: operationPauses + 1, everywhere: true},
		{name: "it lifts late for all", status: 429, times: 9, everywhere: true},
		{name: "one operation never lifts", status: 429, times: 1000, want: Throttled},
		{name: "the service never lifts", status: 429, times: 1000, everywhere: true, want: Throttled, stops: true},
		{name: "a day is too long", status: 429, retryAfter: "86400", times: 1000, everywhere: true, want: Throttled, stops: true},
	} {
		t.Run(c.name, func(t *testing.T) {
			var left atomic.Int32
			r := newRig(t, Options{}, func(w http.ResponseWriter, r *http.Request) {
				if (c.everywhere || r.URL.Path == "/limited") && left.Add(-1) >= 0 {
					w.Header().Set("Retry-After", c.retryAfter)
					w.WriteHeader(c.status)
				}
			})
			r.get("/other")
			left.Store(int32(c.times))
			r.Expect(r.send("POST", "/limited")).To(failedWith(c.want))
			r.Expect(r.Stopped() != nil).To(Equal(c.stops))
			if before := r.Requests(); c.want == Throttled {
				r.Expect(r.send("POST", "/limited").Err).To(MatchError(ContainSubstring("--rate-limit")))
				r.Expect(r.Requests()-before).To(BeNumerically("<=", 1), "patience is spent once")
			}
		})
	}
}

func TestManyWorkersGetThroughANarrowLimit(t *testing.T) {
	var mu sync.Mutex
	var next time.Time
	r := newRig(t, Options{Workers: 16}, func(w http.ResponseWriter, _ *http.Request) {
		mu.Lock()
		defer mu.Unlock()
		if time.Now().Before(next) {
			w.Header().Set("Retry-After", "0.005")
			w.WriteHeader(http.StatusTooManyRequests)
			return
		}
		next = time.Now().Add(5 * time.Millisecond)
	})
	r.Expect(r.together(32, "POST", "/")).To(HaveEach(answered(200)))
}

func TestADoubtfulConnectionIsNotUsedAgain(t *testing.T) {
	for name, c := range map[string]struct {
		method, body string
		status       int
		reused       bool
	}{
		"a sound answer": {"GET", "{}", 404, true},
		"no content":     {"DELETE", "", 204, true},
		"a crash":        {"GET", "", 500, false},
		"HEAD":           {"HEAD", "", 200, false},
		"cut-off JSON":   {"GET", `{"a":`, 200, false},
	} {
		r := newRig(t, Options{}, func(w http.ResponseWriter, _ *http.Request) {
			w.WriteHeader(c.status)
			fmt.Fprint(w, c.body)
		})
		r.send(c.method, "/")
		r.Expect(r.send("POST", "/").Reused).To(Equal(c.reused), name)
	}
}
