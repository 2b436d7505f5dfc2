package generate

import (
	"fmt"
	"slices"
	"strings"

	"github.com/apiconform/apiconform/internal/request/wire"
	"github.com/apiconform/apiconform/internal/spec"
	"github.com/apiconform/apiconform/internal/spec/schema"
)

// fault is a violation, placed within a request.
type fault struct{ where, keyword, message string }

func faultsAt(where string, violations []schema.Violation) []fault {
	var faults []fault
	for _, v := range violations {
		faults = append(faults, fault{where + strings.TrimPrefix(v.Path, "$"), v.Keyword, v.Message})
	}
	return faults
}

// validator is Validate or Undisputed.
type validator func(*schema.Schema, any, schema.Direction) []schema.Violation

// onWire judges a request as the server will see it: serialised and parsed back.
// Parameters that are all pinned have no fault that counts, unless a change is aimed at them.
func (b *builder) onWire(in wire.Input, validate validator, changesParams bool) ([]fault, error) {
	var inParams []fault
	if changesParams || !b.pinsAll(in.Params) {
		var err error
		if inParams, err = b.paramsOnWire(in, validate); err != nil {
			return nil, err
		}
	}
	inBody, err := b.bodyOnWire(in, validate)
	return append(inParams, inBody...), err
}

func (b *builder) pinsAll(params map[*spec.Parameter]any) bool {
	for param := range params {
		if !slices.Contains(b.pinned, parameterName(param)) {
			return false
		}
	}
	return true
}

func (b *builder) paramsOnWire(in wire.Input, validate validator) ([]fault, error) {
	seen, err := wire.ReceivedParams(b.op, in.Params)
	if err != nil {
		return nil, err
	}
	var faults []fault
	for _, param := range b.op.Parameters {
		if v, arrived := seen[param]; arrived {
			if violations := validate(param.Schema, v, schema.Request); len(violations) > 0 {
				faults = append(faults, faultsAt(parameterName(param), violations)...)
			}
		} else if param.Required && param.In != spec.InPath {
			faults = append(faults, fault{parameterName(param), "required", "is missing once serialised"})
		}
	}
	return faults, nil
}

func (b *builder) bodyOnWire(in wire.Input, validate validator) ([]fault, error) {
	if in.Media == nil {
		return nil, nil
	}
	seen, err := wire.ReceivedBody(in.Media, in.Body)
	// A form without fields is no body at all.
	if err != nil || !b.op.Body.Required && wire.SyntaxOf(in.Media) != wire.JSON && isBlank(seen) {
		return nil, err
	}
	return faultsAt("body", validate(in.Media.Schema, seen, schema.Request)), nil
}

func (b *builder) verify(in wire.Input) error {
	faults, err := b.onWire(in, (*schema.Schema).Validate, false)
	if err != nil {
		return err
	}
	return b.blame(faults)
}

func (b *builder) check(p place, s *schema.Schema, v any) error {
	return b.blame(faultsAt(p.where, s.Validate(v, schema.Request)))
}

// blame reports the first fault in a generated value. Those that the user gave are not judged.
func (b *builder) blame(faults []fault) error {
	for _, f := range faults {
		if !b.isPinned(f.where) && (b.opts.Body == nil || !within(f.where, "body")) {
			return fmt.Errorf("found no valid value: the best try for %s %s", f.where, f.message)
		}
	}
	return nil
}
