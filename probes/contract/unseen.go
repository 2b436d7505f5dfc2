package contract

import (
	"slices"

	"github.com/apiconform/apiconform/internal/check"
	"github.com/apiconform/apiconform/internal/runid"
	"github.com/apiconform/apiconform/internal/spec/schema"
)

// mostRowsWalked bounds the items of one list that noteUnseen looks into.
const mostRowsWalked = 20

// noteUnseen tells the case which lists and objects of a body had something in them, and which were empty, null or absent.
func noteUnseen(c *check.Case, status string, s *schema.Schema, body any) {
	w := containers{marker: c.Records().Marker(), lists: map[string]bool{}, objects: map[string]bool{}}
	w.walk("$", s, body)
	place := func(path string) string { return status + " " + varying.ReplaceAllString(path, "[*]") }
	for path, filled := range w.lists {
		c.Looked(place(path)+"[*]", filled)
	}
	for path, filled := range w.objects {
		prefix := place(path)
		c.Looked(prefix+".", filled)
		c.Looked(prefix+" required", filled)
	}
}

// containers says, by path, whether a list or an object was there to be looked into.
type containers struct {
	// marker is in the run's own rows. They show nothing about the faults of others' rows.
	marker         string
	lists, objects map[string]bool
}

func (w containers) isOwn(row any) bool {
	members, _ := row.(map[string]any)
	for _, member := range members {
		if text, ok := member.(string); ok && runid.In(text, w.marker) {
			return true
		}
	}
	return false
}

func (w containers) walk(path string, s *schema.Schema, value any) {
	switch value := value.(type) {
	case []any:
		rows := slices.DeleteFunc(slices.Clone(value[:min(len(value), mostRowsWalked)]), w.isOwn)
		w.lists[path] = w.lists[path] || len(rows) > 0
		for _, row := range rows {
			w.walk(path+"[*]", s.Flat().Items, row)
		}
	case map[string]any:
		w.objects[path] = true
		for _, p := range s.Flat().Properties {
			if _, present := value[p.Name]; !present && isContainer(p.Schema) {
				w.walk(schema.MemberPath(path, p.Name), p.Schema, nil)
			}
		}
		for name, member := range value {
			switch member.(type) {
			case []any, map[string]any, nil:
				w.walk(schema.MemberPath(path, name), s.Flat().Property(name), member)
			}
		}
	case nil:
		if s.Kind() == schema.Array && !w.lists[path] {
			w.lists[path] = false
		} else if s.Kind() == schema.Object && !w.objects[path] {
			w.objects[path] = false
		}
	}
}

func isContainer(s *schema.Schema) bool { return s.Kind() == schema.Array || s.Kind() == schema.Object }
