package check

import (
	"fmt"
	"slices"

	"github.com/apiconform/apiconform/internal/config/profile"
	"github.com/apiconform/apiconform/internal/source/suggest"
)

// Catalogue is every check, under one profile.
type Catalogue struct {
	Checks  []*Check
	Profile *profile.Profile
	// Params is what profiles may say about the checks.
	Params profile.Catalogue
}

// NewCatalogue loads a profile, by name or file, for a set of checks.
func NewCatalogue(nameOrFile string, checks []*Check) (*Catalogue, error) {
	c := &Catalogue{Checks: checks, Params: profile.Catalogue{}}
	for _, check := range checks {
		c.Params[check.ID] = check.Params
	}
	var err error
	c.Profile, err = profile.Load(nameOrFile, c.Params)
	return c, err
}

// Setting is what the profile says about a check, or else the check's own level.
func (c *Catalogue) Setting(check *Check) profile.Setting {
	setting := c.Profile.Setting(check.ID)
	if setting.SetBy == "" && check.Level != "" {
		setting.Level = check.Level
	}
	return setting
}

// Find returns the checks that an id or a family names.
func (c *Catalogue) Find(name string) ([]*Check, error) {
	var found []*Check
	var names []string
	for _, check := range c.Checks {
		if check.ID == name || check.Family() == name {
			found = append(found, check)
		}
		names = append(names, check.ID, check.Family())
	}
	if len(found) > 0 {
		return found, nil
	}
	hint := suggest.Hint(name, names)
	if i := slices.IndexFunc(c.Checks, func(check *Check) bool { return check.ID == check.Family()+"/"+name }); i >= 0 {
		hint = fmt.Sprintf("; did you mean %q?", c.Checks[i].ID)
	}
	return nil, fmt.Errorf("there is no check or family %q%s (`apiconform checks` lists them)", name, hint)
}
