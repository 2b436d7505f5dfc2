package journal

import (
	"errors"
	"io/fs"
	"os"
	"path/filepath"
	"strings"

	"github.com/gofrs/flock"
)

const (
	extension  = ".jsonl"
	ignoreFile = ".gitignore"
	ignoreText = "# Journals of apiconform runs.\n*\n"
	// claimAttempts allows for runs that end, and remove the folder, just as this one begins.
	claimAttempts = 100
)

func newLock(journalPath string) *flock.Flock {
	return flock.New(strings.TrimSuffix(journalPath, extension) + ".lock")
}

// claim takes the lock of a journal that does not exist yet, so that nobody
// ever sees that journal unlocked while its run lives.
func claim(path string) (*flock.Flock, error) {
	lock := newLock(path)
	var err error
	for range claimAttempts {
		if err = os.MkdirAll(filepath.Dir(path), 0o755); err == nil {
			err = lock.Lock()
		}
		if !errors.Is(err, fs.ErrNotExist) && !errors.Is(err, fs.ErrExist) {
			break
		}
	}
	if err != nil {
		return nil, err
	}
	hideFromGit(filepath.Dir(path))
	return lock, nil
}

// hideFromGit is a courtesy: a run does not fail for want of it.
func hideFromGit(dir string) {
	path := filepath.Join(dir, ignoreFile)
	if _, err := os.Lstat(path); err != nil {
		_ = os.WriteFile(path, []byte(ignoreText), 0o644)
	}
}

// discard removes a journal, and only then its lock: while the journal exists,
// everybody has to contend for the same lock file.
func discard(path string, lock *flock.Flock) error {
	if err := os.Remove(path); err != nil && !errors.Is(err, fs.ErrNotExist) {
		return errors.Join(err, lock.Unlock())
	}
	err := lock.Unlock()
	_ = os.Remove(lock.Path()) // Whoever has it open on Windows will remove it.
	removeIfUnused(filepath.Dir(path))
	return err
}

// removeIfUnused removes a folder that holds nothing but our .gitignore.
func removeIfUnused(dir string) {
	if entries, err := os.ReadDir(dir); err != nil || len(entries) != 1 {
		return
	}
	// Removing a link to the folder would succeed even if a run had just begun in it.
	if info, err := os.Lstat(dir); err != nil || !info.IsDir() {
		return
	}
	ignore := filepath.Join(dir, ignoreFile)
	if text, err := os.ReadFile(ignore); err != nil || string(text) != ignoreText {
		return
	}
	if os.Remove(ignore) == nil && os.Remove(dir) != nil {
		hideFromGit(dir) // Another run has just begun.
	}
}
