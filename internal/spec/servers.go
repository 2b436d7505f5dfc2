package spec

import (
	"cmp"
	"net/url"
	"path"
	"strings"

	"github.com/getkin/kin-openapi/openapi3"

	"github.com/apiconform/apiconform/internal/source"
)

func (b *builder) documentServers() (urls []string, basePath string) {
	if !b.format.swagger {
		return b.servers(b.root.Get("servers"))
	}
	// Some generators put a path in `host`, or a whole URL in `basePath`.
	host := strings.TrimRight(withoutScheme(b.root.Get("host").String()), "/")
	basePath = b.root.Get("basePath").String()
	if strings.Contains(basePath, "://") {
		basePath = afterHost(basePath)
	}
	basePath = cleanBase(basePath)
	if host == "" && basePath == "" {
		return nil, ""
	}
	if host == "" {
		return []string{basePath}, basePath
	}
	schemes := b.root.Get("schemes").Strings()
	if len(schemes) == 0 {
		schemes = []string{"http"}
	}
	for _, scheme := range schemes {
		urls = append(urls, scheme+"://"+host+basePath)
	}
	return urls, cleanBase(afterHost(urls[0]))
}

// servers returns the URLs of a list of servers, and the path of the first.
func (b *builder) servers(list *source.Node) (urls []string, basePath string) {
	for n := range list.Items {
		address := withDefaults(server(n))
		if urls = append(urls, address); len(urls) > 1 {
			continue
		}
		if basePath = b.serverPath(address); strings.Contains(basePath, "{") {
			b.report(n, "the server URL %q has a variable without a default; pass --base-path", address)
		}
	}
	return urls, basePath
}

func server(n *source.Node) *openapi3.Server {
	s := &openapi3.Server{URL: strings.TrimSpace(cmp.Or(n.Get("url"), n).String()), Variables: openapi3.ServerVariables{}}
	for variable := range n.Get("variables").Members {
		if value, choices := variable.Get("default"), variable.Get("enum").Strings(); !value.Absent() {
			s.Variables[variable.Key] = &openapi3.ServerVariable{Default: value.String()}
		} else if len(choices) > 0 {
			s.Variables[variable.Key] = &openapi3.ServerVariable{Default: choices[0]}
		}
	}
	return s
}

func withDefaults(s *openapi3.Server) string {
	// A brace that is never closed gives no names, and shows in the path as a defect.
	names, _ := s.ParameterNames()
	var replacements []string
	for _, name := range names {
		if variable := s.Variables[name]; variable != nil {
			replacements = append(replacements, "{"+name+"}", variable.Default)
		}
	}
	return strings.NewReplacer(replacements...).Replace(s.URL)
}

// serverPath works on the text, because a host that is a placeholder or lacks
// its scheme is no URL to a parser, and only the path is wanted.
func (b *builder) serverPath(address string) string {
	address, _, _ = strings.Cut(address, "#")
	address, _, _ = strings.Cut(address, "?")
	first, _, _ := strings.Cut(address, "/")
	if strings.HasPrefix(address, "//") || looksLikeHost(first) {
		return cleanBase(afterHost(address))
	}
	if home := b.files.home.url; home != nil && address != "" && !strings.HasPrefix(address, "/") {
		address = home.ResolveReference(&url.URL{Path: address}).Path
	}
	return cleanBase(address)
}

// looksLikeHost tells "https:", "api.test" and "{host}" from "v1.2" and "..".
func looksLikeHost(segment string) bool {
	if segment == "localhost" || strings.ContainsAny(segment, ":{") {
		return true
	}
	extension := path.Ext(segment)
	return len(extension) > 1 && (extension[1] > '9' || strings.Count(segment, ".") == 3)
}

func withoutScheme(address string) string {
	if _, rest, found := strings.Cut(address, "://"); found {
		return rest
	}
	return strings.TrimPrefix(address, "//")
}

func afterHost(address string) string {
	_, rest, _ := strings.Cut(withoutScheme(address), "/")
	return rest
}

func cleanBase(basePath string) string {
	return strings.TrimSuffix(path.Clean("/"+strings.TrimSpace(basePath)), "/")
}
