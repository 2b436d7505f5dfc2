package profile

import (
	"maps"
	"slices"
	"strings"

	"github.com/apiconform/apiconform/internal/source"
	"github.com/apiconform/apiconform/internal/source/suggest"
)

// readChecks applies families first, so that ids win wherever they stand.
func (r reader) readChecks(n *source.Node) {
	ids := r.profile.ids()
	families := byFamily(ids)
	var single []*source.Node
	for e := range r.Members(n, "checks") {
		switch {
		case slices.Contains(ids, e.Key):
			single = append(single, e)
		case families[e.Key] != nil:
			r.applyToFamily(e, families[e.Key])
		case e.Key != customFamily:
			r.unknownCheck(e, ids, families)
		}
	}
	for _, e := range single {
		r.apply(e, []string{e.Key})
		if level := levelOf(e); level != nil {
			r.setLevel(e.Key, r.level(level, "the level of "+e.Key))
		} else if !r.builtin && r.profile.Setting(e.Key).Level == Off {
			r.Noticef(e.Line, "%s is off, so its parameters have no effect; add level: warn or level: fail", e.Key)
		}
	}
}

func (r reader) applyToFamily(e *source.Node, members []string) {
	r.apply(e, members)
	written := levelOf(e)
	if written == nil {
		return
	}
	level, applied := r.level(written, "the level of "+e.Key), false
	for _, id := range members {
		if level == Off || r.profile.Setting(id).Level != Off {
			r.setLevel(id, level)
			applied = true
		}
	}
	if !applied && !r.builtin {
		r.Noticef(e.Line, "every check of %s is off, and a family's level switches none on; name them, as in %s: %s", e.Key, members[0], level)
	}
}

// levelOf returns the level in a value of `checks`, or nil if it gives none.
func levelOf(n *source.Node) *source.Node {
	if n.Kind == source.Object {
		return n.Get("level")
	}
	return n
}

func (r reader) setLevel(id string, level Level) {
	setting := r.profile.Setting(id)
	setting.Level, setting.SetBy = level, r.name
	r.profile.settings[id] = setting
}

// apply sets the source of the checks, and each parameter of those that take it.
func (r reader) apply(check *source.Node, ids []string) {
	for e := range check.Members {
		known := e.Key == "level"
		for _, id := range ids {
			known = r.set(id, e) || known
		}
		if !known {
			keys := r.profile.catalogue.keys(ids)
			r.Errorf(e.Line, "%s has no parameter %q%s", check.Key, e.Key, source.Alternatives(e.Key, keys))
		}
	}
}

// set reports whether the check takes the entry.
func (r reader) set(id string, e *source.Node) bool {
	setting := r.profile.Setting(id)
	name, appending := strings.CutSuffix(e.Key, "+")
	params := r.profile.catalogue[id]
	i := slices.IndexFunc(params, func(p Param) bool { return p.Name == name })
	switch {
	case e.Key == "source":
		setting.Source, setting.cited = r.text(e, "source"), true
		r.profile.settings[id] = setting
		return true
	case i < 0:
		return false
	case setting.arguments == nil:
		setting.arguments = map[string]argument{}
	}
	switch {
	case appending && params[i].Kind != Texts:
		r.Errorf(e.Line, "only a list of words can be added to; write %s without the +", name)
	case appending:
		setting.arguments[name] = textsArgument(slices.Concat(setting.Texts(name), r.argument(e, params[i]).texts))
	case e.Absent():
		delete(setting.arguments, name)
	default:
		setting.arguments[name] = r.argument(e, params[i])
	}
	setting.SetBy = r.name
	r.profile.settings[id] = setting
	return true
}

func (r reader) unknownCheck(e *source.Node, ids []string, families map[string][]string) {
	family, _, isID := strings.Cut(e.Key, "/")
	switch names := slices.Sorted(maps.Keys(families)); {
	case !isID:
		r.Unknown(e, "check or family", append(names, ids...))
	case suggest.Hint(e.Key, ids) == "" && families[family] != nil:
		r.Unknown(e, "check", families[family])
	case suggest.Hint(e.Key, ids) == "":
		r.Errorf(e.Line, "unknown check %q; `apiconform checks` lists the built-in ones, and %s<id> needs a rule of that id", e.Key, customPrefix)
	default:
		r.Unknown(e, "check", ids)
	}
}

// ids lists the catalogue's checks in order, and then the rules.
func (p *Profile) ids() []string {
	ids := slices.Sorted(maps.Keys(p.catalogue))
	for _, rule := range p.Rules {
		ids = append(ids, customPrefix+rule.ID)
	}
	return ids
}

func byFamily(ids []string) map[string][]string {
	families := map[string][]string{}
	for _, id := range ids {
		family, _, _ := strings.Cut(id, "/")
		families[family] = append(families[family], id)
	}
	return families
}

// keys lists what the map of any of the checks may hold.
func (c Catalogue) keys(ids []string) []string {
	keys := []string{"level", "source"}
	for _, id := range ids {
		for _, param := range c[id] {
			if !slices.Contains(keys, param.Name) {
				keys = append(keys, param.Name)
			}
		}
	}
	return keys
}
