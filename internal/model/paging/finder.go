package paging

import (
	"slices"
	"strings"

	"github.com/tidwall/gjson"

	"github.com/apiconform/apiconform/internal/model/envelope"
	"github.com/apiconform/apiconform/internal/model/vocabulary"
	"github.com/apiconform/apiconform/internal/spec"
	"github.com/apiconform/apiconform/internal/spec/schema"
	"github.com/apiconform/apiconform/internal/words"
)

const (
	wholeBody = "@this"
	// envelopeDepth is how many objects may lie around the rows.
	envelopeDepth = 3
)

func isTrimming(name string) bool {
	return vocabulary.Paging.Trimming.Has(name) || vocabulary.Paging.OtherArray.Has(name) || vocabulary.Paging.PageInfo.Has(name) || vocabulary.Paging.AboutPaging.In(name) ||
		vocabulary.Paging.More.Has(name) || slices.Contains(vocabulary.Paging.Next, words.Fold(name))
}

// collectionName is the segment of the path that would name the rows, or "" where the path ends in a variable.
func collectionName(op *spec.Operation) string {
	path, _, _ := strings.Cut(op.Path, "?")
	name := ""
	for _, segment := range slices.Backward(strings.FieldsFunc(path, func(r rune) bool { return r == '/' || r == ':' })) {
		if segment = strings.TrimSuffix(segment, ".json"); strings.HasSuffix(segment, "}") {
			break
		}
		if name = segment; !vocabulary.Paging.ListEnding.Has(segment) {
			break
		}
	}
	return name
}

// finder looks for the rows in the schema of an answer.
type finder struct {
	// noun is the collection's name, in the singular.
	noun string
	// many is set where the path names several things, and paged where inputs turn pages.
	many, paged bool
	// turned is set where an input chooses the page.
	turned bool
	// sure is set where the answer is known to be a list.
	sure bool
}

func (l *List) finder(sure bool) finder {
	name := collectionName(l.op)
	many := name != "" && (words.Plural(name) || vocabulary.Paging.ListEnding.Ends(l.op.Path))
	return finder{noun: words.Noun(name), many: many, paged: l.Paged(), turned: l.Positioned(), sure: sure}
}

// describedRows finds the rows by the config, else by the profile, else by the look of the schema.
func (l *List) describedRows() (path string, row *schema.Schema) {
	body := l.body()
	if path := l.override.Items; path != "" {
		if path != wholeBody {
			body = envelope.SchemaAt(body, path)
		}
		return path, body.Flat().Items
	}
	f := l.finder(false)
	for _, path := range []string{l.envelope.Items, l.envelope.Data} {
		if s := envelope.SchemaAt(body, path); s.Kind() == schema.Array {
			return path, s.Flat().Items
		}
	}
	if s := envelope.SchemaAt(body, l.envelope.Data); s != nil {
		if path, row := f.rows(s, 1); path != "" {
			return l.envelope.Data + "." + path, row
		}
	}
	if path, row := f.rows(body, 0); path != "" {
		return path, row
	}
	for _, branch := range body.Branches() {
		if path, row := f.rows(branch, 0); path != "" && (f.many || f.paged) {
			return path, row
		}
	}
	return "", nil
}

// rows returns a gjson path, which is empty where s is no list.
func (f finder) rows(s *schema.Schema, depth int) (path string, row *schema.Schema) {
	if s.Kind() == schema.Array {
		return wholeBody, s.Flat().Items
	}
	members := s.Flat().Properties
	identified := slices.ContainsFunc(members, func(p schema.Property) bool { return vocabulary.Records.ID.Has(p.Name) && !words.Plural(p.Name) })
	if identified && (!f.many || !f.paged && !f.sure) {
		return "", nil
	}
	if p, ok := f.array(members); ok {
		return gjson.Escape(p.Name), p.Schema.Flat().Items
	}
	for _, p := range members {
		if depth == envelopeDepth || p.Schema.Kind() != schema.Object || !f.wraps(p, members) {
			continue
		}
		if path, row := f.rows(p.Schema, depth+1); path != "" {
			return gjson.Escape(p.Name) + "." + path, row
		}
	}
	return "", nil
}

func (f finder) wraps(p schema.Property, members []schema.Property) bool {
	listed := f.many || f.paged || f.sure
	if vocabulary.Paging.Wrapper.Has(p.Name) || f.many && f.names(p.Name) {
		return listed || alone(p, members)
	}
	return (f.paged || f.sure) && !isTrimming(p.Name) && alone(p, members)
}

// array picks the member that holds the rows. The weaker its name, the more else must speak for a list.
func (f finder) array(members []schema.Property) (schema.Property, bool) {
	var named, generic, others []schema.Property
	for _, p := range members {
		switch {
		case p.Schema.Kind() != schema.Array:
		case f.names(p.Name):
			named = append(named, p)
		case vocabulary.Paging.Rows.Has(p.Name):
			generic = append(generic, p)
		case !vocabulary.Paging.OtherArray.Has(p.Name) && (p.Schema.Flat().Items.Kind() == schema.Object || f.paged && words.Plural(p.Name)):
			others = append(others, p)
		}
	}
	paged := f.paged || slices.ContainsFunc(members, func(p schema.Property) bool { return continues(p.Name) })
	if likely := append(named, generic...); len(likely) > 0 {
		return likely[0], paged || f.many || f.sure || alone(likely[0], members)
	}
	if len(others) != 1 {
		return schema.Property{}, false
	}
	sole := alone(others[0], members)
	return others[0], sole && (paged || f.many || f.sure) || paged && f.many || f.turned
}

// names reports whether a member is called after the collection: "books" or "bookList" for /books.
func (f finder) names(member string) bool {
	return f.noun != "" && (words.Noun(member) == f.noun || words.Fold(member) == f.noun+"list")
}

// alone reports whether all other members are vocabulary.Paging.Trimming.
func alone(p schema.Property, members []schema.Property) bool {
	return !slices.ContainsFunc(members, func(other schema.Property) bool { return other.Name != p.Name && !isTrimming(other.Name) })
}

// continues reports a member that only a page has.
func continues(name string) bool {
	folded := words.Fold(name)
	return vocabulary.Paging.More[folded] || folded == "pagination" || folded == "paging" || folded != "next" && slices.Contains(vocabulary.Paging.Next, folded)
}
