package draft

import (
	"bytes"
	"encoding/json"
	"hash/fnv"
	"net/http"
	"slices"

	"github.com/apiconform/apiconform/internal/client"
	"github.com/apiconform/apiconform/internal/model"
	"github.com/apiconform/apiconform/internal/records/repair"
	"github.com/apiconform/apiconform/internal/request/generate"
	"github.com/apiconform/apiconform/internal/request/wire"
	"github.com/apiconform/apiconform/internal/spec/schema"
)

func conflicts(x *client.Exchange) bool {
	if x.MeantStatus()/100 != 4 {
		return false
	}
	body := bytes.ToLower(x.Body)
	return x.MeantStatus() == http.StatusConflict || slices.ContainsFunc([]string{"already", "duplicate", "unique", "overlap", "已存在", "重复"}, func(word string) bool {
		return bytes.Contains(body, []byte(word))
	})
}

// AfterConflict returns the next draft to try where an answer suggests that another record has the same values; or else nil.
// The first refers to records of its own and has other dates. Those after it have other numbers too.
func (d *Draft) AfterConflict(sent wire.Input, x *client.Exchange) *Draft {
	const mostConflicts = 3
	if d.conflicts == mostConflicts || d.Op.Effect == model.Read || !conflicts(x) {
		return nil
	}
	again := d.finder.Draft(d.Op, d.Target, d.salt+" again")
	again.Media, again.Recipe, again.conflicts = d.Media, d.Recipe, d.conflicts+1
	if again.exclusive = d.Refers(); again.exclusive && !d.exclusive {
		return again
	}
	for ; again.conflicts <= mostConflicts; again.conflicts++ {
		if !schema.Equal(again.moved(sent, nil).Body, sent.Body) {
			return again
		}
	}
	return nil
}

// moved gives the generated dates of a request, and in a create then its numbers, values that other requests are unlikely to have.
// All dates move alike, so that they stay in order.
func (d *Draft) moved(in wire.Input, changes []generate.Change) wire.Input {
	if d.conflicts == 0 {
		return in
	}
	digest := fnv.New32a()
	digest.Write([]byte(d.salt))
	// Many services take dates within a year alone.
	steps := 1 + int(digest.Sum32()>>8)%[]int{300, 3000}[min(d.conflicts-1, 1)]
	for _, input := range repair.Inputs(d.Op.Operation, in) {
		if !input.Sent || input.Param != nil || isChanged(input.Slot, changes) || !d.MayChange(input.Slot) || d.Recipe.Pins(input.Slot) {
			continue
		}
		value, ok := repair.MovedTime(input.Value, steps)
		if _, isNumber := input.Value.(json.Number); isNumber && d.conflicts > 1 && d.Op.Effect == model.Create {
			value, ok = repair.MovedNumber(input.Value, steps, input.Schema)
		}
		if ok && len(input.Schema.Validate(value, schema.Request)) == 0 {
			in = input.Replace(in, value)
		}
	}
	return in
}
