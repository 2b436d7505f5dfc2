package repair

import (
	"cmp"
	"encoding/json"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/apiconform/apiconform/internal/model"
	"github.com/apiconform/apiconform/internal/model/envelope"
	"github.com/apiconform/apiconform/internal/model/vocabulary"
	"github.com/apiconform/apiconform/internal/spec/schema"
	"github.com/apiconform/apiconform/internal/words"
)

// perSource bounds the values that one source gives to one input.
const perSource = 3

// rooted matches the start of an absolute path.
var rooted = regexp.MustCompile(`^(?:[/\\~]|[A-Za-z]:[/\\])`)

// fixesFor lists what may mend an input that a complaint blames, the likeliest first.
func (s Search) fixesFor(in Input, complaint string, recipe Recipe) []Fix {
	if !in.Sent {
		if !s.Rules.MayAdd(in.Slot) {
			return s.echo(in)
		}
		return append(s.echo(in), Fix{Action: Add, Slot: in.Slot})
	}
	var drop []Fix
	if !in.Required {
		drop = []Fix{{Action: Drop, Slot: in.Slot}}
	}
	fixes := s.echo(in)
	if s.missesRecord(complaint) {
		fixes = append(fixes, s.referring(in, complaint)...)
		fixes = append(fixes, s.set(in, in.scalar().Flat().Enum)...)
	} else if !in.plain() {
		fixes = append(fixes, s.lengthened(in, complaint)...)
	} else {
		fixes = slices.Concat(fixes, s.fromText(in, complaint), s.lengthened(in, complaint), s.set(in, in.Schema.Flat().Examples), s.shown(in),
			s.fromDescription(in), s.referring(in, complaint), s.set(in, in.scalar().Flat().Enum), s.fromNumerals(in, complaint))
	}
	// An input that the service has asked for needs another value. Any other is best left out.
	if _, asked := recipe.For(in.Slot); asked {
		return append(fixes, drop...)
	}
	return append(drop, fixes...)
}

// missesRecord reports a complaint that what an input of a write names does not exist.
// Any value that the service has shown, and would accept there, names someone else's record.
func (s Search) missesRecord(complaint string) bool {
	spaced := strings.Join(wordsOf(complaint), " ")
	return s.Op.Effect != model.Read && (vocabulary.Outcomes.Absent.In(spaced) || vocabulary.Refusals.Dangling.In(spaced))
}

func (s Search) echo(in Input) []Fix {
	if value, ok := s.Rules.Echoed(in.Slot); ok && (!in.Sent || !schema.Equal(value, in.Value)) {
		return []Fix{{Action: Echo, Slot: in.Slot}}
	}
	return nil
}

// set makes fixes of the first few values that the input may take.
func (s Search) set(in Input, values []any) (fixes []Fix) {
	for _, value := range values {
		ok := len(in.Schema.Validate(value, schema.Request)) == 0
		if text := envelope.Text(value); !ok && text != "" {
			value, ok = in.typed(text)
		}
		fresh := !schema.Equal(value, in.Value) && !slices.ContainsFunc(fixes, func(f Fix) bool { return schema.Equal(f.Value, value) })
		if ok && fresh && value != nil && len(fixes) < perSource && s.Rules.MayChange(in.Slot) && s.Rules.MaySet(in.Slot, value) {
			fixes = append(fixes, Fix{Action: Set, Slot: in.Slot, Value: value})
		}
	}
	return fixes
}

// fromText takes the values that a text quotes, and the forms that it asks for.
func (s Search) fromText(in Input, text string) []Fix {
	var values []any
	if form := layoutIn(text); form != "" {
		values = append(values, today(in.Value).Format(form))
	}
	values = append(values, datesAround(in.Value, text)...)
	for _, quoted := range quotedIn(text) {
		if words.Noun(quoted) != words.Noun(in.Name) && quoted != sentText(in) && layoutIn(quoted) == "" {
			values = append(values, quoted)
		}
	}
	var patterns, others []Fix
	if in.Schema.Kind() == schema.String && len(in.Schema.Flat().Enum) == 0 && s.Rules.MayChange(in.Slot) {
		for _, shape := range shapesIn(text) {
			if fix := (Fix{Action: Shape, Slot: in.Slot, Shape: shape}); shape.Pattern != nil {
				patterns = append(patterns, fix)
			} else {
				others = append(others, fix)
			}
		}
	}
	return slices.Concat(patterns, s.set(in, values), others)
}

func (s Search) fromDescription(in Input) []Fix { return s.fromText(in, in.description()) }

// fromNumerals tries the bounds that a complaint names, and their neighbours for "more than" and "less than".
func (s Search) fromNumerals(in Input, complaint string) []Fix {
	if _, isNumber := in.Value.(json.Number); !isNumber {
		return nil
	}
	var values, neighbours []any
	for _, text := range numeral.FindAllString(latinAfterHan.ReplaceAllString(complaint, "$1 $2"), perSource) {
		if n, err := strconv.Atoi(text); err == nil {
			neighbours = append(neighbours, json.Number(strconv.Itoa(n+1)), json.Number(strconv.Itoa(n-1)))
		}
		values = append(values, json.Number(text))
	}
	return s.set(in, append(values, neighbours...))
}

// lengthened gives a list as many items as a complaint names, and one more for "more than".
func (s Search) lengthened(in Input, complaint string) (fixes []Fix) {
	const mostItems = 20
	items, isList := in.Value.([]any)
	if !isList || !s.Rules.MayLengthen(in.Slot) {
		return nil
	}
	most := min(*cmp.Or(in.Schema.Flat().MaxItems, new(mostItems)), mostItems)
	for _, text := range numeral.FindAllString(latinRun.ReplaceAllString(complaint, " $0 "), perSource) {
		named, _ := strconv.Atoi(text)
		for _, n := range []int{named, named + 1} {
			if n > len(items) && n <= most {
				fixes = append(fixes, Fix{Action: Lengthen, Slot: in.Slot, Items: n})
			}
		}
	}
	return fixes
}

// shown takes values from the service's own answers. A write gets no number that is the key
// of some record, and no path: the run's record would share a folder with another, and take it along when it goes.
func (s Search) shown(in Input) []Fix {
	values := s.Book.Shown.Values(in.Slot, s.Op, s.Op.Effect == model.Read)
	return s.set(in, slices.DeleteFunc(values, func(value any) bool {
		text := envelope.Text(value)
		return s.Op.Effect != model.Read && len(in.scalar().Flat().Enum) == 0 &&
			(rooted.MatchString(text) || slices.ContainsFunc(strings.Split(text, "/"), s.Book.Shown.IsKey))
	}))
}

func (s Search) referring(in Input, complaint string) (fixes []Fix) {
	for _, kind := range s.Rules.Kinds(in.Slot, complaint+" "+in.description()) {
		fixes = append(fixes, Fix{Action: Refer, Slot: in.Slot, Kind: kind})
	}
	return fixes[:min(len(fixes), perSource)]
}

// today is the time in a value, or else one a few days ahead.
func today(value any) time.Time {
	if at, ok := parseTime(value); ok {
		return at.Time
	}
	return time.Now().UTC().Truncate(24*time.Hour).AddDate(0, 0, 3)
}
