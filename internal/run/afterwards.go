package run

// reportAfterwards lets the checks judge what the clean-up has seen.
func (e *execution) reportAfterwards() {
	if e.service.Client == nil {
		return
	}
	for _, o := range e.operations {
		for i, c := range o.Cases {
			if c.Check.Afterwards != nil {
				o.AddAfterwards(e.ctx, c.Check, *c.setting, &o.results[i])
			}
		}
	}
}
