package reports

import (
	"cmp"
	"iter"
	"regexp"
	"slices"
	"strconv"
	"strings"
)

// sighting is a finding together with its case.
type sighting struct {
	*Finding
	result *Result
}

func (r *Report) sightings() iter.Seq[sighting] {
	return func(yield func(sighting) bool) {
		for i := range r.Results {
			findings := r.Results[i].findings()
			for j := range findings {
				if !yield(sighting{&findings[j], &r.Results[i]}) {
					return
				}
			}
		}
	}
}

// subject is what the message reads on from: the operation, or the request
// where that had another method, as a preflight has.
func (s sighting) subject() string {
	operation := s.result.Operation
	if x := s.Exchange; x != nil && !strings.HasPrefix(operation, x.Method+" ") {
		return x.Method + " " + urlPath(x.URL)
	}
	if operation == Service {
		return "The service"
	}
	return operation
}

// urlPath does without url.Parse, which refuses a URL that a probe has
// malformed and would percent-encode Chinese.
func urlPath(address string) string {
	address, _, _ = strings.Cut(address, "?")
	if _, rest, absolute := strings.Cut(address, "://"); absolute {
		_, path, _ := strings.Cut(rest, "/")
		return "/" + path
	}
	return address
}

func (s sighting) headline() string {
	if len(s.result.Findings) == 0 {
		return s.result.Operation + ": " + s.Message
	}
	return s.subject() + " " + s.Message
}

// sentence reads on its own.
func (s sighting) sentence() string {
	if s.Sent == "" {
		return s.headline()
	}
	return aside(s.headline(), "sent: "+s.Sent)
}

func (s sighting) position() Position { return cmp.Or(s.Spec, s.result.Spec) }

var webPageTitle = regexp.MustCompile(`(?is)^\s*<(?:!doctype html|html).*?<title[^>]*>\s*([^<]*?)\s*</title>`)

// actual gives a web page by its title, since its first lines say nothing.
func (s sighting) actual() string {
	if match := webPageTitle.FindStringSubmatch(s.Actual); match != nil && match[1] != "" {
		return "a web page: " + match[1]
	}
	return s.Actual
}

// fact is a labelled line.
type fact struct{ label, value string }

// stated drops the facts that have no value.
func stated(facts ...fact) []fact {
	return slices.DeleteFunc(facts, func(f fact) bool { return f.value == "" })
}

func (s sighting) facts() []fact {
	operation := s.result.Operation
	if operation == s.subject() || operation == Service {
		operation = ""
	}
	facts := stated(
		fact{"operation", operation},
		fact{"sent", s.Sent},
		fact{"expected", s.Expected},
		fact{"actual", s.actual()},
		fact{"schema", s.Member},
		fact{"spec", s.position().label()},
		fact{"note", s.Note},
		fact{"accepted", s.Reason},
	)
	return append(facts, s.Steps.facts()...)
}

// requestText is the request much as it went over the wire.
func (x *Exchange) requestText() string {
	return httpMessage(x.Method+" "+x.URL, x.RequestHeaders, x.RequestBody)
}

// responseText is the answer much as it came, or why none did.
func (x *Exchange) responseText() string {
	if x.Status == 0 {
		return aside("no answer", x.Failure)
	}
	status := strings.TrimSpace(x.Protocol + " " + strconv.Itoa(x.Status))
	return httpMessage(aside(status, x.Failure), x.ResponseHeaders, x.ResponseBody)
}

func httpMessage(start string, headers []Header, body string) string {
	lines := []string{start}
	for _, h := range headers {
		lines = append(lines, h.Name+": "+h.Value)
	}
	if body != "" {
		lines = append(lines, "", strings.TrimRight(body, "\r\n"))
	}
	return strings.Join(lines, "\n")
}
