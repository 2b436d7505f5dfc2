package design

import (
	"fmt"
	"regexp"
	"strings"

	"github.com/apiconform/apiconform/internal/check"
	"github.com/apiconform/apiconform/internal/config/profile"
	"github.com/apiconform/apiconform/internal/spec"
	"github.com/apiconform/apiconform/internal/spec/schema"
	"github.com/apiconform/apiconform/internal/words"
)

// The ways to write a time.
const (
	timeUnix    = "unix"
	timeRFC3339 = "rfc3339"
)

var timeInputs = check.Check{
	ID: "design/time-inputs",
	Doc: "Times in parameters and request bodies are of one kind. A date without a time of day is not judged. " +
		"Where only its name says that a number is a time, the finding is a warning at most.",
	Params: []profile.Param{
		{Name: "format", Kind: profile.Text, Choices: []string{timeUnix, timeRFC3339}, Doc: "unix is a timestamp; rfc3339, the default, is a date-time string."},
		allowNames,
	},
	Offline: true, Applies: where(func(c *check.Case) bool { return c.Op.Body != nil || hasQuery(c) || len(c.Op.Variables) > 0 }), Run: checkTimeInputs,
}

var momentName = regexp.MustCompile(`^timestamp$|ed (at|after|before|since)$|^(start|end|begin|create|created|update|updated) time$`)

func checkTimeInputs(c *check.Case) {
	c.Pass()
	unix := c.Setting.Text("format") == timeUnix
	walk := newWalk(func(name string, s *schema.Schema) bool {
		switch finding := (check.Finding{Cause: "time " + name, Spec: s.Position}); {
		case s.ReadOnly || allowed(c, name):
			return false
		case unix && s.Format == "date-time" && s.Kind() == schema.String:
			finding.Message, finding.Expected = fmt.Sprintf("takes the time %q as a date-time string", name), "a Unix timestamp"
			c.Report(finding)
		case !unix && s.Kind() == schema.Integer && momentName.MatchString(strings.Join(words.Split(name), " ")):
			finding.Message, finding.Expected, finding.Warn = fmt.Sprintf("takes the time %q as a number", name), "a date-time string", true
			c.Report(finding)
		}
		return true
	})
	for _, p := range c.Op.Parameters {
		if p.In == spec.InQuery || p.In == spec.InPath {
			walk.from(p.Name, p.Schema, nearby)
		}
	}
	if media := c.Op.Body.JSON(); media != nil {
		walk.from("body", media.Schema, nearby)
	}
}

// nearby is how deep an operation's inputs are followed. In a large spec, every schema leads to all others.
const nearby = 3
