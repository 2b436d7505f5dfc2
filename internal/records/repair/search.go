package repair

import (
	"slices"
	"sync"

	"github.com/apiconform/apiconform/internal/client"
	"github.com/apiconform/apiconform/internal/model"
	"github.com/apiconform/apiconform/internal/request/generate"
	"github.com/apiconform/apiconform/internal/request/wire"
)

// Rules says what may go into a request. A search proposes nothing that they forbid.
type Rules interface {
	// Configured lists the inputs to which the config gives a value, whether the spec has them or not.
	Configured(inputs []Input) []generate.Slot
	// MayAdd reports whether an optional input may be sent.
	MayAdd(slot generate.Slot) bool
	// MayChange reports whether an input's value is the search's to choose, and MaySet whether it may be this one.
	MayChange(slot generate.Slot) bool
	MaySet(slot generate.Slot, value any) bool
	// MayLengthen reports whether a list may get more items.
	MayLengthen(slot generate.Slot) bool
	// Echoed returns what the target has for an input, if that may be sent back.
	Echoed(slot generate.Slot) (any, bool)
	// Kinds lists the resources of which an input could take a key, by its name or by some text about it.
	Kinds(slot generate.Slot, about string) []*model.Resource
}

// Try is a request and what came of it.
type Try struct {
	Input    wire.Input
	Exchange *client.Exchange
	// Succeeded is set where the request did what it should.
	Succeeded bool
}

// Search looks for a recipe for one operation.
type Search struct {
	Op    *model.Operation
	Rules Rules
	Book  *Book
	// Supplies is set where the request makes a record for others, and is not the operation's control.
	Supplies bool
	// Send makes a request by a recipe.
	Send func(Recipe) Try
}

// Bounds on one search.
const (
	mostTries   = 24
	mostCrashes = 3
)

// The ranks of proposals. All of one rank are tried before any of the next.
const (
	// known are what the config or another operation of the kind suggests, and the full request.
	known = iota
	// asked are what a refusal asks for.
	asked
	// guessed change many inputs at once, and single change one.
	guessed
	single
	ranks
)

// refusal is a kind of answer that some recipe has met with, and what is left to try against it.
type refusal struct {
	recipe     Recipe
	outcome    client.Outcome
	status     int
	inputs     []Input
	complaints []complaint
	gist       string
	proposals  [ranks][]Recipe
	// said describes the answer. depth counts the refusals that were met on the way here, each as it asked.
	said  string
	depth int
}

// Blocker is the refusal at which a search got stuck, after it had got past the first.
type Blocker struct {
	Recipe Recipe
	// Said describes the answer, and Status is the one that it means.
	Said   string
	Status int
}

// Run starts from a recipe that was refused, and returns the first that succeeds. A refusal that says
// something new counts as a step forward: the search goes on from there, and comes back if that leads nowhere.
func (s Search) Run(start Recipe, first Try) (Recipe, bool) {
	root := s.read(start, first)
	// A read that sent nothing but its path has not found its record.
	if root == nil || root.outcome == client.Absent && s.Op.Effect == model.Read && !slices.ContainsFunc(root.inputs, func(in Input) bool { return in.Sent }) {
		return Recipe{}, false
	}
	// A create or a read that has worked before lacks nothing. At most two of its values were in order by chance.
	learned, worked := s.Book.Recipe(s.Op)
	settled := worked && (!s.Op.ChangesTarget() || s.Supplies)
	if settled {
		root.proposals[asked] = s.reorderings(root)
	} else {
		s.propose(root, true, true)
	}
	if worked {
		// Another search may have ended since the first request was built.
		root.proposals[known] = slices.Insert(root.proposals[known], 0, learned)
	}
	refusals, tried := []*refusal{root}, map[string]bool{start.key(): true}
	for tries, crashes := 0, 0; tries < mostTries && crashes < mostCrashes; {
		recipe, rank, from := next(refusals)
		if from == nil {
			break
		}
		if tried[recipe.key()] {
			continue
		}
		tried[recipe.key()] = true
		tries++
		met, remembered := s.Book.recall(s.Op, root.gist+recipe.key())
		if !remembered {
			try := s.Send(recipe)
			if try.Succeeded {
				return recipe, true
			}
			if !mayGoOn(try.Exchange) {
				break
			}
			// A request that was held may go later, once the run has the records for it.
			if met = s.read(recipe, try); met != nil {
				s.Book.remember(s.Op, root.gist+recipe.key(), *met)
			}
		}
		if met != nil && met.outcome == client.Crashed {
			crashes++
		}
		if met == nil || settled {
			continue
		}
		at := slices.IndexFunc(refusals, func(r *refusal) bool { return r.gist == met.gist })
		if at < 0 {
			s.propose(met, false, rank != single && !recipe.Full)
			at, refusals = len(refusals), append(refusals, met)
		}
		if r := refusals[at]; r != root && r.depth == 0 && rank == asked && (from == root || from.depth > 0) && r.outcome != client.Crashed {
			r.depth = from.depth + 1
		}
	}
	if deepest := slices.MaxFunc(refusals, func(a, b *refusal) int { return a.depth - b.depth }); deepest.depth > 0 {
		s.Book.blockers.Store(s.Op, Blocker{deepest.recipe, deepest.said, deepest.status})
	}
	return Recipe{}, false
}

// mayGoOn is false after an answer that is not about the request's content, or that may have left a record.
func mayGoOn(x *client.Exchange) bool {
	outcome := x.Outcome()
	return x.Failure == client.Held || outcome == client.Crashed && !x.Flaky() || outcome.IsRefusal() && outcome != client.Limited && outcome != client.NoLogin
}

// next takes the best proposal. Within a rank, those against the latest refusal come first.
func next(refusals []*refusal) (recipe Recipe, rank int, from *refusal) {
	for rank := range ranks {
		for _, r := range slices.Backward(refusals) {
			if queue := r.proposals[rank]; len(queue) > 0 {
				r.proposals[rank] = queue[1:]
				return queue[0], rank, r
			}
		}
	}
	return Recipe{}, 0, nil
}

// read returns nil for an answer that other inputs would not change.
func (s Search) read(recipe Recipe, try Try) *refusal {
	x := try.Exchange
	r := &refusal{recipe: recipe, outcome: x.Outcome(), status: x.MeantStatus(), said: x.Describe()}
	if x.Failure != client.Answered || x.Flaky() || !slices.Contains(repairable, r.status) && r.outcome != client.Crashed {
		return nil
	}
	r.inputs, r.complaints = Inputs(s.Op.Operation, try.Input), complaintsOf(x)
	r.gist = gist(r.status, r.complaints, r.inputs)
	return r
}

// Book holds what the searches of a run have found. It is safe for concurrent use.
type Book struct {
	// Shown holds the values that the service has answered with.
	Shown Pool

	mu      sync.Mutex
	recipes map[*model.Operation]Recipe
	// refused lets a second search skip the requests of the first.
	refused map[attempt]refusal
	// blockers has a Blocker by operation.
	blockers sync.Map
}

type attempt struct {
	op  *model.Operation
	key string
}

// Recipe returns what has worked for an operation. worked is false while nothing has.
func (b *Book) Recipe(op *model.Operation) (recipe Recipe, worked bool) {
	b.mu.Lock()
	defer b.mu.Unlock()
	recipe, worked = b.recipes[op]
	return recipe, worked
}

// Blocker returns what keeps an operation from working, where that is not the refusal of its minimal request.
func (b *Book) Blocker(op *model.Operation) (Blocker, bool) {
	stored, _ := b.blockers.Load(op)
	blocker, found := stored.(Blocker)
	_, worked := b.Recipe(op)
	return blocker, found && !worked
}

// Learn notes a recipe that has worked.
func (b *Book) Learn(op *model.Operation, recipe Recipe) {
	b.mu.Lock()
	defer b.mu.Unlock()
	if b.recipes == nil {
		b.recipes = map[*model.Operation]Recipe{}
	}
	if _, worked := b.recipes[op]; !worked || !recipe.Equal(Recipe{}) {
		b.recipes[op] = recipe
	}
}

func (b *Book) recall(op *model.Operation, key string) (*refusal, bool) {
	b.mu.Lock()
	defer b.mu.Unlock()
	r, ok := b.refused[attempt{op, key}]
	return &r, ok
}

func (b *Book) remember(op *model.Operation, key string, r refusal) {
	b.mu.Lock()
	defer b.mu.Unlock()
	if b.refused == nil {
		b.refused = map[attempt]refusal{}
	}
	b.refused[attempt{op, key}] = r
}
