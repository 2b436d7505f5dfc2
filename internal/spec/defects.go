package spec

import (
	"cmp"
	"fmt"
	"slices"

	"github.com/apiconform/apiconform/internal/source"
)

// maxInherited bounds the defects that a schema or an operation takes over from
// the schemas it uses. In a large spec nearly everything reaches everything.
const maxInherited = 16

// part is an operation or a schema: something that a defect can touch.
type part struct {
	users   []*part
	defects []*Defect
}

// ledger records each defect once, and works out which parts it touches.
type ledger struct {
	files   *fileSet
	defects []*Defect
	known   map[Defect]*Defect
	// current is the part being built, or nil for the document itself.
	current *part
	touches []touch
}

type touch struct {
	part   *part
	defect *Defect
}

// report records a defect of the current part, and returns its message.
func (l *ledger) report(at *source.Node, format string, args ...any) string {
	return l.record(Defect{Message: fmt.Sprintf(format, args...), Position: l.files.position(at)}, at)
}

// reportOnce is report for a cause that shows in many places, such as a
// missing component. Only the first place is kept.
func (l *ledger) reportOnce(at *source.Node, message string) string {
	return l.record(Defect{Message: message}, at)
}

func (l *ledger) record(key Defect, at *source.Node) string {
	defect := l.known[key]
	if defect == nil {
		defect = &Defect{Message: key.Message, Position: l.files.position(at)}
		l.known[key] = defect
		l.defects = append(l.defects, defect)
	}
	if l.current != nil && len(l.current.defects) < 4*maxInherited && l.current.add(defect) {
		l.touches = append(l.touches, touch{l.current, defect})
	}
	return defect.Message
}

func (p *part) add(defect *Defect) bool {
	if slices.Contains(p.defects, defect) {
		return false
	}
	p.defects = append(p.defects, defect)
	return true
}

// use records that the current part depends on another.
func (l *ledger) use(used *part) {
	if l.current != nil {
		used.users = append(used.users, l.current)
	}
}

// spread hands defects on to every part that reaches them, nearest first.
func (l *ledger) spread() {
	for i := 0; i < len(l.touches); i++ {
		t := l.touches[i]
		for _, user := range t.part.users {
			if len(user.defects) < maxInherited && user.add(t.defect) {
				l.touches = append(l.touches, touch{user, t.defect})
			}
		}
	}
}

func byPosition(defects []*Defect) []*Defect {
	slices.SortStableFunc(defects, func(a, b *Defect) int {
		return cmp.Or(cmp.Compare(a.Position.File, b.Position.File), cmp.Compare(a.Position.Line, b.Position.Line))
	})
	return defects
}
