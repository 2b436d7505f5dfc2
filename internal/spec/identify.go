package spec

import (
	"cmp"
	"errors"
	"fmt"
	"regexp"
	"strings"

	"github.com/apiconform/apiconform/internal/source"
	"github.com/apiconform/apiconform/internal/source/textfile"
)

// format is the version of OpenAPI that a document is written in.
type format struct {
	name    string
	swagger bool
	// refSiblings is set where keywords beside a schema's $ref apply.
	refSiblings bool
	// assumed is set when the document does not state its version.
	assumed bool
}

// identify returns the format of a parsed file, or says what the file is instead.
func identify(name, start string, root *source.Node) (format, error) {
	version := strings.TrimSpace(cmp.Or(root.Get("openapi").String(), root.Get("swagger").String()))
	major, rest, _ := strings.Cut(strings.TrimPrefix(version, "v"), ".")
	minor, _, _ := strings.Cut(rest, ".")
	hasPaths := root.Get("paths").Is(source.Object)
	switch {
	case major == "2":
		return format{name: "Swagger 2.0", swagger: true}, nil
	case major == "3":
		return format{name: "OpenAPI " + version, refSiblings: minor != "0" && minor != ""}, nil
	case version != "" && hasPaths:
		return format{}, fmt.Errorf("%s: version %.20q is not supported; Swagger 2.0 and OpenAPI 3.0 to 3.2 are", name, version)
	case hasPaths && root.Get("info").Is(source.Object):
		if cmp.Or(root.Get("definitions"), root.Get("basePath"), root.Get("host")) != nil {
			return format{name: "Swagger 2.0", swagger: true, assumed: true}, nil
		}
		return format{name: "OpenAPI 3.0", assumed: true}, nil
	}
	return format{}, notASpec(name, cmp.Or(describePage(start), describeData(root)))
}

func notASpec(name, what string) error {
	return fmt.Errorf("%s: %w: %s", name, ErrNotASpec, what)
}

var specKey = regexp.MustCompile(`(?m)(^|[{,]\s*)["']?(openapi|swagger)["']?\s*:|^\s*"?paths"?\s*:`)

// explainUnparsed tells a spec with a syntax error from what was never a spec.
func explainUnparsed(name, start string, err error) error {
	if errors.Is(err, textfile.ErrBinary) {
		return notASpec(name, "it is "+errors.Unwrap(err).Error())
	}
	if page := describePage(start); page != "" {
		return notASpec(name, page)
	}
	if cause, ok := errors.AsType[*source.Error](err); ok && !cause.Limit && !specKey.MatchString(readable(start)) {
		return notASpec(name, fmt.Sprintf(`it has no "openapi" or "swagger" key, and is %v`, cause))
	}
	return err
}

// readable decodes the start of a file.
func readable(start string) string {
	text, _, _ := textfile.Decode([]byte(start))
	return strings.TrimSpace(string(text))
}

var (
	viewer       = regexp.MustCompile(`(?i)swagger-?\s?ui|redoc|rapi-?doc|scalar/api-reference|elements-api|knife4j`)
	viewedSpec   = regexp.MustCompile(`(?i)(?:\burl["']?\s*:|(?:spec-?url|data-url|apiDescriptionUrl)\s*=|Redoc\.init\()\s*["']([^"'\s?]{1,200})`)
	loginMarkers = regexp.MustCompile(`(?i)type\s*=\s*["']?password|<title>[^<]*(log\s?-?[io]n|sign\s?-?in|登录)`)
)

// IsViewer reports a page that shows a spec, or the script that starts such a page.
func IsViewer(text []byte) bool { return viewer.Match(text) }

// describePage is empty unless the file is markup.
func describePage(start string) string {
	text := readable(start)
	lower := strings.ToLower(text)
	switch {
	case !strings.HasPrefix(text, "<") || strings.HasPrefix(text, "<<"):
		return ""
	case viewer.MatchString(text):
		page := "it is a documentation page (Swagger UI, Redoc or the like); give --spec the JSON or YAML that the page loads"
		if match := viewedSpec.FindStringSubmatch(text); match != nil {
			page += fmt.Sprintf(", which seems to be %q", match[1])
		}
		return page
	case loginMarkers.MatchString(text):
		return "it is a login page; pass credentials with -H or --auth, or save the spec to a file"
	case strings.Contains(lower, "<html") || strings.Contains(lower, "<!doctype html"):
		return "it is an HTML page; give --spec the JSON or YAML itself"
	}
	return "it is XML or HTML; give --spec the JSON or YAML form of the spec"
}

func describeData(root *source.Node) string {
	has := func(key string) bool { return root.Get(key) != nil }
	switch {
	case root.Absent():
		return "it is empty"
	case isYApi(root):
		return "it is YApi's own export; export the project again as swaggerjson, which is OpenAPI (数据管理 > 数据导出)"
	case has("apifoxProject") || has("apiCollection"):
		return "it is Apifox's own export; export the project again as OpenAPI (项目设置 > 导出数据)"
	case root.Is(source.Array):
		return "it is a list, where a spec is an object"
	case !root.Is(source.Object):
		return fmt.Sprintf("it is plain text that begins %.60q", root.Text)
	case isPostman(root) || isPostman(root.Get("collection")):
		return "it is a Postman collection; convert it to OpenAPI, or use the spec that it was made from"
	case has("swaggerVersion"):
		return "it is Swagger 1.x; convert it to Swagger 2.0 or OpenAPI 3"
	case has("asyncapi"):
		return "it is an AsyncAPI document, which describes messages and not a REST service"
	case root.Get("log").Get("entries") != nil:
		return "it is a HAR recording of traffic"
	case has("$schema") || has("$defs") || has("definitions") || has("components") || has("properties"):
		return "it holds schemas only; give --spec the file that refers to it"
	}
	return describeAnswer(root)
}

// isYApi reports a list of categories, each with a list of interfaces.
func isYApi(root *source.Node) bool {
	for category := range root.Items {
		for api := range category.Get("list").Items {
			if api.Get("path") != nil && api.Get("method") != nil {
				return true
			}
		}
	}
	return false
}

func isPostman(n *source.Node) bool {
	info := n.Get("info")
	return info.Get("_postman_id") != nil || strings.Contains(info.Get("schema").String(), "postman") ||
		info != nil && n.Get("item").Is(source.Array)
}

// describeAnswer describes what a service sent in place of its spec.
func describeAnswer(root *source.Node) string {
	for member := range root.Members {
		if member.Get("paths") != nil && cmp.Or(member.Get("openapi"), member.Get("swagger")) != nil {
			return fmt.Sprintf("the spec is wrapped in the member %.40q; serve or save it without the envelope", member.Key)
		}
	}
	for _, key := range []string{"message", "msg", "detail", "error", "errors", "title"} {
		for said := range root.Get(key).Items {
			if text := cmp.Or(said.String(), said.Get("message").String()); text != "" {
				return fmt.Sprintf("it is an error response that says %.120q; check the URL and the credentials", text)
			}
		}
	}
	return `it has no "openapi" or "swagger" key with a version`
}
