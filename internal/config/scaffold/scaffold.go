// Package scaffold writes a first apiconform.yaml for a spec.
package scaffold

import (
	"cmp"
	"fmt"
	"regexp"
	"slices"
	"strings"

	"github.com/apiconform/apiconform/internal/client/secret"
	"github.com/apiconform/apiconform/internal/model"
	"github.com/apiconform/apiconform/internal/records"
	"github.com/apiconform/apiconform/internal/spec"
	"github.com/apiconform/apiconform/internal/spec/schema"
	"github.com/apiconform/apiconform/reports"
)

// Facts are what is known about a service.
type Facts struct {
	Graph  *model.Graph
	Policy records.Policy
	// Each of these may be empty.
	BaseURL, BasePath, Profile string
	// Spec is the location of the spec, cut at the secrets in it.
	Spec []secret.Piece
	// Guessed is set where the profile was chosen by the look of the service.
	Guessed bool
	// Derived is set where the profile is a file of the service's own habits.
	Derived bool
	// Trouble says, by operation, why no valid request could be made or did succeed.
	Trouble map[string]string
	// Earlier is the report of a run, or nil. With one, the file has what that run learned, and stubs only for what it did not reach.
	Earlier *reports.Report
}

// file is the text so far. Prose begins with "##", and a setting that is
// switched off with "# ", so that removing those two characters switches it on.
type file struct{ strings.Builder }

func (f *file) prose(indent, format string, values ...any) {
	fmt.Fprintf(f, "%s## %s\n", indent, strings.Join(strings.Fields(fmt.Sprintf(format, values...)), " "))
}

func (f *file) off(indent string, lines ...string) {
	for _, line := range lines {
		fmt.Fprintf(f, "%s# %s\n", indent, line)
	}
}

// set writes a setting, or else an example that is switched off.
func (f *file) set(key, value, example string) {
	if value != "" {
		fmt.Fprintf(f, "%s: %s\n", key, scalar(literal(value)))
	} else if example != "" {
		f.off("", key+": "+example)
	}
}

// spec writes variables for the secrets in the spec's URL. They have an empty default, so that the file loads without them.
func (f *file) spec(pieces []secret.Piece) {
	var location strings.Builder
	for _, p := range pieces {
		location.WriteString(literal(p.Text))
		if p.Expansion != "" {
			f.prose("", "The spec's URL has a secret: put it into the environment variable %s.", p.Expansion)
			location.WriteString("${" + p.Expansion + ":-}")
		}
	}
	if location.Len() > 0 {
		fmt.Fprintf(f, "spec: %s\n", scalar(location.String()))
	}
}

var needsNoQuotes = regexp.MustCompile(`^[A-Za-z/][\w./-]*(://[\w./:-]*\w/?| /[\w./{}-]*)?$`)

func scalar(text string) string {
	if needsNoQuotes.MatchString(text) {
		return text
	}
	return string(schema.Encode(text))
}

// Config returns the text of the file. It holds no secret, and loads as it is.
func Config(facts Facts) []byte {
	f := &file{}
	f.prose("", "Settings for apiconform. Any flag of `apiconform run` can be a key here.")
	f.prose("", "To switch a setting on, remove its \"# \". ${NAME} is read from the environment.")
	f.WriteString("version: 1\n")
	f.set("base-url", facts.BaseURL, "http://localhost:8080")
	f.set("base-path", facts.BasePath, "")
	f.spec(facts.Spec)
	f.WriteString("\n")
	if facts.Derived {
		f.prose("", "The service's own habits. Remove the line to ask only what HTTP and the spec ask; `apiconform profiles` lists the built-in guidelines.")
	} else if facts.Guessed {
		f.prose("", "The service's bodies look like this built-in style. Remove the line to ask only what HTTP and the spec ask.")
	} else {
		f.prose("", "The guideline to enforce; `apiconform profiles` lists the built-in ones.")
	}
	f.set("profile", facts.Profile, "http")
	f.WriteString("\n")
	f.prose("", "Exit with 2 if a run leaves a record on the service, or changes one that was there.")
	f.WriteString("fail-on-leftovers: true\n\n")
	f.prose("", "The origin of a page that calls the service. Without it, CORS is judged only where every origin is allowed.")
	f.off("", "origin: https://app.example.com")
	f.credentials(facts.Graph.Document.SecuritySchemes)
	if facts.Earlier != nil {
		f.afterRun(facts)
	} else {
		f.values(facts.Graph)
		f.operations(facts)
	}
	return []byte(f.String())
}

func (f *file) credentials(schemes []*spec.SecurityScheme) {
	f.WriteString("\n")
	if len(schemes) == 0 {
		f.prose("", "The spec names no security scheme. If the service wants credentials all the same:")
		f.off("", "header:", "  Authorization: Bearer ${API_TOKEN}")
		return
	}
	f.prose("", "Credentials, by the spec's security schemes. `oauth2`, `login` and `command` can fetch a token instead.")
	f.off("", "credentials:", "  schemes:")
	for _, s := range schemes {
		if s.Type == "mutualTLS" {
			continue
		}
		kind := cmp.Or(s.Scheme, "bearer") + " token"
		switch {
		case s.Scheme == "basic":
			kind = "user:password"
		case s.Type == "apiKey":
			kind = fmt.Sprintf("sent as it is, in the %s %s", s.In, scalar(s.Name))
		}
		f.off("", fmt.Sprintf("    %s: ${%s}  # %s", scalar(s.Key), secret.Variable(s.Key), strings.Join(strings.Fields(kind), " ")))
	}
}

// values lists the ids that neither a list nor a create supplies.
func (f *file) values(g *model.Graph) {
	var named []string
	for _, r := range g.Resources {
		key := r.Key()
		if r.List != nil || r.Create != nil || r.IDSource != nil || len(key.Schema.Flat().Enum) > 0 || slices.Contains(named, key.Name) {
			continue
		}
		if named = append(named, key.Name); len(named) == 1 {
			f.WriteString("\n")
			f.prose("", "No operation lists or creates these, so their ids are guesses. Give real ones:")
			f.WriteString("values:\n")
		}
		f.prose("  ", "for %s", r.Template)
		f.off("  ", scalar(key.Name)+": "+placeholder(key.Schema))
	}
}

func placeholder(s *schema.Schema) string {
	if s.Kind() == schema.Integer {
		return "1"
	}
	return "a-real-value"
}

func (f *file) openOperations() {
	f.WriteString("\n")
	f.prose("", "By operation: body, values, statuses, id, paging, effect, undo, allow, privileged, exclude.")
	f.WriteString("operations:\n")
}

func (f *file) operations(facts Facts) {
	f.openOperations()
	open := 0
	for _, op := range facts.Graph.Operations {
		why, setting := facts.Trouble[op.Name()], "values: {}"
		if op.Body != nil {
			setting = "body: {}"
		}
		if held := facts.Policy.Reaches(op); held != nil {
			if why, setting = "held back, as "+held.Reason, "allow: true"; op.Effect == model.Unknown {
				setting = "effect: read"
			}
		}
		if why != "" {
			open++
			f.prose("  ", "Not probed: %s.", why)
			f.off("  ", scalar(op.Name())+":", "  "+setting)
		}
	}
	if open == 0 {
		f.prose("  ", "Nothing is left open: every operation can be probed as the spec describes it.")
	}
}
