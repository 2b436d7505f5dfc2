package check

import (
	"cmp"
	"net/http"
	"strings"

	"github.com/apiconform/apiconform/reports"
)

// familyImpacts apply to checks that declare no Impact. In any other family, a finding is a broken contract.
var familyImpacts = map[string]reports.Impact{
	"auth": reports.OpenDoor, "signing": reports.OpenDoor, "transport": reports.OpenDoor,
	"lifecycle": reports.WrongData, "pagination": reports.WrongData,
	"cache": reports.Manners, "design": reports.Manners, "gzip": reports.Manners,
	"header": reports.Manners, "media": reports.Manners, "method": reports.Manners,
}

// UsualImpact is that of the check's findings, apart from crashes and those that name their own.
func (c *Check) UsualImpact() reports.Impact {
	return cmp.Or(c.Impact, familyImpacts[c.Family()], reports.BrokenContract)
}

func (c *Check) impactOf(f Finding) reports.Impact {
	impact := cmp.Or(f.Impact, c.UsualImpact())
	if impact != reports.Harm && f.Probe != nil && f.Probe.Crashed() {
		return reports.Crash
	}
	return impact
}

// AddImpacts gives an impact to the findings of a stored report that have none.
func (c *Catalogue) AddImpacts(r *reports.Report) {
	usual := map[string]reports.Impact{}
	for _, check := range c.Checks {
		usual[check.ID] = check.UsualImpact()
	}
	for i := range r.Results {
		res := &r.Results[i]
		for j := range res.Findings {
			switch f := &res.Findings[j]; {
			case f.Impact != "":
			case strings.HasPrefix(f.Cause, "crash: "), f.Exchange != nil && f.Exchange.Status >= http.StatusInternalServerError:
				f.Impact = reports.Crash
			case strings.HasPrefix(f.Cause, "wrong status: "):
				f.Impact = reports.Manners
			default:
				f.Impact = usual[res.Check]
			}
		}
	}
}
