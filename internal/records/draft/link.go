package draft

import (
	"net/url"
	"slices"
	"strings"

	"github.com/apiconform/apiconform/internal/model"
	"github.com/apiconform/apiconform/internal/records"
	"github.com/apiconform/apiconform/internal/request/generate"
	"github.com/apiconform/apiconform/internal/spec/schema"
)

// link returns the URL of a real record, for an input that refers to one so.
func (d *Draft) link(slot generate.Slot, reference model.Reference) (any, bool) {
	target, found := d.referent(reference, slot)
	if !found {
		// This holds the request back where it would need someone else's record. Else it points at none.
		_, _ = d.referToNone(slot, reference.Resource)
		like := d.finder.GuessOf(d.Op, reference.Resource)
		if target.Ref, found = d.finder.Absent(like.Ref, d.Op.Name()+d.salt); !found {
			target.Ref = like.WithID(d.finder.RunID)
		}
	}
	links := d.finder.linksTo(target, reference.Link)
	fitting := slices.IndexFunc(links, func(link string) bool { return len(slot.Schema.Validate(link, schema.Request)) == 0 })
	return links[max(fitting, 0)], true
}

// linksTo lists the ways to write a record's URL: as the record itself gives it, and then in the form that is wanted.
func (f Finder) linksTo(target records.Target, form model.LinkForm) []string {
	path := f.Graph.PathOf(target.Ref)
	links := []string{path}
	if f.Origin != nil {
		links = append(links, (&url.URL{Scheme: f.Origin.Scheme, Host: f.Origin.Host}).String()+path)
	}
	if form == model.ByURL {
		slices.Reverse(links)
	}
	own := slices.DeleteFunc(f.Graph.LinksIn(target.Data), func(l model.Linked) bool {
		return l.Ref.Key() != target.Key() || !strings.Contains(l.URL, strings.TrimSuffix(path, "/"))
	})
	if len(own) > 0 {
		return append([]string{own[0].URL}, links...)
	}
	return links
}
