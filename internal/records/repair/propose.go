package repair

import (
	"cmp"
	"net/http"
	"slices"
	"strings"

	"github.com/apiconform/apiconform/internal/client"
	"github.com/apiconform/apiconform/internal/model"
	"github.com/apiconform/apiconform/internal/model/vocabulary"
	"github.com/apiconform/apiconform/internal/request/generate"
	"github.com/apiconform/apiconform/internal/request/wire"
	"github.com/apiconform/apiconform/internal/spec/schema"
	"github.com/apiconform/apiconform/internal/words"
)

// repairable are the statuses of the refusals that another request may avoid.
var repairable = []int{
	http.StatusBadRequest, http.StatusNotFound, http.StatusConflict, http.StatusPreconditionFailed,
	http.StatusUnprocessableEntity, http.StatusPreconditionRequired, client.StatusRefused,
}

// propose lists what to try against a refusal. Without guess, that is only what the refusal asks for.
func (s Search) propose(r *refusal, isFirst, guess bool) {
	offer := func(rank int, recipes ...Recipe) { r.proposals[rank] = append(r.proposals[rank], recipes...) }
	offerFixes := func(rank int, fixes []Fix) {
		if len(fixes) > 0 {
			offer(rank, r.recipe.with(fixes...))
		}
	}
	invalid := r.outcome == client.Invalid || r.status == client.StatusRefused
	full := r.recipe
	full.Full = slices.ContainsFunc(r.inputs, func(in Input) bool { return !in.Sent && s.Rules.MayAdd(in.Slot) })
	if guess && r.outcome != client.Crashed {
		offer(known, s.inOtherState(r)...)
	}
	if isFirst {
		configured := s.fromConfig(r)
		offerFixes(known, configured)
		for i := range configured {
			offer(asked, r.withAlone(configured[i], configured))
		}
		offerFixes(known, s.fromCreate(r))
		if full.Full && (invalid || r.outcome == client.Crashed) {
			offer(known, full)
		}
	}
	offer(asked, s.answers(r)...)
	// A tree may want to be told that a node has no parent, and crash rather than say so.
	if i := slices.IndexFunc(r.inputs, func(in Input) bool {
		return !in.Sent && vocabulary.Inputs.Parent.Has(in.Name) && s.Rules.MayAdd(in.Slot)
	}); i >= 0 && r.outcome == client.Crashed {
		offerFixes(asked, []Fix{{Action: Add, Slot: r.inputs[i].Slot}})
	}
	if !guess || r.outcome == client.Crashed {
		return
	}
	if r.outcome == client.Absent {
		offerFixes(guessed, s.each(r, s.shown))
		offer(guessed, s.examples(r)...)
		return
	}
	for _, echoes := range s.echoes(r) {
		offerFixes(guessed, echoes)
	}
	if !invalid {
		return
	}
	offer(guessed, s.examples(r)...)
	offerFixes(guessed, s.each(r, s.fromDescription))
	offerFixes(guessed, s.each(r, s.shown))
	for _, fix := range s.relations(r.inputs, false) {
		offerFixes(guessed, []Fix{fix})
	}
	if full.Full {
		offer(guessed, full)
	}
	offer(single, s.singles(r)...)
}

// withAlone adds one of several optional inputs, and notes the others as its rivals.
func (r *refusal) withAlone(fix Fix, all []Fix) Recipe {
	recipe := r.recipe.with(fix)
	for _, other := range all {
		if !other.Slot.Is(fix.Slot) {
			recipe.Rivals = append(slices.Clip(recipe.Rivals), other.Slot)
		}
	}
	return recipe
}

// fromConfig adds the optional inputs for which the config has a value.
func (s Search) fromConfig(r *refusal) (fixes []Fix) {
	for _, slot := range s.Rules.Configured(r.inputs) {
		if !slices.ContainsFunc(r.inputs, func(in Input) bool { return in.Sent && in.Is(slot) }) {
			fixes = append(fixes, Fix{Action: Add, Slot: slot})
		}
	}
	return fixes
}

// fromCreate takes over what the create of the operation's kind has needed, for the inputs that both have.
func (s Search) fromCreate(r *refusal) (fixes []Fix) {
	kind := s.Op.Acts()
	if kind == nil || kind.Create == nil || kind.Create == s.Op {
		return nil
	}
	learned, _ := s.Book.Recipe(kind.Create)
	like := func(slot generate.Slot) int {
		return slices.IndexFunc(r.inputs, func(in Input) bool { return slot.Param == nil && in.Is(slot) })
	}
	for _, fix := range learned.Fixes {
		at, related := like(fix.Slot), fix.Action == Copy || fix.Action == Follow
		if at < 0 || related && like(fix.Other) < 0 {
			continue
		}
		in := r.inputs[at]
		fix.Slot = in.Slot
		if (in.Sent || s.Rules.MayAdd(in.Slot)) && (fix.Action == Add || s.Rules.MayChange(in.Slot)) &&
			(fix.Action != Set || s.Rules.MaySet(in.Slot, fix.Value)) && (fix.Action != Drop || !in.Required) {
			fixes = append(fixes, fix)
		}
	}
	return fixes
}

// answers does what a refusal asks for: first the likeliest fix for each of its complaints together, then every other.
func (s Search) answers(r *refusal) []Recipe {
	const mostBlamed = 3
	var together []Fix
	var rivalled, others []Recipe
	for _, c := range r.complaints {
		blamed := c.blamed(r.inputs)
		var missing []Fix
		for _, in := range blamed {
			if !in.Sent && s.Rules.MayAdd(in.Slot) {
				missing = append(missing, Fix{Action: Add, Slot: in.Slot})
			}
		}
		blamed = blamed[:min(len(blamed), mostBlamed)]
		fixes := slices.Concat(s.undeclared(c, blamed, r.inputs), s.relations(blamed, true))
		for _, in := range blamed {
			fixes = append(fixes, s.fixesFor(in, c.text, r.recipe)...)
		}
		if len(missing) > 1 {
			// Words do not tell "a or b" from "a and b" in every language, so both are tried.
			for _, fix := range missing {
				rivalled = append(rivalled, r.withAlone(fix, missing))
			}
			rivalled = append(rivalled, r.recipe.with(missing...))
		} else if len(fixes) > 0 {
			together = append(together, fixes[0])
		}
		for _, fix := range fixes {
			others = append(others, r.recipe.with(fix))
		}
	}
	if len(together) > 0 {
		rivalled = slices.Insert(rivalled, 0, r.recipe.with(together...))
	}
	return append(rivalled, others...)
}

// undeclared adds the members that a complaint asks for and the spec lacks, as it often does in an object of settings.
func (s Search) undeclared(c complaint, blamed, inputs []Input) (fixes []Fix) {
	if !vocabulary.Refusals.Missing.In(strings.Join(wordsOf(c.text), " ")) {
		return nil
	}
	var names []string
	if c.pointed && len(c.pointedAt(inputs)) == 0 {
		names, blamed = c.field[len(c.field)-1:], complaint{field: c.field[:len(c.field)-1]}.pointedAt(inputs)
	} else if names = quotedIn(c.text); strings.ContainsAny(c.text, ":：") {
		names = append(names, strings.TrimSpace(c.text[strings.LastIndexAny(c.text, ":：")+1:]))
	}
	if len(blamed) == 0 && slices.ContainsFunc(inputs, func(in Input) bool { return in.Param == nil && len(in.Path) == 1 }) {
		blamed = []Input{{Slot: generate.Slot{Schema: &schema.Schema{}}, Value: map[string]any{}}}
	}
	for _, in := range blamed {
		holder, members, isObject := in.object()
		for _, name := range names {
			if _, sent := members[name]; isObject && !sent && name != in.Name && latinRun.FindString(name) == name && name != "" && s.Rules.MayAdd(holder.Member(name)) {
				fixes = append(fixes, Fix{Action: Add, Slot: holder.Member(name)})
			}
		}
	}
	return fixes
}

// relations ties inputs of one type to each other: two that a complaint names, or else two whose names suggest it.
func (s Search) relations(inputs []Input, named bool) (fixes []Fix) {
	const mostRelations = 4
	for i, a := range inputs {
		for _, b := range inputs[i+1:] {
			if !a.Sent || !b.Sent || !a.plain() || a.Schema.Kind() != b.Schema.Kind() || a.Param != nil != (b.Param != nil) {
				continue
			}
			_, dateA := parseTime(a.Value)
			_, dateB := parseTime(b.Value)
			numbers := schema.TypeOf(a.Value) == schema.Integer || schema.TypeOf(a.Value) == schema.Number
			for _, pair := range [][2]Input{{a, b}, {b, a}} {
				first, second := pair[0], pair[1]
				if !s.Rules.MayChange(second.Slot) {
					continue
				}
				if dateA && dateB || numbers && (named || differInOneWord(a.Name, b.Name)) {
					fixes = append(fixes, Fix{Action: Follow, Slot: second.Slot, Other: first.Slot})
				}
				if repeats := strings.Contains(words.Fold(second.Name), words.Fold(first.Name)); !schema.Equal(a.Value, b.Value) && (repeats || named && first.Is(a.Slot)) && s.Rules.MaySet(second.Slot, first.Value) {
					fixes = append(fixes, Fix{Action: Copy, Slot: second.Slot, Other: first.Slot})
				}
			}
		}
	}
	return fixes[:min(len(fixes), mostRelations)]
}

// reorderings puts in order the inputs that a refusal names together.
func (s Search) reorderings(r *refusal) (recipes []Recipe) {
	for _, c := range r.complaints {
		for _, fix := range s.relations(c.blamed(r.inputs), true) {
			if fix.Action == Follow && r.outcome != client.Conflict {
				recipes = append(recipes, r.recipe.with(fix))
			}
		}
	}
	return recipes
}

// Inherit adds to a recipe that has worked the order which the kind's create needs among the same inputs. They may have been in it by chance.
func (b *Book) Inherit(op *model.Operation, recipe Recipe, sent wire.Input) Recipe {
	if kind := op.Acts(); kind != nil && kind.Create != nil && kind.Create != op {
		learned, _ := b.Recipe(kind.Create)
		for _, fix := range learned.Fixes {
			_, first := fix.Other.In(sent)
			if _, second := fix.Slot.In(sent); fix.Action == Follow && fix.Slot.Param == nil && first && second && op.Config.Body == nil {
				recipe = recipe.with(fix)
			}
		}
	}
	return recipe
}

// differInOneWord reports names such as minPrice and maxPrice, or low and high.
func differInOneWord(a, b string) bool {
	first, second := words.Split(a), words.Split(b)
	return len(first) == len(second) && len(slices.DeleteFunc(first, func(word string) bool { return slices.Contains(second, word) })) == 1
}

// echoes sends back what the target has: its version, then all that is no text for people, then everything.
func (s Search) echoes(r *refusal) [][]Fix {
	echoes := make([][]Fix, 3)
	if !s.Op.OnRecord() {
		return nil
	}
	for _, in := range r.inputs {
		value, ok := s.Rules.Echoed(in.Slot)
		if !ok || len(in.Path) > 1 && !in.plain() || in.Sent && schema.Equal(value, in.Value) {
			continue
		}
		from := 1
		if vocabulary.Records.Volatile.Ends(in.Name) || vocabulary.Refusals.Digest.Ends(in.Name) {
			from = 0
		} else if vocabulary.Records.Name.Has(in.Name) || vocabulary.Refusals.Prose.Ends(in.Name) {
			from = 2
		}
		for i := from; i < len(echoes); i++ {
			echoes[i] = append(echoes[i], Fix{Action: Echo, Slot: in.Slot})
		}
	}
	return echoes
}

// inOtherState covers a refusal that is about the record: it exists already, wants If-Match, or must be started before it can be stopped.
func (s Search) inOtherState(r *refusal) (recipes []Recipe) {
	op := s.Op
	if !op.ChangesTarget() {
		return nil
	}
	if vacant := r.recipe; op.MayCreateByID() && slices.ContainsFunc(r.complaints, func(c complaint) bool { return vocabulary.Outcomes.Conflict.In(c.text) }) || op.Target.Create == op && r.outcome == client.Conflict {
		vacant.Vacant = true
		recipes = append(recipes, vacant)
	}
	conditional := r.recipe
	conditional.Conditional = true
	if r.status == http.StatusPreconditionRequired || r.status == http.StatusPreconditionFailed || r.outcome == client.Conflict ||
		slices.ContainsFunc(r.complaints, func(c complaint) bool { return vocabulary.Refusals.Condition.In(c.text) }) {
		recipes = append(recipes, conditional)
	}
	firsts := []*model.Operation{op.Undo}
	if op.Effect == model.Delete && !op.OnRecord() {
		firsts = append(firsts, cmp.Or(op.Route.Operation(http.MethodPut), op.Route.Operation(http.MethodPost)))
	}
	if slices.ContainsFunc(r.complaints, func(c complaint) bool { return len(c.pointedAt(r.inputs)) > 0 }) {
		return recipes
	}
	for _, first := range firsts {
		if first != nil && first != op && first.Target == op.Target && !first.Removes() {
			prepared := r.recipe
			prepared.First = first
			recipes = append(recipes, prepared)
		}
	}
	return recipes
}

func (s Search) examples(r *refusal) (recipes []Recipe) {
	const mostExamples = 5
	n := BodyExamples(s.Op)
	for _, in := range r.inputs {
		if in.Param != nil {
			n = max(n, len(in.Param.Examples))
		}
		if in.Sent && len(in.Schema.Flat().Examples) > 0 {
			n = max(n, 1)
		}
	}
	for i := range min(n, mostExamples) {
		recipe := r.recipe
		recipe.Example = i + 1
		recipes = append(recipes, recipe)
	}
	return recipes
}

// BodyExamples counts the examples of an operation's whole body.
func BodyExamples(op *model.Operation) int {
	if media := op.Body.JSON(); media != nil {
		return len(media.Examples) + len(media.Schema.Flat().Examples)
	}
	return 0
}

// each gives every input that was sent the first value from a source, except those that name a record which was not found.
func (s Search) each(r *refusal, source func(Input) []Fix) (fixes []Fix) {
	for _, in := range r.inputs {
		dangles := func(c complaint) bool {
			return s.missesRecord(c.text) && slices.ContainsFunc(c.blamed(r.inputs), func(blamed Input) bool { return blamed.Is(in.Slot) })
		}
		if in.Sent && in.plain() && !r.recipe.Pins(in.Slot) && !slices.ContainsFunc(r.complaints, dangles) {
			if found := source(in); len(found) > 0 {
				fixes = append(fixes, found[0])
			}
		}
	}
	return fixes
}

// singles adds one optional input at a time, and then gives each choice that was sent its next value.
func (s Search) singles(r *refusal) (recipes []Recipe) {
	var optional []Fix
	for _, in := range r.inputs {
		if !in.Sent && s.Rules.MayAdd(in.Slot) && !s.Op.List.Turns(in.Name) && in.Schema.Flat().Default == nil {
			optional = append(optional, Fix{Action: Add, Slot: in.Slot})
		}
	}
	// A flag is seldom what a request lacks.
	optional = slices.DeleteFunc(optional, func(f Fix) bool { return f.Slot.Schema.Kind() == schema.Boolean })
	for _, fix := range optional {
		recipes = append(recipes, r.withAlone(fix, optional))
	}
	for _, in := range r.inputs {
		if others := s.set(in, in.scalar().Flat().Enum); in.Sent && len(others) > 0 {
			recipes = append(recipes, r.recipe.with(others[0]))
		}
	}
	return recipes
}
