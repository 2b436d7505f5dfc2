package journal

import (
	"errors"
	"fmt"
	"io/fs"
	"net/url"
	"os"
	"path/filepath"
	"slices"
	"strings"
)

// Abandoned returns, locked and oldest first, the journals of dead runs whose
// base URL is baseURL or lies below it. The caller closes each of them.
// elsewhere lists the base URLs of other dead runs. The error names each
// journal that could not be read; the other results hold all the same.
func Abandoned(dir, baseURL string) (found []*Journal, elsewhere []string, err error) {
	files, err := os.ReadDir(dir)
	if errors.Is(err, fs.ErrNotExist) {
		return nil, nil, nil
	}
	if err != nil {
		return nil, nil, fmt.Errorf("cannot read the journals: %w", err)
	}
	wanted := normalise(baseURL)
	var errs []error
	for _, file := range files {
		if !file.Type().IsRegular() || !strings.HasSuffix(file.Name(), extension) {
			continue
		}
		switch j, err := adopt(filepath.Join(dir, file.Name())); {
		case j == nil:
			errs = append(errs, err)
		case wanted != "" && strings.HasPrefix(j.BaseURL()+"/", wanted+"/"):
			found = append(found, j)
		default:
			elsewhere = append(elsewhere, j.BaseURL())
			errs = append(errs, j.lock.Unlock())
		}
	}
	slices.Sort(elsewhere)
	return found, slices.Compact(elsewhere), errors.Join(errs...)
}

// adopt locks and reads a journal. It returns nil if its run lives, or never got to an entry.
func adopt(path string) (*Journal, error) {
	j := &Journal{path: path, lock: newLock(path)}
	locked, err := j.lock.TryLock()
	if err != nil && !errors.Is(err, fs.ErrNotExist) {
		return nil, fmt.Errorf("cannot lock the journal %s: %w", path, err)
	}
	if !locked {
		return nil, nil
	}
	data, err := os.ReadFile(path)
	if err == nil {
		err = j.replay(data)
	}
	// A file that is gone belonged to a run that ended after the folder was listed.
	if err != nil && !errors.Is(err, fs.ErrNotExist) {
		return nil, errors.Join(err, j.lock.Unlock())
	}
	if j.header.Version == 0 {
		return nil, discard(path, j.lock)
	}
	return j, nil
}

// normalise gives equal base URLs one spelling, without credentials, query or
// fragment. It returns "" for what is no absolute URL.
func normalise(baseURL string) string {
	u, err := url.Parse(baseURL)
	if err != nil || u.Scheme == "" || u.Hostname() == "" {
		return ""
	}
	host := strings.ToLower(u.Host)
	if port := u.Port(); port == "" || u.Scheme == "http" && port == "80" || u.Scheme == "https" && port == "443" {
		host = strings.TrimSuffix(host, ":"+port)
	}
	origin := url.URL{Scheme: u.Scheme, Host: host}
	return origin.String() + strings.TrimRight(u.EscapedPath(), "/")
}
