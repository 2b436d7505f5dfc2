package model

import (
	"net/url"
	"strings"

	"github.com/apiconform/apiconform/internal/model/envelope"
	"github.com/apiconform/apiconform/internal/spec"
)

// routed is an operation's path with the value of each variable that allows only one. Such a variable names no
// record, whatever it is called: in /shops/{shopId}/takings with the constant "-", it stands for all shops.
func routed(op *spec.Operation) string {
	path := op.Path
	for _, p := range op.Parameters {
		if p.In != spec.InPath || p.Style != "simple" {
			continue
		}
		if choices := p.Schema.Flat().Enum; len(choices) == 1 && envelope.Text(choices[0]) != "" {
			path = strings.Replace(path, "{"+p.Name+"}", url.PathEscape(envelope.Text(choices[0])), 1)
		}
	}
	return path
}
