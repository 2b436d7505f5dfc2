// Package version says which release this is.
package version

import (
	"runtime/debug"
	"slices"
)

const module = "github.com/apiconform/apiconform"

// stamp is set by the linker in `make dist`.
var stamp string

// String is the release's version, or "devel" for a build from a working tree.
func String() string {
	if stamp != "" {
		return stamp
	}
	if info, ok := debug.ReadBuildInfo(); ok {
		for _, m := range slices.Concat(info.Deps, []*debug.Module{&info.Main}) {
			if m.Path == module && m.Version != "" && m.Version != "(devel)" {
				return m.Version
			}
		}
	}
	return "devel"
}
