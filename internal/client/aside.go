package client

// SetCrashesAside starts a new list of crashes, for a sender that judges all of its own. restore brings back the old list.
func (c *Client) SetCrashesAside() (restore func()) {
	s := &c.crashes
	s.mu.Lock()
	defer s.mu.Unlock()
	byKind, confirmed, passed := s.byKind, s.confirmed, s.passed
	s.byKind, s.confirmed, s.passed = nil, nil, 0
	return func() {
		s.mu.Lock()
		defer s.mu.Unlock()
		s.byKind, s.confirmed, s.passed = byKind, confirmed, passed
	}
}

// Outages counts the times that the service has been away so far.
func (c *Client) Outages() int {
	count, _ := c.health.outages()
	return count
}
