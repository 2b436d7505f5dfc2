package spec

import (
	"maps"
	"slices"
	"strings"
)

// Join makes one document, named source, of the groups into which a service divides its spec. An operation that several
// groups have is taken from the first. What their base paths do not share becomes part of the operations' paths.
// The groups must not be used afterwards.
func Join(source string, groups []*Document) *Document {
	first := groups[0]
	d := &Document{Source: source, Format: first.Format, Title: first.Title, Version: first.Version, Position: first.Position, BasePath: first.BasePath}
	for _, g := range groups {
		for !strings.HasPrefix(g.BasePath+"/", d.BasePath+"/") {
			d.BasePath = d.BasePath[:max(strings.LastIndex(d.BasePath, "/"), 0)]
		}
	}
	byName := map[string]*Operation{}
	for _, g := range groups {
		d.Servers, d.Defects, d.Notices = append(d.Servers, g.Servers...), append(d.Defects, g.Defects...), append(d.Notices, g.Notices...)
		for _, s := range g.SecuritySchemes {
			d.adopt(s)
		}
		for _, op := range g.Operations {
			op.moveBelow(strings.TrimPrefix(g.BasePath, d.BasePath))
			if byName[op.Name()] == nil {
				byName[op.Name()], d.Operations = op, append(d.Operations, op)
			}
		}
		d.addValidity(g.Validity)
	}
	for _, op := range d.Operations {
		for _, alternative := range op.Security {
			for i, s := range alternative {
				alternative[i] = d.adopt(s)
			}
		}
		for _, r := range op.Responses {
			for i, link := range r.Links {
				r.Links[i].Target = byName[link.Target.Name()]
			}
		}
	}
	return d
}

func (o *Operation) moveBelow(prefix string) {
	if o.HasBasePath {
		return
	}
	if o.Path = prefix + o.Path; o.Written != "" {
		o.Written = prefix + o.Written
	}
}

// adopt returns the document's scheme that equals s, which it adds if there is none.
func (d *Document) adopt(s *SecurityScheme) *SecurityScheme {
	i := slices.IndexFunc(d.SecuritySchemes, func(own *SecurityScheme) bool {
		return own.Key == s.Key && own.Type == s.Type && own.Scheme == s.Scheme && own.In == s.In && own.Name == s.Name
	})
	if i >= 0 {
		return d.SecuritySchemes[i]
	}
	d.SecuritySchemes = append(d.SecuritySchemes, s)
	return s
}

func (d *Document) addValidity(v *Validity) {
	if v == nil {
		return
	}
	if d.Validity == nil {
		d.Validity = &Validity{Problems: map[*Operation][]Problem{}, UnknownVersion: true}
	}
	general := slices.Concat(d.Validity.Problems[nil], v.Problems[nil])
	maps.Copy(d.Validity.Problems, v.Problems)
	d.Validity.Problems[nil] = general
	d.Validity.Unchecked = append(d.Validity.Unchecked, v.Unchecked...)
	d.Validity.UnknownVersion = d.Validity.UnknownVersion && v.UnknownVersion
}
