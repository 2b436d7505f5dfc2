package run

import (
	"slices"

	"github.com/apiconform/apiconform/internal/request/generate"
	"github.com/apiconform/apiconform/reports"
)

// mostExamples is how many bad examples are named; checking every one of a huge spec is not worth its time.
const mostExamples = 10

func (p *Plan) notices() []string {
	notices := slices.Concat(p.options.File.Notices, p.catalogue.Profile.Notices, p.service.Graph.Document.Notices)
	named := 0
	for _, o := range p.operations {
		if o.Op == nil || named == mostExamples || p.command == "lint" {
			continue
		}
		if bad := generate.BadExamples(o.Op.Operation); len(bad) > 0 {
			named++
			notices = append(notices, p.service.Tidy(o.Name()+": "+bad[0]+"; a generated value is used instead"))
		}
	}
	return notices
}

func (p *Plan) defects() []reports.Defect {
	var defects []reports.Defect
	for _, defect := range p.service.Graph.Document.Defects {
		defects = append(defects, reports.Defect{Message: defect.Message, Spec: reports.Position(defect.Position)})
	}
	return defects
}
