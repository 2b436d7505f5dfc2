package client

import (
	"bytes"
	"context"
	"hash/maphash"
	"net/http"
	"slices"
	"strings"
	"sync"
	"time"

	"github.com/tidwall/gjson"
)

// A blanket answer may be disguised as a success: 200 and {"error": "session expired"}, with no business code. Its words are
// not read. What gives it away is that the witnesses get it too, in the place of what they gave when they worked.

const (
	// longestDisguise is the size of body above which a success is believed as it is, unless it is a web page.
	longestDisguise = 4 << 10
	// messageMembers is how many members an object may have and still be a mere message.
	messageMembers = 4
)

// disguises follow the successes that may be blanket answers.
type disguises struct {
	mu sync.Mutex
	// harmless has the outlines that came while the witnesses worked, by identity alone and by kind of request too.
	harmless map[sighting]bool
	// found is the last blanket answer that looked like a success, and toStrangers the one that
	// callers without a login get. Both are guarded by refusals.verifying.
	found, toStrangers likeness
}

type sighting struct {
	identity Identity
	kind     string
	outline  uint64
}

// outlineOf says what a success consists of, whatever data it holds: the names and types of an object's members.
// If worded, texts add their wording.
func outlineOf(x *Exchange, worded bool) (traits []string) {
	wording := func(text string) string {
		if !worded {
			return ""
		}
		return varying.ReplaceAllString(strings.ReplaceAll(text, x.Request.Path, ""), "")
	}
	text := bytes.TrimSpace(x.text())
	switch {
	case len(text) == 0, string(text) == "null":
		return nil
	case text[0] == '[':
		return []string{"a list"}
	case text[0] != '{':
		return []string{x.MediaType() + wording(string(text[:min(len(text), longestDisguise)]))}
	}
	gjson.ParseBytes(text).ForEach(func(name, value gjson.Result) bool {
		if value.Type != gjson.Null {
			traits = append(traits, name.Str+" "+typeOfMember(value)+wording(value.Str))
		}
		return true
	})
	slices.Sort(traits)
	return traits
}

func typeOfMember(value gjson.Result) string {
	if value.Type == gjson.JSON {
		return value.Raw[:1]
	}
	return value.Type.String()
}

// sightingOf goes by the wording of a mere message, since a service may say yes and no in the same members.
func sightingOf(x *Exchange) sighting {
	traits := outlineOf(x, false)
	if len(traits) <= messageMembers && len(x.Body) <= 256 {
		traits = outlineOf(x, true)
	}
	return sighting{x.Request.Identity, x.Request.kind(), maphash.String(wordingSeed, x.Answer()+strings.Join(traits, ","))}
}

// isKnown reports an outline that this kind of request has had before. Its first success may have one that another has had.
func (d *disguises) isKnown(s sighting, hasWorked bool) bool {
	d.mu.Lock()
	defer d.mu.Unlock()
	if !hasWorked && d.harmless[sighting{identity: s.identity, outline: s.outline}] {
		d.harmless[s] = true
	}
	return d.harmless[s]
}

func (d *disguises) clear(s sighting) {
	d.mu.Lock()
	defer d.mu.Unlock()
	if d.harmless == nil {
		d.harmless = map[sighting]bool{}
	}
	d.harmless[s], d.harmless[sighting{identity: s.identity, outline: s.outline}] = true, true
}

// mayBeDisguised leaves out an answer that repeats what the run wrote.
func (c *Client) mayBeDisguised(x *Exchange) bool {
	// A read that is redirected is simply sent again by its review, and needs none of this.
	redirectedWrite := x.Outcome() == Redirected && destination(x) != "" && x.Request.Identity == Primary && !x.Request.harmless()
	return (x.OK() || redirectedWrite) && x.Whole() && x.Request.Method != http.MethodHead && !x.Request.EndsLogin &&
		(isDiverted(x) || len(x.Body) <= longestDisguise && (c.options.RunID == "" || !bytes.Contains(x.Body, []byte(c.options.RunID))))
}

// unmask returns x, or a refusal in its place if it is a blanket answer. By then that has ended, or the run is stopped.
// It comes before the admission learns of the answer, lest a record be booked that was never made or deleted.
func (c *Client) unmask(ctx context.Context, x *Exchange) *Exchange {
	if !c.mayBeDisguised(x) || c.blankets.isLoggedOut() {
		return x
	}
	d, state, asked, seen := &c.disguises, &c.refusals, time.Now(), sightingOf(x)
	if d.isKnown(seen, c.witnesses.hasWorked(x.Request)) {
		return x
	}
	state.verifying.Lock()
	defer state.verifying.Unlock()
	switch like := fullLikenessOf(x); {
	case c.turnsStrangersAway(ctx, x, like):
		return x.refusedAs(NoLogin)
	case like == d.found && (c.Stopped() != nil || state.backAt.After(x.Started) || x.generation != c.primary.Generation() && x.Request.Identity == Primary):
	case state.servedAt.After(asked):
		d.clear(seen)
		return x
	default:
		began := time.Now()
		displaced, served := c.displacedWitness(c.whileRunning(ctx), x, like)
		if served {
			state.servedAt = began
			d.clear(seen)
		}
		if displaced == nil {
			return x
		}
		d.found = like
		works := func(again *Exchange) bool { return again.OK() && fullLikenessOf(again) != like }
		_ = c.awaitEnd(c.whileRunning(ctx), displaced, began, works) // The review asks whether the run was stopped.
	}
	return x.refusedAs(Refused)
}

// displacedWitness returns the answer to a witness if all of them get x's in the place of their own.
// Served is set where one shows that the service still tells requests apart.
func (c *Client) displacedWitness(ctx context.Context, x *Exchange, like likeness) (displaced *Exchange, served bool) {
	witnesses := c.witnesses.all()
	// A public read may work on when the login has ended.
	if len(witnesses) > 0 && needsCredentials(witnesses[0].Operation) {
		witnesses = slices.DeleteFunc(witnesses, func(w witness) bool { return !needsCredentials(w.Operation) })
	}
	// A record may have gone since, and be refused in just this way.
	if !slices.ContainsFunc(witnesses, func(w witness) bool { return !namesRecord(w.Request) }) {
		return nil, false
	}
	other, says := false, false
	for _, w := range witnesses {
		// This is asked often, so a new connection is only made if the old one fails.
		j := c.newJob(w.Request)
		j.precedence = urgent
		answer := c.attempt(ctx, j)
		if isTrouble(answer) {
			answer = c.recall(ctx, w.Request, urgent)
		}
		c.noteCrashOf(ctx, answer)
		if answer.Outcome() != x.Outcome() {
			return nil, answer.Status != 0
		}
		now := outlineOf(answer, true)
		if !hasMore(w.outline, now) && !isDiverted(answer) || fullLikenessOf(answer) != like {
			return nil, true
		}
		if other = other || w.kind() != x.Request.kind(); !namesRecord(w.Request) {
			displaced, says = answer, says || hasMore(now, w.outline) || isDiverted(answer)
		}
	}
	// A list that has lost its rows only says less, perhaps just what a DELETE says. Then the base URL must answer so too.
	if (!other || !says) && fullLikenessOf(c.recall(ctx, c.greeting(), urgent)) != like {
		return nil, true
	}
	return displaced, false
}

// turnsStrangersAway reports that x, a success without the run's login, is what such a caller gets for a read of another kind
// too, in the place of its data. It is then the service's way to refuse, and no open door. The caller holds refusals.verifying.
func (c *Client) turnsStrangersAway(ctx context.Context, x *Exchange, like likeness) bool {
	r, d := x.Request, &c.disguises
	if r.Identity != Anonymous && r.Identity != Impostor || isDiverted(x) || !needsCredentials(r.Operation) {
		return false
	}
	if like == d.toStrangers {
		return true
	}
	for _, w := range c.witnesses.all() {
		if now := outlineOf(x, true); w.kind() == r.kind() || !needsCredentials(w.Operation) || !hasMore(now, w.outline) || !hasMore(w.outline, now) {
			continue
		}
		stranger := *w.Request
		stranger.Identity = r.Identity
		// With the login, the witness must not get it: that would be a blanket answer, or a record that is gone.
		if likenessOf(c.recall(ctx, &stranger, urgent)) == like && likenessOf(c.recall(ctx, w.Request, urgent)) != like {
			d.toStrangers = like
			return true
		}
	}
	return false
}

// hasMore reports a trait of a that b lacks.
func hasMore(a, b []string) bool {
	return slices.ContainsFunc(a, func(trait string) bool { return !slices.Contains(b, trait) })
}

// fullLikenessOf tells redirects apart by where they lead.
func fullLikenessOf(x *Exchange) likeness {
	like := likenessOf(x)
	if x.Outcome() == Redirected {
		like.form += " " + destination(x)
	}
	return like
}

// refusedAs returns a copy of x that is a refusal. x itself has been recorded, and must not change.
func (x *Exchange) refusedAs(outcome Outcome) *Exchange {
	refusal := *x
	refusal.reading = reading{outcome: outcome, disguised: true}
	return &refusal
}

// reviewDisguised sends a request again that a blanket answer has turned away.
func (c *Client) reviewDisguised(call *call, x *Exchange) *Exchange {
	if err := c.Stopped(); err != nil {
		return c.unjudged(call, x, err)
	}
	if call.overtaken++; call.overtaken > maxOvertaken {
		return x.inOutage()
	}
	return nil
}

// quote gives a short body for a message, and else nothing: a secret that has been cut could not be masked.
func quote(x *Exchange) string {
	const short = 160
	if x.Is2xx() && isWebPage(x.Body) {
		return " with a web page"
	}
	if text := strings.Join(strings.Fields(string(x.Body)), " "); x.Is2xx() && text != "" && len(text) <= short {
		return " with " + strings.ToValidUTF8(text, "")
	}
	return ""
}
