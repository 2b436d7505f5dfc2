package check

import (
	"cmp"
	"slices"
	"strconv"
	"sync"

	"github.com/apiconform/apiconform/internal/model"
	"github.com/apiconform/apiconform/reports"
)

// step is a request that was sent, without its values and its answer's body.
type step struct {
	// number orders the steps of a run.
	number int64
	op     *model.Operation
	method string
	sent   string
	target model.Ref
	made   []model.Ref
	status int
	// answer has the business code too, where there is one.
	answer string
}

func (p *Probe) step() step {
	s := step{number: p.number, op: p.op, method: p.Request.Method, sent: p.Sent, target: p.Target.Ref, status: p.Status}
	if answer := p.Answer(); p.Status != 0 && answer != strconv.Itoa(p.Status) {
		s.answer = answer
	}
	for _, record := range p.Made {
		if !record.Repeated {
			s.made = append(s.made, record.Ref)
		}
	}
	return s
}

// longestHistory is how many steps a case remembers.
const longestHistory = 32

// history holds a case's latest steps that created a record, or went to one that the check chose.
// Other probes do not build on each other, so each stands for itself.
type history struct {
	mu    sync.Mutex
	steps []step
}

func (h *history) add(steps ...step) {
	h.mu.Lock()
	defer h.mu.Unlock()
	h.steps = inOrder(append(h.steps, steps...))
	h.steps = slices.Delete(h.steps, 0, max(0, len(h.steps)-longestHistory))
}

func (h *history) all() []step {
	h.mu.Lock()
	defer h.mu.Unlock()
	return slices.Clone(h.steps)
}

func (h *history) clear() {
	h.mu.Lock()
	defer h.mu.Unlock()
	h.steps = nil
}

// inOrder sorts steps as they were sent. Of a step that is there twice, the first stays.
func inOrder(steps []step) []step {
	slices.SortStableFunc(steps, func(a, b step) int { return cmp.Compare(a.number, b.number) })
	return slices.CompactFunc(steps, func(a, b step) bool { return a.number == b.number })
}

// recordStep numbers a probe that was sent, and adds it to the case's history if later probes may build on it.
func (c *Case) recordStep(p *Probe, targetChosen bool) {
	if p.URL == nil {
		return
	}
	p.number, p.history = c.service.steps.Add(1), c.history
	if len(p.Made) > 0 || targetChosen && p.Target.Resource != nil {
		c.history.add(p.step())
	}
}

// stepsOf returns the steps behind a finding: its evidence, and what the case has done so far with
// the own records that the evidence names. It returns nil where the evidence is the only step.
func (c *Case) stepsOf(f Finding) reports.Steps {
	p := f.Probe
	if p == nil || p.history == nil || p.op == nil {
		return nil
	}
	evidence := p.step()
	own := map[string]bool{}
	for _, ref := range slices.Concat([]model.Ref{evidence.target}, evidence.made, f.Related) {
		for _, ref := range lineage(ref) {
			own[ref.Key()] = c.service.Guard.Made(ref)
		}
	}
	// The probe may come from another case, of which only the past is certain.
	candidates := slices.DeleteFunc(p.history.all(), func(s step) bool { return s.number > p.number })
	if c.Check.Observe == nil {
		candidates = append(candidates, c.history.all()...)
	}
	isOwn := func(ref model.Ref) bool { return own[ref.Key()] }
	candidates = slices.DeleteFunc(candidates, func(s step) bool {
		return !slices.ContainsFunc(s.made, isOwn) && (len(s.made) > 0 || !isOwn(s.target))
	})
	w := stepWriter{own: own, keys: map[string]string{}, counts: map[string]int{}, tidy: c.service.Tidy}
	for _, s := range inOrder(append([]step{evidence}, candidates...)) {
		if s.number == p.number {
			for _, ref := range f.Related {
				w.supply(ref)
			}
		}
		w.write(s, s.number == p.number)
	}
	if len(w.steps) < 2 {
		return nil
	}
	return w.steps
}

// lineage lists the records that a record is nested in, the outermost first, and then the record itself.
func lineage(ref model.Ref) []model.Ref {
	if ref.Resource == nil {
		return nil
	}
	return append(lineage(ref.Parent()), ref)
}

// stepWriter turns steps into those of a report, in which the run's records have symbolic keys.
type stepWriter struct {
	// own and keys go by Ref.Key, and counts by noun.
	own    map[string]bool
	keys   map[string]string
	counts map[string]int
	tidy   func(string) string
	steps  reports.Steps
}

// supply writes the creates of a record and its parents, for those own ones that no step so far has created.
// The run made them for the case, so how that went is not in its history.
func (w *stepWriter) supply(ref model.Ref) {
	for _, ref := range lineage(ref) {
		if create := ref.Resource.Create; create != nil && w.own[ref.Key()] && w.keys[ref.Key()] == "" {
			under := ref.Parent()
			if create.Target == ref.Resource {
				under = ref
			} else if create.Target != under.Resource {
				under = model.Ref{}
			}
			w.append(step{op: create, method: create.Method, target: under, made: []model.Ref{ref}}, false)
		}
	}
}

func (w *stepWriter) write(s step, evidence bool) {
	if slices.ContainsFunc(s.made, func(ref model.Ref) bool { return ref.Key() == s.target.Key() }) {
		w.supply(s.target.Parent())
	} else {
		w.supply(s.target)
	}
	w.append(s, evidence)
}

func (w *stepWriter) append(s step, evidence bool) {
	out := reports.Step{Operation: s.op.Name(), Status: s.status, Answer: s.answer, Evidence: evidence}
	if s.method != s.op.Method {
		out.Method = s.method
	}
	// The finding itself says what its evidence sent, which may quote the service's data.
	if !evidence {
		out.Sent = w.tidy(s.sent)
	}
	for _, ref := range s.made {
		noun := cmp.Or(ref.Resource.Noun, "record")
		w.counts[noun]++
		w.keys[ref.Key()] = noun + strconv.Itoa(w.counts[noun])
		out.Creates = append(out.Creates, w.keys[ref.Key()])
	}
	for _, ref := range lineage(s.target) {
		if key := w.keys[ref.Key()]; key != "" {
			if out.Keys == nil {
				out.Keys = map[string]string{}
			}
			out.Keys[keyInput(s.op, ref)] = key
		}
	}
	w.steps = append(w.steps, out)
}

// keyInput names the input by which an operation takes a record's id.
func keyInput(op *model.Operation, ref model.Ref) string {
	if i := len(ref.Values) - 1; i < len(op.Variables) {
		return op.Variables[i].Name
	}
	return ref.Resource.Key().Name
}
