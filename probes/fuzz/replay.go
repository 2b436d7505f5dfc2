package fuzz

import (
	"encoding/json"
	"errors"
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/apiconform/apiconform/internal/check"
	"github.com/apiconform/apiconform/internal/model"
	"github.com/apiconform/apiconform/internal/records"
	"github.com/apiconform/apiconform/internal/request/generate"
	"github.com/apiconform/apiconform/reports"
)

// replay sends the steps of each earlier finding again, with new records.
func (z *fuzzer) replay() {
	for _, c := range z.Cases {
		for _, earlier := range c.Earlier {
			t, err := z.restore(c.Case, earlier.Steps)
			if err != nil {
				c.OmitFor(err)
				continue
			}
			out := z.sendAlone(t)
			i := slices.IndexFunc(out.symptoms, func(s symptom) bool { return s.check == c.Check && (s.check == &crash || s.Cause == earlier.Cause) })
			switch {
			case len(out.trial) < len(t):
				c.Omit("the steps of the finding could not all be sent again", "a service that takes the steps before the last")
			case i >= 0 && out.last().Operation == c.Op:
				z.report(out, out.symptoms[i])
			default:
				c.Pass()
			}
		}
	}
}

// restore turns the steps of a report into a trial.
func (z *fuzzer) restore(c *check.Case, steps *reports.Steps) (t trial, err error) {
	if steps == nil {
		return nil, unfit(errors.New("it has no steps"))
	}
	for _, stored := range *steps {
		// The trial makes the records that were only supplied.
		if stored.Status == 0 && len(stored.Creates) > 0 {
			continue
		}
		i := slices.IndexFunc(c.Graph.Operations, func(op *model.Operation) bool { return op.Name() == stored.Operation })
		if i < 0 || !applies(c.On(c.Graph.Operations[i])) {
			return nil, unfit(fmt.Errorf("%s is no operation that can be fuzzed", stored.Operation))
		}
		o := z.operation(c.On(c.Graph.Operations[i]))
		if o.held != nil {
			return nil, o.held
		}
		// A record whose delete crashes needs its update.
		if r := o.Target; o.Removes() {
			for _, update := range []*model.Operation{r.Replace, r.Patch} {
				if update != nil && applies(c.On(update)) {
					z.operation(c.On(update))
				}
			}
		}
		s := step{operation: o, own: len(stored.Keys) > 0 && z.mayOwn(o, o.Target)}
		for _, storedChange := range stored.Changes {
			restored, ok := o.restore(storedChange)
			if !ok || slices.ContainsFunc(s.changes, func(other change) bool { return restored.clashes(other.input) }) {
				return nil, unfit(fmt.Errorf("%s does not take the change %q with that value", o.Name(), storedChange.Key))
			}
			s.changes = append(s.changes, restored)
		}
		t = append(t, s)
	}
	if len(t) == 0 || t.last().Operation != c.Op {
		return nil, unfit(errors.New("its last step is not to its operation"))
	}
	return t, nil
}

func unfit(why error) error {
	return &records.Held{Reason: "the finding cannot be replayed: " + why.Error(), Remedy: "a new run with --fuzz, and a report without --no-bodies"}
}

// restore finds a stored change among those that an input may get. A report may have been edited, or be of another spec.
func (o *operation) restore(stored reports.Change) (change, bool) {
	for _, in := range o.inputs {
		c := change{input: in}
		if i := slices.IndexFunc(in.listed, func(listed generate.Change) bool { return listed.Key == stored.Key }); i >= 0 {
			c.listed = &in.listed[i]
			return c, true
		}
		if in.Key != stored.Key {
			continue
		}
		var err error
		switch text, notText := strconv.Unquote(stored.Value); {
		case stored.Ending != "":
			c.ending, err = strconv.Unquote(stored.Ending)
			return c, err == nil && in.random && (in.free || in.mayEndIn(c.ending))
		case stored.Items != 0:
			c.items, c.repeats = stored.Items, stored.Repeats
			return c, in.random && c.items > 0 && c.items <= mostItems
		case stored.Value == "":
			return c, true
		case notText == nil:
			c.value = text
			return c, in.random && in.isDate() || o.Effect == model.Read
		case stored.Value == "true", stored.Value == "false":
			c.value = stored.Value == "true"
			return c, in.random && in.Form == generate.Flag
		}
		size := math.Abs(float(json.Number(stored.Value), math.NaN()))
		c.value = json.Number(stored.Value)
		return c, json.Valid([]byte(stored.Value)) && size >= 0 && (in.most == 0 || size <= in.most) && (in.Form == generate.Number || o.Effect == model.Read)
	}
	return change{}, false
}

// mayEndIn reports an ending whose punctuation, if it has any, is a part of one that the input may get.
func (in *input) mayEndIn(ending string) bool {
	allowed := punctuation
	if in.prose {
		allowed = slices.Concat(punctuation, prosePunctuation)
	}
	return !strings.ContainsFunc(ending, func(r rune) bool { return r > ' ' && r <= '~' && r != 'x' }) ||
		slices.ContainsFunc(allowed, func(whole string) bool { return strings.Contains(whole, ending) })
}
