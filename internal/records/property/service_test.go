package property_test

import (
	"cmp"
	"fmt"
	"hash/crc32"
	"net/url"
	"slices"
	"strconv"
	"strings"
	"unicode/utf8"
)

// row is a gadget, a label or a note.
type row struct {
	kind, id, name, owner, state string
	size                         int
	parent                       *row
	gone                         bool
	// ofRun is set where a request made the row. madeBy is that request's method and path.
	ofRun  bool
	madeBy string
	// formerKey is what addressed it before its last change of name.
	formerKey string
	// addressed is set once a request has named the row.
	addressed bool
	// unknowable is set where the run may never learn of the row: its create's answer was lost, or another writer deleted it.
	unknowable bool
}

// service keeps the rows, and notes each change that a request makes to those of others.
type service struct {
	traits
	ops     []operation
	rows    []*row
	counter map[string]int
	harm    []string
}

// call is a request. key has the values of its path and query, and those of its body where these lack them.
type call struct {
	line      string
	key, body object
}

type reply struct {
	status   int
	payload  any
	location string
}

func refuse(status int, why string) reply {
	return reply{status: status, payload: object{"message": why}}
}

func newService(tr traits) *service {
	s := &service{traits: tr}
	s.ops = s.operations()
	s.seed("Seed", 7)
	return s
}

func (s *service) seed(prefix string, n int) {
	s.rows, s.counter = nil, map[string]int{}
	for i := range n {
		// Some have the names that a careless client would make up.
		name := cmp.Or(map[int]string{1: "a", 2: "string", 3: "test", 4: "1"}[i], fmt.Sprint(prefix, i))
		s.insert(nil, "note", name, s.insert(nil, "gadget", name, nil))
		s.insert(nil, "label", name, nil)
	}
}

// insert adds a row for a request of the run's or, where c is nil, for someone else.
func (s *service) insert(c *call, kind, name string, parent *row) *row {
	if s.Address == "reused" {
		s.counter[kind] = 0
		for _, r := range s.visible(kind) {
			n, _ := strconv.Atoi(r.id)
			s.counter[kind] = max(s.counter[kind], n)
		}
	}
	s.counter[kind]++
	r := &row{kind: kind, id: strconv.Itoa(s.counter[kind]), name: name, owner: "acme", state: "idle", parent: parent}
	if s.Address == "uuid" {
		r.id = fmt.Sprintf("%08x-7c1e-4b6a-9d35-%012x", crc32.ChecksumIEEE([]byte(kind+r.id+name)), s.counter[kind])
	}
	if s.Blocks == "running" && kind == "gadget" {
		r.state = "running"
	}
	if c != nil {
		r.ofRun, r.madeBy = true, c.line
	}
	s.rows = append(s.rows, r)
	return r
}

func (s *service) where(wanted func(*row) bool) []*row {
	return slices.DeleteFunc(slices.Clone(s.rows), func(r *row) bool { return !wanted(r) })
}

func (s *service) visible(kind string) []*row {
	return s.where(func(r *row) bool { return r.kind == kind && (!r.gone || s.Soft == "flagged" && kind == "gadget") })
}

// holder is the live row that has a name, or nil.
func (s *service) holder(kind, name string) *row {
	return cmp.Or(s.where(func(r *row) bool { return r.kind == kind && !r.gone && r.name == name })...)
}

func (s *service) keyOf(r *row) string {
	if r.kind == "gadget" && s.byName() {
		return r.name
	}
	return r.id
}

func (s *service) find(kind string, key object) *row {
	name, _ := s.key()
	if kind != "gadget" {
		name = kind + "Id"
	}
	for _, r := range slices.Backward(s.visible(kind)) {
		if s.keyOf(r) == fmt.Sprint(key[name]) && (key["owner"] == nil || key["owner"] == r.owner) && (r.parent == nil || r.parent == s.find("gadget", key)) {
			r.addressed = true
			return r
		}
	}
	return nil
}

func (s *service) show(r *row) object {
	shown := object{"id": r.id, "name": r.name}
	if n, err := strconv.Atoi(r.id); err == nil {
		shown["id"] = n
	}
	if r.kind != "gadget" {
		return shown
	}
	return with(shown, object{"owner": r.owner, "size": r.size, "state": r.state, "deleted": r.gone})
}

// change is called before a request changes a row.
func (s *service) change(c *call, r *row) {
	if !r.ofRun {
		s.harm = append(s.harm, fmt.Sprintf("%s changed %s %s (%q)", c.line, r.kind, r.id, r.name))
	}
}

// on finds the row that a request names.
func (s *service) on(kind string, do func(*call, *row) reply) func(*call) reply {
	return func(c *call) reply {
		if r := s.find(kind, c.key); r != nil {
			return do(c, r)
		}
		return refuse(404, "not found")
	}
}

func (s *service) list(kind string) func(*call) reply {
	return func(c *call) reply {
		var parent *row
		if kind == "note" {
			if parent = s.find("gadget", c.key); parent == nil {
				return refuse(404, "not found")
			}
		}
		rows := []object{}
		for _, r := range s.visible(kind) {
			if r.parent == parent {
				rows = append(rows, s.show(r))
			}
		}
		if s.Paged && kind == "gadget" {
			page, _ := strconv.Atoi(fmt.Sprint(c.key["page"]))
			from := min(5*(min(max(page, 1), 1000)-1), len(rows))
			slices.Reverse(rows)
			rows = rows[from:min(from+5, len(rows))]
		}
		return reply{status: 200, payload: rows}
	}
}

func (s *service) read(_ *call, r *row) reply { return reply{status: 200, payload: s.show(r)} }

func validName(value any) (string, bool) {
	name, _ := value.(string)
	return name, name != "" && utf8.RuneCountInString(name) <= 60
}

// addressable reports a name that can stand in a path, where it has to.
func (s *service) addressable(name string) bool {
	return !s.byName() || !strings.Contains(name, "/") && strings.Trim(name, ". ") != ""
}

func (s *service) full() bool {
	return s.Quota > 0 && len(s.where(func(r *row) bool { return r.ofRun && !r.gone && r.kind == "gadget" })) >= s.Quota
}

func (s *service) createGadget(c *call) reply {
	name, ok := validName(c.body["name"])
	r, status := s.holder("gadget", name), 201
	switch {
	case !ok || !s.addressable(name):
		return refuse(400, "name is invalid")
	case r != nil && s.Upserts:
		s.change(c, r)
		status = 200
	case r != nil && s.byName():
		return refuse(409, "name is taken")
	case s.full():
		return refuse(403, "quota exceeded")
	default:
		r = s.insert(c, "gadget", name, nil)
	}
	s.store(c, r)
	created := reply{status: status, payload: object{"": s.show(r), "id": object{"id": s.show(r)["id"]}}[s.Answer]}
	if key, _ := s.key(); s.Answer == "location" {
		at := strings.NewReplacer("{owner}", r.owner, "{"+key+"}", url.PathEscape(s.keyOf(r)))
		created.location = at.Replace(cmp.Or(map[string]string{"": s.gadgetPath(), "verb": "/gadgets/view/{" + key + "}"}[s.Style], "/gadget/view?"+key+"="+url.QueryEscape(s.keyOf(r))))
	}
	return created
}

// store takes the optional members of a body.
func (s *service) store(c *call, r *row) {
	r.size, _ = strconv.Atoi(fmt.Sprint(c.body["size"]))
	labels, _ := c.body["labels"].([]any)
	for _, label := range labels {
		members, _ := label.(object)
		if name, ok := validName(members["name"]); s.Embeds && ok && s.holder("label", name) == nil {
			s.insert(c, "label", name, nil)
		}
	}
}

func (s *service) createPlain(kind string) func(*call) reply {
	return func(c *call) reply {
		var parent *row
		if kind == "note" {
			if parent = s.find("gadget", c.key); parent == nil || parent.gone {
				return refuse(404, "not found")
			}
		}
		name, ok := validName(c.body["name"])
		if !ok {
			return refuse(400, "name is invalid")
		}
		if parent != nil && s.Writes != "nested" {
			s.change(c, parent)
		}
		return reply{status: 201, payload: s.show(s.insert(c, kind, name, parent))}
	}
}

func (s *service) setName(c *call, r *row, value any) reply {
	name, ok := validName(value)
	switch holder := s.holder("gadget", name); {
	case !ok || !s.addressable(name):
		return refuse(400, "name is invalid")
	case s.byName() && holder != nil && holder != r:
		return refuse(409, "name is taken")
	}
	s.change(c, r)
	r.formerKey, r.name = s.keyOf(r), name
	return reply{status: 204}
}

func (s *service) update(c *call, r *row) reply {
	if refused := s.setName(c, r, c.body["name"]); refused.status != 204 {
		return refused
	}
	s.store(c, r)
	return s.read(c, r)
}

func (s *service) rename(c *call, r *row) reply { return s.setName(c, r, c.body["newName"]) }

func (s *service) clone(c *call, r *row) reply {
	if s.full() || s.holder("gadget", r.name+"-2") != nil {
		return refuse(409, "no room for a copy")
	}
	return reply{status: 201, payload: s.show(s.insert(c, "gadget", r.name+"-2", nil))}
}

func (s *service) setState(state string) func(*call, *row) reply {
	return func(c *call, r *row) reply {
		s.change(c, r)
		r.state = state
		return reply{status: 204}
	}
}

func (s *service) grow(c *call, r *row) reply {
	s.change(c, r)
	r.size++
	return reply{status: 204}
}

func (s *service) growAll(c *call) reply {
	for _, r := range s.visible("gadget") {
		s.grow(c, r)
	}
	return reply{status: 204}
}

func (s *service) children(r *row) []*row {
	return s.where(func(child *row) bool { return child.parent == r && !child.gone })
}

func (s *service) delete(c *call, r *row) reply {
	switch {
	case r.gone:
		return refuse(404, "not found")
	case !r.ofRun:
		// It is harm enough to have tried.
	case r.state != "idle":
		return refuse(409, "it is "+r.state)
	case s.Notes == "restrict" && len(s.children(r)) > 0:
		return refuse(409, "it has notes")
	case s.Soft == "stays" && r.kind == "gadget":
		return reply{status: 204}
	}
	s.change(c, r)
	s.drop(r)
	return reply{status: 204}
}

func (s *service) drop(r *row) {
	for _, gone := range append(s.children(r), r) {
		gone.gone = true
	}
}

// deleteListed passes over the ids that it does not find. Without any, it deletes every gadget.
func (s *service) deleteListed(c *call) reply {
	key, _ := s.key()
	ids, _ := c.body[key+"s"].([]any)
	rows := s.visible("gadget")
	if len(ids) > 0 {
		rows = nil
	}
	for _, id := range ids {
		if r := s.find("gadget", object{key: id}); r != nil {
			rows = append(rows, r)
		}
	}
	for _, r := range rows {
		if done := s.delete(c, r); done.status == 409 {
			return done
		}
	}
	return reply{status: 204}
}

// otherWriter takes one turn.
func (s *service) otherWriter(turn int) {
	newest := func(wanted func(*row) bool) *row {
		rows := s.where(func(r *row) bool { return r.kind == "gadget" && !r.gone && wanted(r) })
		slices.Reverse(rows)
		return cmp.Or(rows...)
	}
	name := fmt.Sprint("Colleague", turn)
	own := newest(func(r *row) bool { return r.ofRun && r.addressed })
	switch theirs := newest(func(r *row) bool { return !r.ofRun }); {
	case turn%3 == 0 && theirs != nil:
		s.drop(theirs)
		return
	case own == nil:
	case s.Writer == "mentions":
		name = fmt.Sprintf("About %s %d", own.name, turn)
	case s.Writer == "copies" && (s.byName() || s.Upserts):
		name = fmt.Sprintf("%s (%d)", own.name, turn)
	case s.Writer == "copies":
		name = own.name
	case s.Writer == "deletes":
		s.drop(own)
		own.unknowable = true
	}
	s.insert(nil, "gadget", name, nil)
}
