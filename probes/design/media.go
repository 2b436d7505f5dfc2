package design

import (
	"slices"
	"strings"

	"github.com/apiconform/apiconform/internal/check"
	"github.com/apiconform/apiconform/internal/config/profile"
	"github.com/apiconform/apiconform/internal/spec"
)

var (
	mediaTypes = profile.Param{
		Name: "types", Kind: profile.Texts,
		Doc: "The media types. The default is application/json, which stands for every JSON type; image/* stands for every image.",
	}
	onlyTypes = profile.Param{
		Name: "only", Kind: profile.Bool,
		Doc: "Whether every documented type must be one of them. Otherwise one is enough, since frameworks offer several unasked.",
	}
)

// forbiddenMedia returns the documented media that break the rule.
func forbiddenMedia(c *check.Case, content []*spec.Media, types []string) []*spec.Media {
	stray := slices.DeleteFunc(slices.Clone(content), func(m *spec.Media) bool {
		return slices.ContainsFunc(types, func(wanted string) bool { return covers(spec.BareType(wanted), spec.BareType(m.Type)) })
	})
	if len(stray) < len(content) && !c.Setting.Bool("only") {
		return nil
	}
	return stray
}

func covers(wanted, documented string) bool {
	if group, isRange := strings.CutSuffix(wanted, "*"); isRange {
		return strings.HasPrefix(documented, group) || wanted == "*/*"
	}
	return wanted == documented || documented == "*/*" || wanted == "application/json" && spec.IsJSON(documented)
}
