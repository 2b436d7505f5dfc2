package main

import (
	"fmt"
	"go/importer"
	"go/token"
	"go/types"
	"io"
	"io/fs"
	"os"
	"os/exec"
	"path/filepath"
	"reflect"
	"strings"
	"testing"

	. "github.com/onsi/gomega"
)

const module = "github.com/apiconform/apiconform/"

// publicPackages reads the compiler's description of each package that users may import.
func publicPackages(t *testing.T) (packages []*types.Package) {
	g := NewWithT(t)
	args := []string{"list", "-export", "-f", "{{.ImportPath}} {{.Export}}"}
	for _, folder := range []string{"suites", "reports", "probes", "fixtures/bookshop"} {
		args = append(args, module+folder+"/...")
		// `go test` caches a result until a folder that the test read has changed. It does not see what `go list` reads.
		g.Expect(filepath.WalkDir(filepath.Join(root, folder), func(_ string, _ fs.DirEntry, err error) error { return err })).To(Succeed())
	}
	var stderr strings.Builder
	list := exec.Command("go", args...)
	list.Stderr = &stderr
	listed, err := list.Output()
	g.Expect(err).NotTo(HaveOccurred(), stderr.String())

	files := map[string]string{}
	reader := importer.ForCompiler(token.NewFileSet(), "gc", func(path string) (io.ReadCloser, error) { return os.Open(files[path]) })
	for line := range strings.Lines(string(listed)) {
		path, file, _ := strings.Cut(strings.TrimSpace(line), " ")
		if files[path] = file; !isInternal(path) {
			p, err := reader.Import(path)
			g.Expect(err).NotTo(HaveOccurred())
			packages = append(packages, p)
		}
	}
	return packages
}

func isInternal(importPath string) bool { return strings.Contains(importPath+"/", "/internal/") }

// publicNames gives each type the name by which users know it. A type may so
// move to an internal package, if an alias stays behind.
type publicNames map[types.Type]string

// goAPI has a line for each exported name, struct field and method.
func goAPI(t *testing.T) (lines []string) {
	names, exported := publicNames{}, map[types.Object]string{}
	for _, p := range publicPackages(t) {
		for _, name := range p.Scope().Names() {
			object := p.Scope().Lookup(name)
			if !object.Exported() {
				continue
			}
			exported[object] = strings.TrimPrefix(p.Path(), module) + "." + name
			if _, isType := object.(*types.TypeName); isType {
				if named, ok := types.Unalias(object.Type()).(*types.Named); ok && (named.Obj() == object || isInternal(named.Obj().Pkg().Path())) {
					names[named] = exported[object]
				}
			}
		}
	}
	for object, name := range exported {
		switch object := object.(type) {
		case *types.TypeName:
			lines = append(lines, names.members(name, object.Type())...)
		case *types.Const:
			lines = append(lines, name+" const "+names.spell(object.Type()))
			// The values of a type such as Outcome are what stored files hold.
			if _, ok := types.Unalias(object.Type()).(*types.Named); ok {
				lines = append(lines, name+" = "+object.Val().ExactString())
			}
		case *types.Var:
			lines = append(lines, name+" var "+names.spell(object.Type()))
		default:
			lines = append(lines, name+" "+names.spell(object.Type()))
		}
	}
	return lines
}

func (names publicNames) members(name string, t types.Type) []string {
	structure, ok := t.Underlying().(*types.Struct)
	lines := []string{name + " type struct"}
	if !ok {
		lines = []string{name + " type " + names.spell(t.Underlying())}
	}
	for i := 0; ok && i < structure.NumFields(); i++ {
		if field := structure.Field(i); field.Exported() {
			lines = append(lines, name+"."+field.Name()+" field "+names.spell(field.Type()))
			if key, found := reflect.StructTag(structure.Tag(i)).Lookup("yaml"); found && key != "-" {
				lines = append(lines, name+"."+field.Name()+" yaml "+key)
			}
		}
	}
	for receiver, methods := range map[string]types.Type{"method": t, "pointer method": types.NewPointer(t)} {
		for method := range types.NewMethodSet(methods).Methods() {
			if method.Obj().Exported() {
				lines = append(lines, fmt.Sprintf("%s.%s %s %s", name, method.Obj().Name(), receiver, names.spell(method.Type())))
			}
		}
	}
	return lines
}

// spell writes a type without the names of parameters. A type that users
// cannot name is "internal", and so is a pointer to one or a slice of them.
func (names publicNames) spell(t types.Type) string {
	const internal = "internal"
	around := func(prefix string, element types.Type) string {
		if spelled := names.spell(element); spelled != internal {
			return prefix + spelled
		}
		return internal
	}
	switch t := types.Unalias(t).(type) {
	case *types.Pointer:
		return around("*", t.Elem())
	case *types.Slice:
		return around("[]", t.Elem())
	case *types.Map:
		return "map[" + names.spell(t.Key()) + "]" + names.spell(t.Elem())
	case *types.Signature:
		text := "func(" + names.spellAll(t.Params(), t.Variadic()) + ")"
		if t.Results().Len() > 0 {
			text += " (" + names.spellAll(t.Results(), false) + ")"
		}
		return text
	case *types.Named:
		if name, ok := names[t]; ok {
			return name
		}
		if p := t.Obj().Pkg(); p != nil && strings.HasPrefix(p.Path(), module) {
			return internal
		}
	case *types.Interface:
		if t.Empty() {
			return "any"
		}
	}
	return types.Unalias(t).String()
}

func (names publicNames) spellAll(values *types.Tuple, variadic bool) string {
	var spelled []string
	for value := range values.Variables() {
		spelled = append(spelled, names.spell(value.Type()))
	}
	if last := len(spelled) - 1; variadic {
		spelled[last] = "..." + strings.TrimPrefix(spelled[last], "[]")
	}
	return strings.Join(spelled, ", ")
}
