package reports

import "slices"

// memberFault is a fault of a named schema, which is the same whichever operations return that schema.
type memberFault struct{ check, kind, member string }

// memberFault is false for a finding that has no member, or is too costly to be excused on every operation.
func (s sighting) memberFault() (memberFault, bool) {
	return memberFault{s.result.Check, storable(s.Kind), storable(s.Member)}, s.Member != "" && s.impact().mayBeShared()
}

// lookMember is look for the entry of a member. The entry's operation and cause name one answer that showed the fault,
// and a run must see that answer sound. A run on some of the operations cannot say that no other has the fault.
func (ix caseIndex) lookMember(rec *record) (found []sighting, gone bool) {
	if found = ix.byMember[memberFault{rec.Check, rec.Kind, rec.Member}]; found != nil {
		return slices.Clone(found), false
	}
	found, gone = ix.look(rec)
	return found, gone && ix.whole
}

// refreshMember moves on to another answer once the one that the entry names no longer shows the fault.
func (ix caseIndex) refreshMember(e *baselineItem, found []sighting) {
	shown, gone := ix.look(&e.record)
	if shown = slices.DeleteFunc(shown, func(s sighting) bool { return !slices.Contains(found, s) }); len(shown) == 0 {
		if leftTheSpec := ix.whole && ix.byOperation[e.Operation] == nil; !gone && !leftTheSpec {
			return
		}
		shown = found
	}
	if worst := gravest(found); worst.level() != gravest(shown).level() {
		shown = []sighting{worst}
	}
	e.refresh(ix.recordOf(shown...))
	if fault, ok := gravest(shown).memberFault(); ok {
		e.Kind, e.Member = fault.kind, fault.member
	}
	e.Message = ""
}

// memberEntries returns one entry for each member at fault among the findings.
func (ix caseIndex) memberEntries(findings []sighting) (entries []*baselineItem) {
	seen := map[memberFault]bool{}
	for _, s := range findings {
		if fault, ok := s.memberFault(); ok && !seen[fault] {
			seen[fault] = true
			e := &baselineItem{record: ix.recordOf(ix.byMember[fault]...)}
			e.Kind, e.Member, e.Message = fault.kind, fault.member, ""
			entries = append(entries, e)
		}
	}
	return entries
}
