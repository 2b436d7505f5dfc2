package schema

import (
	"cmp"
	"reflect"
	"slices"
	"sync"
	"unsafe"

	"github.com/santhosh-tekuri/jsonschema/v6"
)

const (
	// maxApplied bounds the subschemas that are tried on one value. Unions that list each other can make them billions.
	maxApplied = 20_000
	// maxTranslated is how many translated schemas a validator keeps from one call to the next.
	maxTranslated = 512
)

// validator has santhosh-tekuri/jsonschema judge values. It adds two things that the library lacks:
// a third answer beside valid and invalid, and a memory, without which a recursive union takes time
// exponential in the depth of the value. The library hands an extension no state of the call, so each
// validator has translations of its own, and serves one call at a time.
type validator struct {
	mode
	translated map[part]*jsonschema.Schema
	// origins has the flat schema behind each Location that an error may name.
	origins map[string]*Schema

	// root is the value of the call, and path leads from it to the current one.
	root   any
	path   []string
	judged map[container]judgement
	// exhausted is set once a value has reached maxApplied.
	exhausted bool
	current   pass
}

// mode is how a call reads OpenAPI's additions. If generous, it ignores discriminators and takes oneOf for anyOf.
type mode struct {
	direction Direction
	generous  bool
}

// pass is one look of the library at one value.
type pass struct {
	// strict says whether what cannot be decided counts as invalid.
	strict  bool
	gap     *Gap
	open    []part
	applied int
}

// container is an object or an array under a schema.
type container struct {
	schema  *Schema
	address unsafe.Pointer
	length  int
}

// judgement is a verdict with the path of its value, where it names places: one map may stand at several.
type judgement struct {
	Verdict
	path string
}

// validators has a pool for each direction, plain and generous.
var validators = map[mode]*sync.Pool{{Request, false}: {}, {Request, true}: {}, {Response, false}: {}, {Response, true}: {}}

func (m mode) judge(s *Schema, v any) Verdict {
	if s == nil {
		return Verdict{}
	}
	vd, _ := validators[m].Get().(*validator)
	if vd == nil || len(vd.translated) > maxTranslated {
		vd = &validator{mode: m, translated: map[part]*jsonschema.Schema{}, origins: map[string]*Schema{}}
	}
	vd.root = v
	verdict := vd.judge(s, tamed(v))
	vd.root, vd.judged, vd.exhausted = nil, nil, false
	validators[m].Put(vd)
	return verdict
}

// judge holds the current value to s. If it meets something that cannot be decided, it asks the
// library twice, with that counted as valid and as invalid. What both answers share is certain.
func (vd *validator) judge(s *Schema, v any) Verdict {
	outer := vd.current
	defer func() { vd.current = outer }()
	ask := func(strict bool) (Verdict, bool) {
		p := vd.narrowed(part{s, s}, v)
		vd.current = pass{strict: strict, open: append(outer.open[len(outer.open):], p)}
		err := vd.translate(p).Validate(v)
		return Verdict{vd.violations(err), vd.current.gap}, err == nil
	}
	verdict, valid := ask(false)
	if verdict.Gap == nil {
		return verdict
	}
	strict, validAnyway := ask(true)
	if valid && validAnyway && verdict.Gap.Defect {
		return Verdict{}
	}
	certain, confirmed := Verdict{Gap: graver(verdict.Gap, strict.Gap)}, map[Violation]bool{}
	for _, violation := range strict.Violations {
		confirmed[violation] = true
	}
	for _, violation := range verdict.Violations {
		if confirmed[violation] {
			certain.Violations = append(certain.Violations, violation)
		}
	}
	return certain
}

// narrowed joins p with what the discriminators of v name. A null that p admits has nothing else to fit.
func (vd *validator) narrowed(p part, v any) part {
	w := p.schema.view()
	if v == nil && w.null == nullAdmitted {
		return part{schema: anything}
	}
	if named := w.named(v); named != nil && !vd.generous {
		return vd.narrowed(p.with(named), v)
	}
	return p
}

// judgeOnce is judge with the memory.
func (vd *validator) judgeOnce(s *Schema, v any) Verdict {
	value := reflect.ValueOf(v)
	if value.Kind() != reflect.Map && value.Kind() != reflect.Slice {
		return vd.judge(s, v)
	}
	key := container{s, value.UnsafePointer(), value.Len()}
	known, ok := vd.judged[key]
	if ok && (known.path == "" || known.path == vd.where()) {
		return known.Verdict
	}
	if known = (judgement{Verdict: vd.judge(s, v)}); known.Violations != nil || known.Gap != nil {
		known.path = vd.where()
	}
	put(&vd.judged, key, known)
	return known.Verdict
}

// member stands for s where it applies to a member or an item. Unless s is simple, it is translated only when a value gets there.
func (vd *validator) member(s *Schema) *jsonschema.Schema {
	if s == nil {
		return nil
	}
	if s.view().isSimple() {
		return vd.translate(part{s, s})
	}
	return extended(func(ctx *jsonschema.ValidatorContext, v any) {
		vd.path = append(vd.path, ctx.ValueLocation()...)
		verdict := vd.judgeOnce(s, v)
		vd.path = vd.path[:len(vd.path)-1]
		vd.report(ctx, verdict)
	})
}

// isSimple is true of a schema for scalars that leaves no choice and no doubt.
func (w *view) isSimple() bool {
	s := w.flat
	return !admitsType(s.Types, Object) && !admitsType(s.Types, Array) &&
		w.union == nil && s.Not == nil && s.If == nil && s.Contains == nil &&
		cmp.Or(s.UnevaluatedProperties, s.UnevaluatedItems) == nil && s.Pattern == nil && s.Defect == ""
}

// inPlace stands for a part that applies to the current value, and translates it when it is first tried.
func (vd *validator) inPlace(p part) *jsonschema.Schema {
	if p.schema == nil {
		return nil
	}
	return extended(func(ctx *jsonschema.ValidatorContext, v any) {
		p, now := vd.narrowed(p, v), &vd.current
		now.applied++
		switch vd.exhausted = vd.exhausted || now.applied > maxApplied; {
		case vd.exhausted:
			vd.report(ctx, Verdict{Gap: vd.gap("its schema nests so many alternatives that trying them would take too long")})
		case slices.Contains(now.open, p):
			vd.report(ctx, Verdict{Gap: vd.gap("its schema depends on itself")})
		default:
			now.open = append(now.open, p)
			ctx.AddErr(ctx.Validate(vd.translate(p), v, nil))
			now.open = now.open[:len(now.open)-1]
		}
	})
}

// report hands the library a verdict that was reached outside its present call.
func (vd *validator) report(ctx *jsonschema.ValidatorContext, verdict Verdict) {
	vd.current.gap = graver(vd.current.gap, verdict.Gap)
	if verdict.Violations != nil || verdict.Gap != nil && vd.current.strict {
		ctx.AddError(&worded{found: verdict.Violations})
	}
}

func (vd *validator) gap(reason string) *Gap { return &Gap{Path: vd.where(), Reason: reason} }

// graver prefers giving up to a defect. Beyond that it only has to be stable, as the library takes members in any order.
func graver(a, b *Gap) *Gap {
	if a == nil || b != nil && (a.Defect && !b.Defect || a.Defect == b.Defect && a.Path+a.Reason > b.Path+b.Reason) {
		return b
	}
	return a
}
