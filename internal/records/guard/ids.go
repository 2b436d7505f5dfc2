package guard

import (
	"math/big"
	"regexp"
	"slices"
	"strings"

	"github.com/apiconform/apiconform/internal/model"
)

// margin is how far past the live ids a number must be, so that nobody reaches it during a run.
const margin = 100_000

var (
	leadingNumber = regexp.MustCompile(`^\s*[-+]?0*([0-9]*)`)
	// wildcards are ids that services read as "every record" or "mine".
	wildcards = regexp.MustCompile(`(?i)[*%,]|^(all|_all|me|self|current|default|latest|first|last|any|true|null|undefined|-|_)$`)
)

// recent is how far concurrent creates may overtake each other's ids.
const recent = 20

func number(id string) (*big.Int, bool) { return new(big.Int).SetString(id, 10) }

func (k *kind) raise(id string) {
	n, ok := number(id)
	if !ok {
		return
	}
	if k.numbered++; k.lowest == nil || n.Cmp(k.lowest) < 0 {
		k.lowest = n
	}
	if n.Cmp(k.highest) > 0 {
		k.highest = n
	}
}

// clear reports a number that the service's counter will not reach soon: it is
// well past the ids seen, or those are so far apart that they are drawn at random.
func (k *kind) clear(n *big.Int) bool {
	return new(big.Int).Sub(n, k.highest).Cmp(big.NewInt(margin)) > 0 || k.random() && n.Cmp(big.NewInt(margin)) > 0
}

func (k *kind) random() bool {
	return k.numbered > 2 && new(big.Int).Sub(k.highest, k.lowest).Cmp(big.NewInt(margin*k.numbered)) > 0
}

// unique reports an id that cannot name a second record anywhere.
func (g *Guard) unique(id string) bool {
	return isUnique(id, g.RunID) || len(id) >= 20 && strings.ContainsAny(id, "0123456789")
}

// far reports an id that is not, and will not soon be, a live record's. A
// service may read 12abc or 12.5 as 12, and some read 0 as no condition at all.
func (g *Guard) far(ref model.Ref) bool {
	k, id := g.kind(ref.Resource), ref.ID()
	if id == "" || k.foreign(ref) || wildcards.MatchString(id) {
		return false
	}
	groups := leadingNumber.FindStringSubmatch(id)
	startsWithNumber := strings.ContainsAny(groups[0], "0123456789")
	amongTexts := k.highest.Sign() == 0 && len(id)-len(groups[0]) >= 4
	if !startsWithNumber || amongTexts {
		return true
	}
	n, ok := number(groups[1])
	return ok && k.clear(n)
}

// sinceFirstOwn says whether a counter gave an id out after (1) or well before
// (-1) the run's first record. It is 0 where ids are not counted.
func (k *kind) sinceFirstOwn(id string) int {
	n, numeric := number(id)
	switch {
	case !numeric || k.firstOwn == nil || k.random():
		return 0
	case n.Cmp(k.firstOwn) >= 0:
		return 1
	case n.Add(n, big.NewInt(recent)).Cmp(k.firstOwn) < 0:
		return -1
	}
	return 0
}

// fresh reports an id that the run made up, and that is too unlikely to need a look.
func (g *Guard) fresh(ref model.Ref) bool {
	id := ref.ID()
	large := len(id) >= 9 && strings.Trim(id, "0123456789") == "" && len(g.kind(ref.Resource).highest.String()) < len(id)-2
	return g.far(ref) && (g.unique(id) || large)
}

// mayHavePassedOn reports a listed id among the highest. If another client has deleted
// that record since, a service that counts on from the highest id gives it to a new one.
func (g *Guard) mayHavePassedOn(ref model.Ref) bool {
	g.mu.Lock()
	defer g.mu.Unlock()
	k := g.kind(ref.Resource)
	return k.nearTop(ref.ID()) || k.firstOwn != nil && k.sinceFirstOwn(ref.ID()) >= 0
}

func (k *kind) nearTop(id string) bool {
	n, numeric := number(id)
	return numeric && (n.Add(n, big.NewInt(recent)).Cmp(k.highest) > 0 || k.sinceFirstOwn(id) > 0)
}

// mayBeReused reports a deleted number that a service could give to the next
// record, because no later record of the run's own stands above it.
func (g *Guard) mayBeReused(old *entry) bool {
	n, numeric := number(old.ref.ID())
	return numeric && !slices.ContainsFunc(g.kind(old.ref.Resource).entries, func(e *entry) bool {
		later, ok := number(e.ref.ID())
		return ok && e.owned() && e.ref.Parent().Key() == old.ref.Parent().Key() && later.Cmp(n) > 0
	})
}
