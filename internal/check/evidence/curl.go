package evidence

import (
	"maps"
	"net/http"
	"net/url"
	"slices"
	"strings"

	"github.com/apiconform/apiconform/internal/client"
	"github.com/apiconform/apiconform/internal/client/secret"
	"github.com/apiconform/apiconform/internal/spec"
)

// longestArgument is well below what Linux takes as one argument of a program.
const longestArgument = 64 << 10

// Curl returns one line for a POSIX shell that repeats the request. Real
// credentials are variables in it; made-up ones stay, so that the line works.
// The line is ready to be shown: masking it again would break it.
func Curl(x *client.Exchange, v *secret.Vault) string {
	if x == nil || x.Request == nil || x.URL == nil {
		return ""
	}
	pipe, data := bodyArguments(x, v)
	return strings.Join(slices.Concat(
		pipe, []string{"curl"}, methodArguments(x.Request), routeArguments(x), headerArguments(x, v), data, urlArguments(x, v),
	), " ")
}

func methodArguments(r *client.Request) []string {
	switch hasBody := len(r.Body) > 0; {
	case r.Method == http.MethodHead && !hasBody:
		return []string{"--head"}
	case r.Method == http.MethodGet && !hasBody:
		return []string{"-i"}
	}
	return []string{"-i", "-X", literal(r.Method).quote()}
}

func routeArguments(x *client.Exchange) []string {
	var arguments []string
	if x.Header.Get("Content-Encoding") != "" && x.SentHeader.Get("Accept-Encoding") != "" {
		arguments = append(arguments, "--compressed")
	}
	if x.URL.Scheme == "http" && x.Protocol == "HTTP/2.0" {
		arguments = append(arguments, "--http2-prior-knowledge")
	}
	route := x.Route
	if route == nil {
		return arguments
	}
	if x.URL.Scheme == "https" {
		if route.Insecure {
			arguments = append(arguments, "-k")
		}
		for _, file := range [][2]string{{"--cacert", route.CACert}, {"--cert", strings.ReplaceAll(route.Cert, ":", `\:`)}, {"--key", route.Key}} {
			if file[1] != "" {
				arguments = append(arguments, file[0], literal(file[1]).quote())
			}
		}
	}
	if proxy := route.Proxy; proxy != nil {
		arguments = append(arguments, "--proxy", literal(proxy.Scheme+"://"+proxy.Host).quote())
		if proxy.User != nil {
			arguments = append(arguments, "--proxy-user", variable("PROXY_USER_PASSWORD").quote())
		}
	}
	return arguments
}

func headerArguments(x *client.Exchange, v *secret.Vault) []string {
	var arguments []string
	add := func(line word) { arguments = append(arguments, "-H", line.quote()) }
	for _, name := range slices.Sorted(maps.Keys(x.SentHeader)) {
		for _, value := range x.SentHeader[name] {
			switch value = strings.Trim(value, " \t"); {
			case goesWithoutSaying(x, name, value):
			case value == "":
				add(literal(name + ";"))
			default:
				add(slices.Concat(literal(name+": "), headerValue(x, name, value, v)))
			}
		}
	}
	// "Name:" keeps curl from sending a header of its own. No Accept means the same as its */*, unless that is the point.
	if len(x.Request.Body) > 0 && len(x.SentHeader["Content-Type"]) == 0 {
		add(literal("Content-Type:"))
	}
	// net/http announces an empty body for these methods and curl does not, and some servers tell the two apart.
	if len(x.Request.Body) == 0 && slices.Contains([]string{http.MethodPost, http.MethodPut, http.MethodPatch}, x.Request.Method) {
		add(literal("Content-Length: 0"))
	}
	for _, name := range []string{"Accept", "User-Agent"} {
		if slices.ContainsFunc(x.Request.Omit, func(omitted string) bool { return strings.EqualFold(omitted, name) }) && len(x.SentHeader[name]) == 0 {
			add(literal(name + ":"))
		}
	}
	return arguments
}

func goesWithoutSaying(x *client.Exchange, name, value string) bool {
	switch name {
	case client.RunHeader, "Content-Length":
		return true
	case "User-Agent":
		return x.Route == nil || value == x.Route.UserAgent
	case "Accept":
		return value == "*/*"
	}
	return false
}

func headerValue(x *client.Exchange, name, value string, v *secret.Vault) word {
	if name != "Cookie" {
		return placedValue(x, spec.InHeader, name, value, v)
	}
	var cookies word
	for i, pair := range strings.Split(value, ";") {
		if i > 0 {
			cookies = append(cookies, literal("; ")...)
		}
		pair = strings.TrimSpace(pair)
		valueAt := strings.IndexByte(pair, '=') + 1
		cookies = slices.Concat(cookies, literal(pair[:valueAt]), placedValue(x, spec.InCookie, pair[:max(valueAt-1, 0)], pair[valueAt:], v))
	}
	return cookies
}

// placedValue decides whether the value of a header or a cookie may be shown.
func placedValue(x *client.Exchange, in spec.Location, name, value string, v *secret.Vault) word {
	for _, c := range x.Credentials {
		if c.At(in, name) && c.Value == value {
			if c.Variable == "" {
				return literal(value)
			}
			return variable(c.Variable)
		}
	}
	pieces := word(v.Split(value))
	if known, ok := v.Lookup(value); ok && (v.Hides(name) || v.HasHeader(name, value)) {
		return variable(known)
	}
	if !secret.Sensitive(name) {
		return pieces
	}
	// What a check or the generator put there is made up. Anything else under such a name may be real.
	madeUp := x.Request.Identity == client.Impostor || x.Request.Edit != nil || in == spec.InCookie || slices.Contains(x.Request.Header.Values(name), value)
	if madeUp || pieces.hasSecret() {
		return pieces
	}
	return variable(secret.Variable(name))
}

// bodyArguments has printf feed curl a body that no argument can hold.
func bodyArguments(x *client.Exchange, v *secret.Vault) (pipe, data []string) {
	text := string(x.Request.Body)
	switch body := word(v.Split(text)); {
	case text == "":
		return nil, nil
	case !isPrintable(text) || len(text) > longestArgument:
		return []string{body.printf(), "|"}, []string{"--data-binary", "@-"}
	default:
		return nil, []string{"--data-raw", body.quote()}
	}
}

func urlArguments(x *client.Exchange, v *secret.Vault) []string {
	var arguments []string
	u := url.URL{Scheme: x.URL.Scheme, Host: x.URL.Host, Path: x.URL.Path, RawPath: x.URL.RawPath}
	target := word(v.Split(u.String()))
	separator := "?"
	for pair := range strings.SplitSeq(x.URL.RawQuery, "&") {
		c, isCredential := queryCredential(x, pair)
		written := word(v.Split(pair))
		if isCredential {
			written = slices.Concat(literal(url.QueryEscape(c.Name)+"="), variable(c.Variable))
		}
		if isCredential && url.QueryEscape(c.Value) != c.Value {
			arguments = append(arguments, "--url-query", written.quote()) // curl escapes the variable's value
		} else if x.URL.RawQuery != "" {
			target, separator = slices.Concat(target, literal(separator), written), "&"
		}
	}
	if strings.ContainsAny(x.URL.Host+x.URL.RequestURI(), "[]{}") {
		arguments = append(arguments, "--globoff")
	}
	if path := u.Path + "/"; strings.Contains(path, "/./") || strings.Contains(path, "/../") {
		arguments = append(arguments, "--path-as-is")
	}
	return append(arguments, target.quote())
}
