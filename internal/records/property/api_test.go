package property_test

import (
	"cmp"
	"fmt"
	"maps"
	"net/http"
	"regexp"
	"slices"
	"strings"
)

// This file lays out the operations that some traits give, and their spec.

type object = map[string]any

// operation is a route, its part of the spec, and its handler.
type operation struct {
	method, path string
	// query and body have schemas by name. Names that end in "?" are optional.
	query, body object
	status      int
	// gives is the schema of the payload, or nil.
	gives  any
	handle func(*call) reply
}

var (
	text    = object{"type": "string", "minLength": 1, "maxLength": 60}
	integer = object{"type": "integer"}
	boolean = object{"type": "boolean"}

	variable = regexp.MustCompile(`\{(\w+)\}`)
)

func listOf(item any) object { return object{"type": "array", "items": item} }

func objectOf(members object) object {
	properties, required := object{}, []string{}
	for _, name := range slices.Sorted(maps.Keys(members)) {
		plain, optional := strings.CutSuffix(name, "?")
		if properties[plain] = members[name]; !optional {
			required = append(required, plain)
		}
	}
	if len(required) == 0 {
		return object{"type": "object", "properties": properties}
	}
	return object{"type": "object", "properties": properties, "required": required}
}

func with(members, more object) object {
	all := object{}
	maps.Copy(all, members)
	maps.Copy(all, more)
	return all
}

func (tr traits) idSchema() object {
	if tr.Address == "uuid" {
		return object{"type": "string", "format": "uuid"}
	}
	return integer
}

// key is the member that addresses a gadget, and its schema.
func (tr traits) key() (string, object) {
	if tr.byName() {
		return "name", text
	}
	return "id", tr.idSchema()
}

// gadgetPath is the path of one gadget in the plain style.
func (tr traits) gadgetPath() string {
	if tr.Address == "owner" {
		return "/gadgets/{owner}/{name}"
	}
	key, _ := tr.key()
	return "/gadgets/{" + key + "}"
}

// onGadget gives an operation the address that the style has for a verb.
func (tr traits) onGadget(verb string, op operation) operation {
	key, keySchema := tr.key()
	switch {
	case tr.Style == "":
		op.path = strings.TrimSuffix(tr.gadgetPath()+"/"+verb, "/")
	case tr.Style == "verb":
		op.path = "/gadgets/" + verb + "/{" + key + "}"
	case tr.Style == "query" || op.method == http.MethodGet:
		op.path, op.query = "/gadget/"+verb, object{key: keySchema}
	default:
		op.path, op.body = "/gadget/"+verb, with(op.body, object{key: keySchema})
	}
	return op
}

func (s *service) operations() []operation {
	named := objectOf(object{"id": s.idSchema(), "name": text})
	gadget := objectOf(object{"id": s.idSchema(), "name": text, "owner": text, "size?": integer, "state?": text, "deleted?": boolean})
	input := object{"name": text, "size?": integer}
	if s.Embeds {
		input["labels?"] = listOf(objectOf(object{"name": text}))
	}
	list := operation{method: "GET", path: "/gadgets", gives: listOf(gadget), handle: s.list("gadget")}
	create := operation{method: "POST", path: "/gadgets", body: input, status: 201, handle: s.createGadget}
	read := operation{method: "GET", gives: gadget, handle: s.on("gadget", s.read)}
	update := operation{method: "PUT", body: input, gives: gadget, handle: s.on("gadget", s.update)}
	remove := operation{method: cmp.Or(s.DeleteBy, "DELETE"), status: 204, handle: s.on("gadget", s.delete)}
	create.gives = object{"": gadget, "id": objectOf(object{"id": s.idSchema()})}[s.Answer]
	if s.Paged {
		list.query = object{"page?": object{"type": "integer", "minimum": 1}}
	}
	if s.Style == "" {
		read, update, remove = s.onGadget("", read), s.onGadget("", update), s.onGadget("", remove)
	} else {
		update.method = "POST"
		read, update, remove = s.onGadget("view", read), s.onGadget("edit", update), s.onGadget(s.DeleteWord, remove)
		base := "/" + strings.Split(read.path, "/")[1]
		list.path, create.path = base+"/list", base+"/add"
	}
	if key, keySchema := s.key(); s.Style == "list" {
		remove.body, remove.handle = object{key + "s": listOf(keySchema)}, s.deleteListed
	}
	ops := []operation{create, update, remove}
	add := func(wanted bool, more ...operation) {
		if wanted {
			ops = append(ops, more...)
		}
	}
	action := func(method, verb string, body object, do func(*call, *row) reply) operation {
		return s.onGadget(verb, operation{method: method, body: body, status: 204, handle: s.on("gadget", do)})
	}
	clone := action("POST", "clone", nil, s.clone)
	clone.status, clone.gives = 201, gadget
	add(s.Lacks != "list", list)
	add(s.Lacks != "read", read)
	add(s.Clones, clone)
	add(s.Renames, action("POST", "rename", object{"newName": text}, s.rename))
	add(s.Blocks == "lock", action("POST", "lock", nil, s.setState("locked")), action("POST", "unlock", nil, s.setState("idle")))
	add(s.Blocks == "running", action("POST", "start", nil, s.setState("running")), action("POST", "stop", nil, s.setState("idle")))
	add(s.Unknown, action("GET", "zwirn", nil, s.grow), action("POST", "quux", nil, s.grow),
		operation{method: "GET", path: "/depot/blorp", status: 204, handle: s.growAll},
		operation{method: "POST", path: "/depot/frob", status: 204, handle: s.growAll})
	plain := func(kind, collection string) []operation {
		item := collection + "/{" + kind + "Id}"
		return []operation{
			{method: "GET", path: collection, gives: listOf(named), handle: s.list(kind)},
			{method: "POST", path: collection, body: object{"name": text}, status: 201, gives: named, handle: s.createPlain(kind)},
			{method: "GET", path: item, gives: named, handle: s.on(kind, s.read)},
			{method: "DELETE", path: item, status: 204, handle: s.on(kind, s.delete)},
		}
	}
	add(s.Embeds, plain("label", "/labels")...)
	add(s.Notes != "" && s.Style == "", plain("note", s.gadgetPath()+"/notes")...)
	return ops
}

func (s *service) spec() object {
	paths := map[string]object{}
	for _, op := range s.ops {
		parameters := []object{}
		for _, match := range variable.FindAllStringSubmatch(op.path, -1) {
			schema := text
			if name := match[1]; name == "id" || strings.HasSuffix(name, "Id") {
				schema = s.idSchema()
			}
			parameters = append(parameters, object{"name": match[1], "in": "path", "required": true, "schema": schema})
		}
		for name, schema := range op.query {
			plain, optional := strings.CutSuffix(name, "?")
			parameters = append(parameters, object{"name": plain, "in": "query", "required": !optional, "schema": schema})
		}
		status, gives := cmp.Or(op.status, 200), op.gives
		if s.Envelope {
			status, gives = 200, objectOf(object{"code": integer, "msg": text, "data?": orNull(gives)})
		}
		response := object{"description": "-"}
		if gives != nil {
			response["content"] = object{"application/json": object{"schema": gives}}
		}
		described := object{"parameters": parameters, "responses": object{fmt.Sprint(status): response, "default": object{"description": "-"}}}
		if op.body != nil {
			described["requestBody"] = object{"required": true, "content": object{"application/json": object{"schema": objectOf(op.body)}}}
		}
		paths[op.path] = with(paths[op.path], object{strings.ToLower(op.method): described})
	}
	return object{"openapi": "3.0.3", "info": object{"title": "Gadgets", "version": "1"}, "paths": paths}
}

// match returns the values of the path's variables, if a request is for this operation's route.
func (op operation) match(segments []string) (object, bool) {
	template, values := strings.Split(op.path, "/"), object{}
	if len(template) != len(segments) {
		return nil, false
	}
	for i, part := range template {
		if name := strings.Trim(part, "{}"); name != part && segments[i] != "" {
			values[name] = segments[i]
		} else if part != segments[i] {
			return nil, false
		}
	}
	return values, true
}

func orNull(schema any) any {
	if schema == nil {
		return object{"nullable": true}
	}
	return schema
}
