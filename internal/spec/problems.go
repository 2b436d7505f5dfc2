package spec

import (
	"errors"
	"fmt"
	"io/fs"
	"strings"

	"github.com/apiconform/apiconform/internal/source"
	"github.com/apiconform/apiconform/internal/spec/validity"
)

// Validity is how a document keeps to the rules of OpenAPI. Unlike a Defect, a problem need not hinder a run.
type Validity struct {
	// Problems are listed under the operation in which they are written. The others are under nil.
	Problems map[*Operation][]Problem
	// Unchecked says which parts could not be judged, and why.
	Unchecked []string
	// UnknownVersion is set where nothing was judged, since the rules of the document's version are not known.
	UnknownVersion bool
}

// Problem is one way in which a document is invalid.
type Problem struct {
	// Place leads to the faulty object from its operation, or else from the root. It is empty for those themselves.
	Place string
	// Message says what is wrong. Detail may add what changes while the problem stays the same, such as a count.
	Message, Detail string
	Position        Position
}

// validate comes after the model is built. A limit that only its further reading passes is then no reason to fail.
func (b *builder) validate() *Validity {
	v := &Validity{Problems: map[*Operation][]Problem{}}
	version, known := b.format.rules()
	if !known {
		v.UnknownVersion = true
		return v
	}
	result := validity.Check(b.files.ctx, validity.Document{Root: b.root, Version: version, Resolve: b.resolveForValidity})
	for _, f := range b.files.list {
		for i := range f.Duplicates {
			key := &f.Duplicates[i]
			result.Problems = append(result.Problems, validity.Problem{At: key, Message: fmt.Sprintf("an object has the key %q twice", key.Key)})
		}
	}
	byName := map[string]*Operation{}
	for _, built := range b.operations {
		byName[built.operation.Name()] = built.operation
	}
	for _, p := range result.Problems {
		route := parseRoute(p.Operation.Path)
		op := byName[(&Operation{Method: strings.ToUpper(p.Operation.Method), Path: route.path, Written: route.written}).Name()]
		if op == nil && p.Operation.Method != "" {
			// The operation is too broken to be in the model.
			p.Place = strings.TrimSuffix("paths."+p.Operation.Path+"."+p.Operation.Method+"."+p.Place, ".")
		}
		v.Problems[op] = append(v.Problems[op], Problem{Place: p.Place, Message: p.Message, Detail: p.Detail, Position: b.files.position(p.At)})
	}
	v.Unchecked = result.Unchecked
	return v
}

func (b *builder) resolveForValidity(ref *source.Node) (*source.Node, error) {
	target, err := b.files.resolve(ref)
	// A spec on standard input has no folder of its own, so a file that is not found may still exist.
	if errors.Is(err, errNoTarget) || errors.Is(err, fs.ErrNotExist) && b.files.home.path != stdinPath {
		return nil, validity.ErrBrokenRef
	}
	return target, err
}

func (f format) rules() (version validity.Version, known bool) {
	switch {
	case f.swagger:
		return validity.Swagger2, true
	case !f.refSiblings:
		return validity.OpenAPI30, true
	}
	return validity.OpenAPI31, strings.Contains(f.name+".", "3.1.")
}
