package model

import (
	"net/http"
	"regexp"
	"slices"
	"strings"

	"github.com/apiconform/apiconform/internal/model/envelope"
	"github.com/apiconform/apiconform/internal/model/paging"
	"github.com/apiconform/apiconform/internal/model/vocabulary"
	"github.com/apiconform/apiconform/internal/words"
)

// statement is a verb by which a spec says what an operation does. The zero statement says nothing.
type statement struct {
	vocabulary.Term
	// place is where it stands: "the summary".
	place string
}

func (s statement) evidence() Evidence { return because(Words, "%s says %q", s.place, s.Word) }

// writes reports a verb of writing that cannot be a noun.
func (s statement) writes() bool { return s.Sense.Writes() && !s.Ambiguous }

// wording is all that an operation's words say about it.
type wording struct {
	path statement
	// prose has the verbs of the summary, the operationId and the description, in that order.
	prose []statement
	// command is a value of an input that chooses what the operation does.
	command statement
}

// all has the statements that say something, the path's first.
func (w wording) all() []statement {
	return slices.DeleteFunc(slices.Concat([]statement{w.path}, w.prose, []statement{w.command}), func(s statement) bool { return s.Sense == "" })
}

func first(statements []statement, test func(statement) bool) (statement, bool) {
	if i := slices.IndexFunc(statements, test); i >= 0 {
		return statements[i], true
	}
	return statement{}, false
}

func reads(s statement) bool     { return s.Sense.Reads() }
func mayWrite(s statement) bool  { return s.Sense.Writes() }
func onlyReads(s statement) bool { return s.Sense == vocabulary.Read }

func saying(senses ...vocabulary.Sense) func(statement) bool {
	return func(s statement) bool { return slices.Contains(senses, s.Sense) }
}

// says reports a verb of one of some senses in the operation's prose.
func (o *Operation) says(senses ...vocabulary.Sense) bool {
	return slices.ContainsFunc(o.wording.prose, saying(senses...))
}

// Deletes reports an operation whose method or path says that it deletes.
func (o *Operation) Deletes() bool {
	return o.Method == http.MethodDelete || o.wording.path.Sense == vocabulary.Delete
}

// read collects an operation's statements.
func (g *Graph) read(op *Operation) wording {
	w := wording{path: statement{g.verbOfPath(op), "the path"}, command: g.command(op)}
	for _, s := range []statement{
		{g.verbOfProse(op.Summary), "the summary"},
		{g.verbOfID(op), "the operationId"},
		{g.verbOfProse(op.Description), "the description"},
	} {
		if s.Sense != "" {
			w.prose = append(w.prose, s)
		}
	}
	// A generator makes "Get Cache Flush" of GET /cache/flush, which says no more than the method.
	if w.path.Sense.Writes() {
		texts := map[string]string{"the summary": op.Summary, "the operationId": op.ID, "the description": op.Description}
		w.prose = slices.DeleteFunc(w.prose, func(s statement) bool { return s.Sense.Reads() && repeatsRoute(op, texts[s.place]) })
	}
	return w
}

// repeatsRoute reports a text that has only the words of the method and the path.
func repeatsRoute(op *Operation, text string) bool {
	route := words.Fold(op.Method + op.Prefix + op.Path)
	return !slices.ContainsFunc(words.Split(text), func(word string) bool {
		return !strings.Contains(route, word) && !vocabulary.Operations.Particles[word]
	})
}

// phrase is a segment of a path, taken apart: getUserList has the verb "get" and the noun "user".
type phrase struct {
	verb vocabulary.Term
	noun string
	// batch and whole are set by words such as those in batchDelete and deleteAll.
	batch, whole bool
}

func (g *Graph) phrase(segment string) phrase {
	var p phrase
	terms := slices.DeleteFunc(g.verbs.Scan(segment), func(t vocabulary.Term) bool {
		p.batch = p.batch || vocabulary.Operations.Batch[t.Word]
		return vocabulary.Operations.Batch[t.Word]
	})
	at := verbAmong(terms)
	if at < 0 {
		p.noun = words.Noun(segment)
		return p
	}
	p.verb = terms[at]
	var rest []string
	for i, t := range terms {
		switch {
		case i == at:
		case t.Word == "all":
			p.whole = true
		case t.Sense == vocabulary.Update && p.verb.Sense != vocabulary.Update && i > 0 && vocabulary.Grammar.Conjunctions[terms[i-1].Word]:
			p.verb.Sense = vocabulary.Save
		default:
			rest = append(rest, t.Word)
		}
	}
	// In cancel_fees and last-update, the verb describes a noun or is one.
	changes := p.verb.Sense == vocabulary.Update || p.verb.Sense == vocabulary.Action || p.verb.Sense == vocabulary.Far
	if changes && len(rest) > 0 && (at > 0 || words.Plural(rest[len(rest)-1])) {
		p.verb.Ambiguous = true
	}
	rest = slices.DeleteFunc(rest, func(word string) bool { return vocabulary.Operations.Particles[word] })
	p.noun = words.Noun(strings.Join(rest, " "))
	return p
}

// verbAmong finds the verb of a name: at its start, at its end or after a conjunction. Writing goes before reading.
func verbAmong(terms []vocabulary.Term) int {
	best, bestRank := -1, 0
	for i, t := range terms {
		joined := i > 0 && vocabulary.Grammar.Conjunctions[terms[i-1].Word]
		if t.Sense == "" || t.Inflected || i > 0 && i < len(terms)-1 && !joined {
			continue
		}
		rank := 1
		switch {
		case t.Sense.Writes() && !t.Ambiguous && (joined || i == 0 || terms[0].Word != "get"):
			rank = 4
		case t.Sense == vocabulary.Read && (i == 0 || terms[0].Sense != vocabulary.Update):
			rank = 3
		case t.Sense.Writes():
			rank = 2
		}
		if rank > bestRank {
			best, bestRank = i, rank
		}
	}
	return best
}

// verbOfPath reads the last literal segment. A verb of deleting counts in any segment.
func (g *Graph) verbOfPath(op *Operation) vocabulary.Term {
	literals := slices.DeleteFunc(outline(op)[len(segments(op.Prefix)):], variable.MatchString)
	if len(literals) == 0 {
		return vocabulary.Term{}
	}
	verb := g.phrase(literals[len(literals)-1]).verb
	// Before an id stands a noun, if the spec has other methods for that record.
	if op.Route.IsItem() && len(op.Route.Operations) > 1 && verb.Ambiguous {
		verb = vocabulary.Term{}
	}
	for _, segment := range literals[:len(literals)-1] {
		if p := g.phrase(segment); p.verb.Sense == vocabulary.Delete && !verb.Sense.Writes() {
			p.verb.Ambiguous = verb.Sense.Reads()
			return p.verb
		}
	}
	return verb
}

var sentenceEnd = regexp.MustCompile(`[.;!?]\s|[。；\n]`)

// verbOfProse reads the first sentence of a summary or a description. A later one counts
// only if it tells of a change that the operation makes: "This also removes the message."
func (g *Graph) verbOfProse(text string) vocabulary.Term {
	const sentencesRead = 3
	sentences := sentenceEnd.Split(text, sentencesRead+1)
	verb := g.verbOfSentence(sentences[0])
	if verb.Sense.Writes() {
		return verb
	}
	for _, sentence := range sentences[1:min(len(sentences), sentencesRead)] {
		// "Creates" and "updates" there mostly tell how the data came about.
		if later := englishVerb(g.verbs.Scan(sentence)); later.Inflected && !later.Ambiguous && later.Sense.Writes() &&
			later.Sense != vocabulary.Create && later.Sense != vocabulary.Update {
			return later
		}
	}
	return verb
}

func (g *Graph) verbOfSentence(sentence string) vocabulary.Term {
	terms := g.verbs.Scan(sentence)
	verb := englishVerb(terms)
	if slices.ContainsFunc(terms, func(t vocabulary.Term) bool { return t.Sense != "" && t.Word[0] >= 0x80 }) {
		verb = chineseVerb(terms)
	}
	if verb.Sense.Writes() && !verb.Ambiguous {
		return verb
	}
	// "Get the next message and remove it" writes, but "List who may create and delete" does not.
	for i := 1; i+1 < len(terms); i++ {
		next := terms[i+1]
		joins := vocabulary.Grammar.Conjunctions[terms[i].Word] && !terms[i-1].Sense.Writes() && next.Sense.Writes()
		if joins && (!next.Ambiguous || next.Inflected && i == 1) && next.Inflected == verb.Inflected && verb.Sense != "" {
			next.Ambiguous = false
			return next
		}
	}
	return verb
}

// englishVerb takes the first word that is no filler or, in a title such as "User delete", the last.
func englishVerb(terms []vocabulary.Term) vocabulary.Term {
	const shortTitle = 3
	at := slices.IndexFunc(terms, func(t vocabulary.Term) bool { return !vocabulary.Grammar.Fillers[t.Word] })
	if at < 0 {
		return vocabulary.Term{}
	}
	verb, after := terms[at], terms[at+1:]
	last := terms[len(terms)-1]
	switch {
	case verb.Sense == "" && len(terms) <= shortTitle && !last.Inflected:
		last.Ambiguous = last.Sense != vocabulary.Delete
		return last
	case !verb.Sense.Writes():
		return verb
	case len(after) > 0 && vocabulary.Grammar.Articles[after[0].Word] && verb.Sense != vocabulary.Create:
		verb.Ambiguous = false
	case verb.Inflected && (len(after) == 0 || vocabulary.Grammar.Prepositions[after[0].Word]):
		verb.Ambiguous = true
	}
	if verb.Ambiguous && last.Sense == vocabulary.Read {
		return last
	}
	return verb
}

// chineseVerb allows for a verb at either end: 修改角色状态, 角色状态修改. Only a verb of reading at the very start outweighs one of writing.
func chineseVerb(terms []vocabulary.Term) vocabulary.Term {
	verbs := slices.DeleteFunc(slices.Clone(terms), func(t vocabulary.Term) bool { return t.Sense == "" })
	if i := slices.IndexFunc(verbs, func(t vocabulary.Term) bool { return t.Sense.Writes() && !t.Ambiguous }); i >= 0 {
		if i == 0 || verbs[0].Sense != vocabulary.Read || verbs[i] == terms[len(terms)-1] && verbs[0] != terms[0] {
			return verbs[i]
		}
	}
	for _, sense := range []vocabulary.Sense{vocabulary.Read, vocabulary.View} {
		// 上传用户信息 writes, though it ends in a word that stands for reading.
		if i := slices.IndexFunc(verbs, func(t vocabulary.Term) bool { return t.Sense == sense }); i == 0 || i > 0 && sense == vocabulary.Read {
			return verbs[i]
		}
	}
	return verbs[0]
}

var (
	// idGroup is what stands before the verb in Users_List, users.list, users/list and UserController_list.
	idGroup = regexp.MustCompile(`^.*(?:[./]|Controller_?)|^[A-Z][A-Za-z0-9]*_`)
	// idMethod is the method as generators append it: listUsingGET_1, list_users__get.
	idMethod = regexp.MustCompile(`Using[A-Z]+(?:_\d+)?$|_(?:get|post|put|patch|delete)$`)
)

// verbOfID reads an operationId: its first verb that cannot be a noun, or else its first.
func (g *Graph) verbOfID(op *Operation) vocabulary.Term {
	id := op.ID
	if suffix := idMethod.FindString(id); strings.Contains(strings.ToUpper(suffix), op.Method) {
		id = strings.TrimSuffix(id, suffix)
	}
	terms := g.verbs.Scan(idGroup.ReplaceAllString(id, ""))
	var verb vocabulary.Term
	for i, t := range terms {
		joined := i > 0 && vocabulary.Grammar.Conjunctions[terms[i-1].Word]
		switch firm := !t.Ambiguous && t.Sense != vocabulary.View; {
		case t.Sense == "" || t.Inflected:
		case joined && firm && t.Sense.Writes() && verb.Sense.Reads():
			return t
		case verb.Sense == "", firm && (verb.Ambiguous || verb.Sense == vocabulary.View && i == len(terms)-1):
			verb = t
			verb.Ambiguous = t.Ambiguous || t.Sense.Writes() && i > 0 && t.Sense != vocabulary.Delete
		}
	}
	return verb
}

// command finds a verb of writing among the values of an input such as ?action=delete, or in a flag that is set by default.
func (g *Graph) command(op *Operation) statement {
	for _, in := range paging.Inputs(op.Operation) {
		if op.Safe() && in.Schema.Flat().Default == true && g.Writes(in.Name) {
			return statement{vocabulary.Term{Word: in.Name, Sense: vocabulary.Action}, "a flag that is set by default"}
		}
		if !vocabulary.Operations.Command.Has(in.Name) {
			continue
		}
		for _, value := range in.Schema.Flat().Enum {
			if terms := g.verbs.Scan(envelope.Text(value)); len(terms) > 0 && terms[0].Sense.Writes() && !terms[0].Inflected {
				// An optional one may as well filter a log by what was done.
				terms[0].Ambiguous = !in.Required
				return statement{terms[0], "the input " + in.Name}
			}
		}
	}
	return statement{}
}

// Writes reports a name, such as that of a flag, that asks for a change.
func (g *Graph) Writes(name string) bool {
	terms := g.verbs.Scan(name)
	return len(terms) > 0 && terms[0].Sense.Writes() && !terms[0].Ambiguous && !terms[0].Inflected
}
