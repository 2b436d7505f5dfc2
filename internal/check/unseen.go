package check

import "slices"

// Looked notes whether an answer let the case look for the findings whose cause starts with prefix. An empty
// list, for one, shows no fault of its rows. What no answer let it look for, a baseline does not call fixed.
func (c *Case) Looked(prefix string, could bool) {
	c.verdictMu.Lock()
	defer c.verdictMu.Unlock()
	if c.verdict.looked == nil {
		c.verdict.looked = map[string]bool{}
	}
	c.verdict.looked[prefix] = could || c.verdict.looked[prefix]
}

// tried notes that a request with this flaw, if it has one, was judged.
func (c *Case) tried(flaw string) {
	c.verdictMu.Lock()
	defer c.verdictMu.Unlock()
	if flaw != "" && !slices.Contains(c.verdict.tried, flaw) {
		c.verdict.tried = append(c.verdict.tried, flaw)
	}
}

func (v *verdict) unseen() (prefixes []string) {
	for prefix, could := range v.looked {
		if !could {
			prefixes = append(prefixes, prefix)
		}
	}
	slices.Sort(prefixes)
	return prefixes
}
