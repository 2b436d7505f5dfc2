package run

import (
	"context"
	"crypto/rand"
	"crypto/sha256"
)

type idSeed struct{}

// WithIDSeed makes the id of a run that is planned with the context follow from a seed, so that a test sends the
// same values each time. A real run needs a random id, since the id tells its records from those of other runs.
func WithIDSeed(ctx context.Context, seed string) context.Context {
	return context.WithValue(ctx, idSeed{}, seed)
}

// newRunID returns a word that no data holds by chance. It starts with a letter
// that is no hex digit, and suits names, slugs and host names alike.
func newRunID(ctx context.Context) string {
	seed, given := ctx.Value(idSeed{}).(string)
	if !given {
		seed = rand.Text()
	}
	const letters, digits = "ghjkmnpqrstvwxyz", "23456789"
	sum := sha256.Sum256([]byte(seed))
	id := sum[:7]
	for i, b := range id {
		if id[i] = letters[int(b)%len(letters)]; i%3 == 1 {
			id[i] = digits[int(b)%len(digits)]
		}
	}
	return string(id)
}
