package profile

import (
	"regexp"
	"slices"
	"strings"

	"github.com/apiconform/apiconform/internal/source"
)

func (r reader) argument(n *source.Node, param Param) argument {
	a := argument{written: n}
	switch param.Kind {
	case Bool:
		a.flag, _ = r.Bool(n, param.Name)
	case Int:
		number, _ := r.Int(n, param.Name)
		a.number = int(number)
	case Text:
		a.text = r.text(n, param.Name, param.Choices...)
	case Texts:
		a = textsArgument(r.texts(n, param.Name, param.Choices...))
	case Statuses:
		a.statuses = r.statuses(n, param.Name)
	case Duration:
		a.duration, _ = r.Duration(n, param.Name)
	case Pattern:
		a.pattern = r.pattern(n, param.Name)
	case Schema:
		a.schema = r.schema(n, param.Name)
	case Grade:
		a.grade = r.level(n, param.Name)
	}
	return a
}

// textsArgument drops repeated entries.
func textsArgument(texts []string) argument {
	var a argument
	seen := map[string]bool{}
	for _, text := range texts {
		if !seen[text] {
			seen[text] = true
			a.texts = append(a.texts, text)
		}
	}
	a.texts, a.written = slices.Clip(a.texts), source.NewTexts(a.texts)
	return a
}

func (r reader) text(n *source.Node, name string, choices ...string) string {
	if len(choices) > 0 {
		choice, _ := r.Choice(n, name, choices...)
		return choice
	}
	text, _ := r.Text(n, name)
	return text
}

func (r reader) texts(n *source.Node, name string, choices ...string) []string {
	var texts []string
	for item := range n.Items {
		if item.Absent() {
			r.Errorf(item.Line, `an entry of %s is empty; remove it, or write the word "null" in quotes`, name)
			continue
		}
		texts = append(texts, r.text(item, "an entry of "+name, choices...))
	}
	return texts
}

func levels() []string { return []string{string(Off), string(Warn), string(Fail)} }

// level takes false for off, which is what a YAML 1.1 tool turns `off` into.
func (r reader) level(n *source.Node, name string) Level {
	if n.Literal() == false {
		return Off
	}
	return Level(r.text(n, name, levels()...))
}

func (r reader) pattern(n *source.Node, name string) *regexp.Regexp {
	if !n.IsScalar() {
		r.Want(n, name, "a regular expression in single quotes")
		return nil
	}
	pattern, err := regexp.Compile(n.Text)
	if err != nil {
		r.Errorf(n.Line, "%s is not a regular expression: %s; the syntax is RE2, without lookaround or backreferences",
			name, strings.TrimPrefix(err.Error(), "error parsing regexp: "))
	}
	return pattern
}
