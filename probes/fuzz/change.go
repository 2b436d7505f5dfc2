package fuzz

import (
	"fmt"
	"strconv"
	"strings"
	"unicode"
	"unicode/utf8"

	"github.com/apiconform/apiconform/internal/request/generate"
	"github.com/apiconform/apiconform/internal/request/wire"
	"github.com/apiconform/apiconform/internal/words"
	"github.com/apiconform/apiconform/reports"
)

// change is what a step does to one input. It has at most one of listed, value, ending and items.
// With none, the input is sent with a generated value.
type change struct {
	*input
	listed *generate.Change
	// value is a text, a json.Number or a bool.
	value  any
	ending string
	// items is the length of an array. With repeats, its last item is the first again.
	items   int
	repeats bool
}

func (c change) plain() bool {
	return c.listed == nil && c.value == nil && c.ending == "" && c.items == 0
}

// generated is the change as the generator takes it.
func (c change) generated() generate.Change {
	made := c.Change
	switch text, isText := c.value.(string); {
	case c.listed != nil:
		return *c.listed
	case c.ending != "":
		made = c.Extended(c.ending)
		made.What = "ends in " + excerpt(c.ending)
	case c.items > 0:
		made = c.OfCount(c.items, c.repeats)
		if made.What = "has " + words.Count(c.items, "item"); c.repeats {
			made.What += ", the first of them twice"
		}
	case isText:
		made = c.With(text)
		made.What = "is " + excerpt(text)
	case c.value != nil:
		made = c.With(c.value)
		made.What = "is " + wire.Text(c.value)
	}
	return made
}

func excerpt(text string) string {
	const enough = 30
	if n := utf8.RuneCountInString(text); n > enough {
		return fmt.Sprintf("%q and so on, %d characters", string([]rune(text)[:3]), n)
	}
	// An accent would sit on the quote before it.
	if strings.ContainsFunc(text, unicode.IsMark) {
		return strconv.QuoteToASCII(text)
	}
	return strconv.Quote(text)
}

// stored is the change as a report holds it. Texts are quoted, since JSON would not keep bytes that are no UTF-8.
func (c change) stored() reports.Change {
	stored := reports.Change{Key: c.generated().Key, Items: c.items, Repeats: c.repeats}
	if text, isText := c.value.(string); isText {
		stored.Value = strconv.Quote(text)
	} else {
		stored.Value = wire.Text(c.value)
	}
	if c.ending != "" {
		stored.Ending = strconv.Quote(c.ending)
	}
	return stored
}
