package locate

import (
	"context"
	"fmt"
	"net/url"
	"strings"
	"testing"

	"github.com/apiconform/apiconform/internal/client"
	"github.com/apiconform/apiconform/internal/spec"
)

func group(basePath string, paths ...string) string {
	for i, p := range paths {
		paths[i] = fmt.Sprintf(`%q: {"get": {"responses": {}}}`, p)
	}
	return fmt.Sprintf(`{"swagger": "2.0", "info": {"title": "t", "version": "1"}, "basePath": %q, "security": [{"key": []}],
		"securityDefinitions": {"key": {"type": "apiKey", "in": "header", "name": "token"}}, "paths": {%s}}`, basePath, strings.Join(paths, ","))
}

func TestDiscoverFollowsPagesAndGroups(t *testing.T) {
	type site = map[string]string
	for name, tt := range map[string]struct {
		site site
		// want is the base path and the paths, or the error. note is part of a notice.
		want, note string
	}{
		"springfox below a context path": {site{
			"/app/swagger-resources":                                `[{"name": "用户 组", "url": "/v2/api-docs?group=用户 组"}, {"name": "b", "location": "/v2/api-docs"}]`,
			"/app/v2/api-docs?group=%E7%94%A8%E6%88%B7%20%E7%BB%84": group("/app", "/users", "/both"), "/app/v2/api-docs": group("/app", "/both", "/roles"),
		}, "/app: /users /both /roles", `2 groups, which are taken together: "用户 组"`},
		"a gateway's groups": {site{
			"/v3/api-docs/swagger-config": `{"urls": [{"url": "/a/docs"}, {"url": "http://h:80/b/docs"}, {"url": "//other/docs"}]}`,
			"/a/docs":                     group("/api/a", "/list"), "/b/docs": group("/api/b", "/list"),
		}, "/api: /a/list /b/list", "http://other/docs is on another origin"},
		"a page": {site{"/docs": `<div id="swagger-ui"></div><script>f({url: '/my/spec'})</script>`, "/my/spec": group("", "/a")}, ": /a", ""},
		"a page with other URLs": {site{
			"/docs": `<div id="swagger-ui"></div><script>f({url: '/logout'}); f({url: '/my/spec'})</script>`, "/my/spec": group("", "/a"), "/logout": group("", "/b"),
		}, ": /a", ""},
		"its folder": {site{"/docs": `<redoc spec-url="./spec"></redoc>`, "/docs/spec": group("", "/a")}, ": /a", ""},
		"its script and config": {site{
			"/swagger-ui/index.html":             `<div id="swagger-ui"></div><script src="./swagger-initializer.js"></script>`,
			"/swagger-ui/swagger-initializer.js": `SwaggerUIBundle({url: "https://other/example.json", "configUrl" : "/config"})`,
			"/config":                            `{"configUrl": "/config", "url": "/my/spec"}`, "/my/spec": group("", "/a"),
		}, ": /a", ""},
		"a spec inside the script": {site{
			"/api-docs":                    `<div id="swagger-ui"></div><script src="./swagger-ui-init.js"></script>`,
			"/api-docs/swagger-ui-init.js": `var options = {"swaggerDoc": ` + group("", "/a") + `}; SwaggerUIBundle(options)`,
		}, ": /a", ""},
		"a page that names another origin": {site{"/docs": `<redoc spec-url="http://h:81/spec"></redoc>`}, "was not contacted", ""},
		"a list that names itself":         {site{"/swagger-resources": `[{"url": "/swagger-resources"}]`}, "read already", ""},
		"a page that is no viewer":         {site{"/": `<script>ajax({url: "/my/spec"})</script>`, "/my/spec": group("", "/a")}, "no spec found at", ""},
		"a menu":                           {site{"/docs": `[{"name": "a", "url": "/my/spec"}]`, "/my/spec": group("", "/a")}, "no spec found at", ""},
	} {
		t.Run(name, func(t *testing.T) {
			options := spec.Options{Validate: true, Fetch: func(_ context.Context, address string, _ int64) ([]byte, error) {
				rest, own := strings.CutPrefix(strings.Replace(address, "h:80/", "h/", 1), "http://h/")
				if !own {
					t.Errorf("contacted %s", address)
				}
				if body, ok := tt.site["/"+rest]; ok {
					return []byte(body), nil
				}
				return nil, &client.StatusError{Status: 404}
			}}
			doc, err := Discover(t.Context(), &url.URL{Scheme: "http", Host: "h", Path: "/app"}, options)
			if err != nil {
				if !strings.Contains(err.Error(), tt.want) {
					t.Errorf("got %v, want %s", err, tt.want)
				}
				return
			}
			got := doc.BasePath + ":"
			for _, op := range doc.Operations {
				if got += " " + op.Path; op.Security[0][0] != doc.SecuritySchemes[0] {
					t.Errorf("%s has a scheme of its own", op.Name())
				}
			}
			if got != tt.want || !strings.Contains(strings.Join(doc.Notices, "\n"), tt.note) {
				t.Errorf("got %q with %q, want %q with %q", got, doc.Notices, tt.want, tt.note)
			}
			if again, err := Open(t.Context(), doc.Source, options); err != nil || len(again.Operations) != len(doc.Operations) {
				t.Errorf("its source %s gives %v, %v", doc.Source, again, err)
			}
		})
	}
}
