//go:build browser

package reports_test

import (
	"cmp"
	"context"
	"flag"
	"fmt"
	"io"
	"net/http"
	"net/http/httptest"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"testing"
	"time"

	"github.com/chromedp/cdproto/cdp"
	"github.com/chromedp/cdproto/emulation"
	cdppage "github.com/chromedp/cdproto/page"
	"github.com/chromedp/cdproto/performance"
	"github.com/chromedp/chromedp"
	"github.com/chromedp/chromedp/kb"
	. "github.com/onsi/gomega"

	"github.com/apiconform/apiconform/reports"
)

var screenshots = flag.String("screenshots", "", "keep screenshots of the HTML report in this folder")

// tab is a browser that shows one report.
type tab struct {
	*WithT
	ctx context.Context
	url string
}

func browserPath(t testing.TB) string {
	for _, name := range []string{cmp.Or(os.Getenv("CHROME"), "chromium"), "chromium-browser", "google-chrome"} {
		if path, err := exec.LookPath(name); err == nil {
			return path
		}
	}
	t.Fatal("no browser found; put chromium on PATH, or its path in CHROME")
	return ""
}

func open(t testing.TB, r *reports.Report, o reports.Options) tab {
	page := render(t, reports.HTML, r, o)
	server := httptest.NewServer(http.HandlerFunc(func(w http.ResponseWriter, _ *http.Request) { _, _ = io.WriteString(w, page) }))
	t.Cleanup(server.Close)

	options := append(chromedp.DefaultExecAllocatorOptions[:], chromedp.ExecPath(browserPath(t)), chromedp.DisableGPU,
		chromedp.Flag("disable-quic", true), chromedp.Flag("disable-component-update", true),
		chromedp.Flag("host-resolver-rules", "MAP * ~NOTFOUND, EXCLUDE 127.0.0.1"), chromedp.Flag("no-sandbox", os.Geteuid() == 0))
	ctx, stopClock := context.WithTimeout(context.Background(), 2*time.Minute)
	t.Cleanup(stopClock)
	ctx, stopBrowser := chromedp.NewExecAllocator(ctx, options...)
	t.Cleanup(stopBrowser)
	ctx, closeTab := chromedp.NewContext(ctx)
	t.Cleanup(closeTab)

	b := tab{NewWithT(t), ctx, server.URL}
	b.Expect(chromedp.Call(ctx, cdppage.AddScriptToEvaluateOnNewDocument, cdppage.AddScriptToEvaluateOnNewDocumentParams{Source: `
		window.trouble = [];
		window.alert = () => trouble.push("alert");
		addEventListener("error", (e) => trouble.push(e.message));
		addEventListener("securitypolicyviolation", (e) => trouble.push(e.violatedDirective));`,
	})).Error().NotTo(HaveOccurred())
	b.do(chromedp.EmulateViewport(1280, 900), chromedp.Navigate(server.URL))
	return b
}

func (b tab) do(steps ...chromedp.Action[chromedp.Void]) {
	b.ExpectWithOffset(1, chromedp.Do(b.ctx, steps...)).To(Succeed())
}

func (b tab) value(expression string) (any, error) {
	return chromedp.Run(b.ctx, chromedp.Evaluate[any](expression))
}

// eventually asserts on the value of a JavaScript expression.
func (b tab) eventually(expression string) AsyncAssertion {
	return b.EventuallyWithOffset(1, b.value).WithArguments(expression).WithTimeout(20 * time.Second)
}

func (b tab) shown(selector string) AsyncAssertion {
	return b.eventually(fmt.Sprintf(`[...document.querySelectorAll(%q)].filter((e) => !e.closest("[hidden]")).map((e) => e.dataset.operation ?? e.textContent)`, selector))
}

func (b tab) photograph(name string) {
	if *screenshots == "" {
		return
	}
	png, err := chromedp.Run(b.ctx, chromedp.CaptureScreenshot())
	b.Expect(err).NotTo(HaveOccurred())
	b.Expect(os.WriteFile(filepath.Join(*screenshots, name+".png"), png, 0o644)).To(Succeed())
}

func TestPageFilters(t *testing.T) {
	b := open(t, sample(), reports.Options{Previous: earlier()})
	b.shown("h1").Should(ConsistOf("Failed"))
	b.shown(".finding").Should(HaveLen(13))
	b.shown("main > section > h2").Should(HaveExactElements(HavePrefix("Findings"), "Operations", "Notes", "Not tested"))
	b.shown(".causes b").Should(HaveExactElements("crash", "contract", "contract", "contract", "contract"))

	b.do(chromedp.KeyEvent("/"), chromedp.KeyEvent("ALLOW authors"))
	b.shown(".finding").Should(ConsistOf("GET /authors/{id}"))
	b.shown("tbody tr").Should(ConsistOf("GET /authors/{id}"))
	b.shown("#shown").Should(ConsistOf("1 of 13"))

	b.do(chromedp.KeyEvent(kb.Escape), chromedp.KeyEvent("--origin"))
	// No filter hides what was left on the service.
	b.shown(".item").Should(ConsistOf(ContainSubstring("left: /books/8"), ContainSubstring("foreign origin")))

	b.do(chromedp.KeyEvent(kb.Escape), chromedp.KeyEvent(kb.Tab), chromedp.KeyEvent("w"))
	b.shown(".finding").Should(ConsistOf("GET /books"))

	b.do(chromedp.Click("//button[@type='reset']"), chromedp.Click("//input[@name='fresh']"))
	b.shown(".finding").Should(HaveLen(10))
	b.eventually("trouble").Should(BeEmpty())
}

func TestPageByKeyboard(t *testing.T) {
	b := open(t, sample(), reports.Options{})
	b.do(chromedp.Focus("//div[@class='grid']"), chromedp.KeyEvent(kb.ArrowDown+kb.ArrowDown+kb.ArrowDown+kb.Enter))
	b.shown("#shown").Should(ConsistOf("1 of 13: method on GET /books/{bookId}"))

	b.Expect(b.value(`navigator.clipboard.writeText = async (text) => { window.copied = text; }; true`)).To(BeTrue())
	b.do(chromedp.KeyEvent(kb.Tab + kb.Tab + kb.Tab + kb.Enter))
	b.eventually("window.copied ?? ''").Should(Equal(noAllow("/books/7").Curl))
	b.eventually("trouble").Should(BeEmpty())
}

func TestPageShowsHostileTextAsText(t *testing.T) {
	b := open(t, hostileRun(hostile), reports.Options{})
	b.shown(".reason").Should(ConsistOf(And(ContainSubstring(chinese), ContainSubstring("<script>alert(1)</script>"))))
	b.eventually("[document.scripts.length, document.images.length, trouble.length]").Should(HaveExactElements(1.0, 0.0, 0.0))

	// The policy would stop a script that did get in.
	b.Expect(b.value(`document.body.append(Object.assign(document.createElement("script"), {textContent: "alert(1)"})); true`)).To(BeTrue())
	b.eventually("trouble").Should(ConsistOf("script-src-elem"))
}

func TestPageLooks(t *testing.T) {
	b := open(t, sample(), reports.Options{Previous: earlier()})
	for _, tt := range []struct {
		name, scheme, background string
		width                    int64
	}{
		{"light", "light", "rgb(246, 247, 249)", 1280},
		{"dark", "dark", "rgb(15, 19, 24)", 1280},
		{"narrow", "light", "rgb(246, 247, 249)", 400},
	} {
		media := emulation.SetEmulatedMediaParams{Features: []*emulation.MediaFeature{{Name: "prefers-color-scheme", Value: tt.scheme}}}
		b.Expect(chromedp.Call(b.ctx, emulation.SetEmulatedMedia, media)).Error().NotTo(HaveOccurred())
		b.do(chromedp.EmulateViewport(tt.width, 1500))
		b.eventually("getComputedStyle(document.body).backgroundColor").Should(Equal(tt.background))
		b.eventually("document.documentElement.scrollWidth <= innerWidth").Should(BeTrue(), tt.name)
		b.photograph(tt.name)
	}
}

func TestPageOfAThousandOperations(t *testing.T) {
	b := open(t, large(1000, 41), reports.Options{})
	b.shown("tbody tr").Should(HaveLen(1000))
	b.do(chromedp.Evaluate[chromedp.Void]("grid.scrollTo(150, 9000)"))
	b.photograph("large")
	b.do(chromedp.KeyEvent("/"), chromedp.KeyEvent("things987"))
	b.shown(".finding").Should(ConsistOf(HaveSuffix("things987")))
}

// busyMS is the CPU time that the page's main thread has used.
func (b tab) busyMS() float64 {
	result, err := chromedp.Call(b.ctx, performance.GetMetrics, cdp.Empty{})
	b.Expect(err).NotTo(HaveOccurred())
	i := slices.IndexFunc(result.Metrics, func(m *performance.Metric) bool { return m.Name == "ThreadTime" })
	return result.Metrics[i].Value * 1000
}

// BenchmarkPage has 1,000 operations and about as many findings.
func BenchmarkPage(b *testing.B) {
	page := open(b, large(1000, 41), reports.Options{})
	page.Expect(chromedp.Call(page.ctx, performance.Enable, performance.EnableParams{})).Error().NotTo(HaveOccurred())
	paint := chromedp.Evaluate[chromedp.Void]("new Promise((done) => requestAnimationFrame(() => setTimeout(done)))", chromedp.EvalAwaitPromise)
	search := func(words string) chromedp.Action[chromedp.Void] {
		return chromedp.Evaluate[chromedp.Void](fmt.Sprintf("form.elements.words.value = %q; void filter()", words))
	}
	for name, steps := range map[string]chromedp.Action[chromedp.Void]{
		"load":             chromedp.Steps(chromedp.Navigate(page.url), paint),
		"search and clear": chromedp.Steps(search("things987"), paint, search(""), paint),
	} {
		b.Run(name, func(b *testing.B) {
			before := page.busyMS()
			for b.Loop() {
				page.do(steps)
			}
			b.ReportMetric((page.busyMS()-before)/float64(b.N), "page-cpu-ms/op")
		})
	}
}
