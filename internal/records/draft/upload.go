package draft

import (
	"encoding/base64"
	"slices"

	"github.com/apiconform/apiconform/internal/request/generate"
	"github.com/apiconform/apiconform/internal/request/wire"
	"github.com/apiconform/apiconform/internal/spec/schema"
)

// wholeBody is the key under `files` for a body that is one file.
const wholeBody = "body"

// attachFiles puts the user's own files into a request, also where they are optional. It leaves alone a part that one of the changes is aimed at.
func (d *Draft) attachFiles(in *wire.Input, changes []generate.Change) {
	if in.Media == nil || d.finder.Config == nil || len(d.finder.Config.Uploads) == 0 {
		return
	}
	syntax := wire.SyntaxOf(in.Media)
	if upload, given := d.finder.Config.Upload(d.Op.Config, wholeBody); given && syntax == wire.Raw {
		in.Body = string(upload.Content)
	}
	object, isObject := in.Body.(map[string]any)
	for _, p := range in.Media.Schema.For(in.Body, schema.Request).Flat().Properties {
		upload, given := d.finder.Config.Upload(d.Op.Config, p.Name)
		changed := slices.ContainsFunc(changes, func(c generate.Change) bool {
			return c.Slot.Param == nil && len(c.Slot.Path) > 0 && c.Slot.Path[0] == p.Name
		})
		if !given || !isObject || changed {
			continue
		}
		_, forThisOperation := d.Op.Config.Files[p.Name]
		var value any
		switch encoded := p.Schema.Flat().Format == "byte" || p.Schema.Item(0).Flat().Format == "byte"; {
		case syntax == wire.Multipart && !encoded && (forThisOperation || wire.IsFilePart(in.Media, p.Name, p.Schema)):
			value = string(upload.Content)
			in.NameFile(p.Name, upload.Name)
		case encoded || forThisOperation:
			value = base64.StdEncoding.EncodeToString(upload.Content)
		default:
			continue
		}
		if object[p.Name] = value; p.Schema.Kind() == schema.Array {
			object[p.Name] = []any{value}
		}
	}
}
