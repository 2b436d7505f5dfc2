package locate

import (
	"bytes"
	"cmp"
	"encoding/json"
	"regexp"
	"slices"
	"strings"
)

// pointer is the name of a document, as a page or a list of groups gives it.
type pointer struct {
	Name string `json:"name"`
	URL  string `json:"url"`
	// Location is the URL in springfox before 2.8.
	Location string `json:"location"`
}

// groupsIn reads the list of springfox and knife4j, or the config of Swagger UI that springdoc serves.
// Elsewhere than at such a path, a list of names and URLs may be a menu of the service, which must not be followed.
func groupsIn(path string, data []byte) []pointer {
	var config struct {
		URL  string    `json:"url"`
		URLs []pointer `json:"urls"`
		// One of these tells the config from another answer that has a url.
		ConfigURL    *string `json:"configUrl"`
		ValidatorURL *string `json:"validatorUrl"`
	}
	var groups []pointer
	if !strings.Contains(path, "swagger") || json.Unmarshal(data, &groups) != nil {
		if json.Unmarshal(data, &config) != nil {
			return nil
		}
		if groups = config.URLs; len(groups) == 0 && cmp.Or(config.ConfigURL, config.ValidatorURL) != nil {
			groups = []pointer{{URL: config.URL}}
		}
	}
	for i, g := range groups {
		groups[i].URL = cmp.Or(g.URL, g.Location)
	}
	return slices.DeleteFunc(groups, func(g pointer) bool { return g.URL == "" })
}

var (
	specName = regexp.MustCompile(`(?i)(?:\burl["']?\s*:|(?:spec-?url|data-url|apiDescriptionUrl)\s*=|Redoc\.init\()\s*["']([^"'\n]{1,500})["']`)
	// setupName finds what may name the spec in the page's place: its config, or the script that starts Swagger UI.
	setupName    = regexp.MustCompile(`(?i)\bconfigUrl["']?\s*:\s*["']([^"'\n]{1,500})["']|\bsrc\s*=\s*["']([^"'\n]{0,500}(?:swagger-initializer|swagger-ui-init|\bindex)\.js)["']`)
	embeddedSpec = regexp.MustCompile(`(?:"swaggerDoc"|\bspec"?)\s*:\s*\{`)
)

// namedIn returns what a pattern captures in a page or its script.
func namedIn(page []byte, pattern *regexp.Regexp) []pointer {
	var found []pointer
	for _, match := range pattern.FindAllSubmatch(page, -1) {
		name := bytes.ReplaceAll(bytes.Join(match[1:], nil), []byte(`\/`), []byte("/"))
		if p := (pointer{URL: string(name)}); !slices.Contains(found, p) {
			found = append(found, p)
		}
	}
	return found
}

var (
	likeSpec   = regexp.MustCompile(`(?i)api-?docs?|swagger|open-?api|\.(json|ya?ml)\b|\b(docs?|schema|spec)/?($|\?)`)
	likeAction = regexp.MustCompile(`(?i)log-?o(ut|ff)|sign-?out|\bdel\b|delete|remove|clea[nr]|reset|flush|shutdown`)
)

// specsIn returns the specs that a page names. Its scripts may have other URLs too, and a GET can do harm.
func specsIn(page []byte) []pointer {
	named := namedIn(page, specName)
	several := len(named) > 1
	return slices.DeleteFunc(named, func(p pointer) bool {
		return !likeSpec.MatchString(p.URL) && (several || likeAction.MatchString(p.URL))
	})
}

// embeddedIn returns the spec that a page holds itself, or nil.
func embeddedIn(page []byte) []byte {
	var document json.RawMessage
	at := embeddedSpec.FindIndex(page)
	if at == nil || json.NewDecoder(bytes.NewReader(page[at[1]-1:])).Decode(&document) != nil {
		return nil
	}
	return document
}
