package profile

import (
	"encoding/json"
	"maps"
	"slices"
)

// object is a JSON object within the format's JSON Schema.
type object = map[string]any

// JSONSchema describes profile files to editors.
func JSONSchema(c Catalogue) []byte {
	root := closed(object{
		"version":     object{"description": "The version of this format.", "const": formatVersion},
		"description": described("What the guideline asks for, in a line.", nullable("string")),
		"extends":     described("A built-in profile, or a path relative to this file. The default is http.", nullable("string")),
		"envelope":    described("Where the service puts things in its bodies.", envelopeSchema()),
		"times": described("How the service takes points in time.", closed(object{
			"format": described("rfc3339, local, seconds, milliseconds, or a pattern such as yyyy/MM/dd HH:mm:ss.", nullable("string")),
			"zone":   described("An offset such as +08:00, or a name such as Asia/Shanghai.", scalar()),
		})),
		"checks": described("Levels and parameters, by check or by family.", checksSchema(c)),
		"rules":  described("Rules of your own, reported as custom/<id>.", oneOrMany(ref("rule"))),
	})
	root["$schema"] = "http://json-schema.org/draft-07/schema#"
	root["title"] = "apiconform profile"
	root["definitions"] = object{
		"level":  object{"enum": []any{Off, Warn, Fail, false}},
		"source": described("The citation shown with findings.", scalar()),
		"statuses": oneOrMany(object{"anyOf": []any{
			object{"type": "integer", "minimum": 100, "maximum": 599},
			object{"type": "string", "pattern": statusSyntax.String()},
		}}),
		"rule": ruleSchema(),
	}
	text, _ := json.MarshalIndent(root, "", "  ") // It holds JSON values only.
	return append(text, '\n')
}

func envelopeSchema() object {
	properties := object{
		"data":    described("The gjson path to the payload.", nullable("string")),
		"items":   described("The gjson path to the rows of a list.", nullable("string")),
		"total":   described("The gjson path to the number of rows on all pages.", nullable("string")),
		"code":    described("The gjson path to a business code.", nullable("string")),
		"message": described("The gjson path to the message beside the code.", nullable("string")),
		"success": described("The business codes when all went well: a code, a range such as 200..299, or a list of them.", object{}),
	}
	for _, key := range failureKeys {
		properties[key] = described("The business codes of the outcome "+key+": a code, a range such as 1000..1999, or a list of them.", object{})
	}
	return closed(properties)
}

func checksSchema(c Catalogue) object {
	properties := object{}
	for family, ids := range byFamily(slices.Sorted(maps.Keys(c))) {
		var shared []Param
		for _, id := range ids {
			properties[id] = settingSchema(c[id])
			shared = append(shared, c[id]...)
		}
		properties[family] = described("Applies to the checks of this family; a level other than off, to those that are on.", settingSchema(shared))
	}
	checks := closed(properties)
	checks["patternProperties"] = object{"^" + customFamily + "(/.+)?$": settingSchema(nil)}
	return checks
}

func settingSchema(params []Param) object {
	properties := object{"level": ref("level"), "source": ref("source")}
	for _, param := range params {
		value := paramSchema(param)
		// Checks of one family may give a name different meanings.
		if other, taken := properties[param.Name]; taken {
			properties[param.Name] = object{"anyOf": []any{other, value}}
			continue
		}
		properties[param.Name] = described(param.Doc, object{"anyOf": []any{value, object{"type": "null"}}})
		if param.Kind == Texts {
			properties[param.Name+"+"] = described("Adds to the inherited "+param.Name+".", oneOrMany(scalar()))
		}
	}
	settings := closed(properties)
	settings["type"] = "object"
	return object{"anyOf": []any{ref("level"), settings}}
}

func paramSchema(param Param) object {
	text := scalar()
	if len(param.Choices) > 0 {
		text = object{"enum": param.Choices}
	}
	switch param.Kind {
	case Bool:
		return object{"type": "boolean"}
	case Int:
		return object{"type": "integer"}
	case Texts:
		return oneOrMany(text)
	case Statuses:
		return ref("statuses")
	case Duration:
		return object{"type": []string{"string", "integer"}, "minimum": 0, "maximum": 0, "pattern": `^(0|([0-9.]+(ns|us|µs|ms|s|m|h))+)$`}
	case Schema:
		return object{"type": []string{"object", "boolean"}}
	case Grade:
		return ref("level")
	}
	return text
}

func ruleSchema() object {
	rule := closed(object{
		"id":       described("Findings are reported as custom/<id>. It replaces an inherited rule of this id.", scalar()),
		"doc":      described("Why the rule exists.", scalar()),
		"source":   ref("source"),
		"level":    ref("level"),
		"on":       ref("statuses"),
		"about":    described("What the rule judges; the response by default.", object{"enum": subjectKinds()}),
		"code":     described("Only responses with these business codes: a code, a range such as 1000..1999, or a list of them.", object{}),
		"outcome":  described("Only responses that mean one of these.", oneOrMany(object{"enum": outcomeNames()})),
		"query":    described("The subject: a query parameter, in a rule about the request.", scalar()),
		"required": described("The spec must mark the input as required.", object{"type": "boolean"}),
		"method":   described("Only operations with these methods.", oneOrMany(object{"type": "string"})),
		"paths":    described("Only operations whose path template fits one of these globs.", oneOrMany(object{"type": "string"})),
		"tag":      described("Only operations with one of these tags.", oneOrMany(scalar())),
		"path":     described("The subject: a gjson path into the body, or into the outline of the operation.", scalar()),
		"header":   described("The subject: a header.", scalar()),
		"type":     described("The subject's JSON type.", object{"anyOf": []any{object{"enum": jsonTypes()}, object{"type": "null"}}}),
		"equals":   described("The subject's value.", object{}),
		"matches":  described("A regular expression (RE2) that the subject fits.", scalar()),
		"absent":   described("The subject must not be there.", object{"type": "boolean"}),
		"optional": described("The subject may be missing.", object{"type": "boolean"}),
		"schema":   described("A JSON Schema for the subject, or else for the whole body.", paramSchema(Param{Kind: Schema})),
	})
	rule["required"] = []string{"id"}
	return rule
}

func closed(properties object) object {
	s := nullable("object")
	s["properties"], s["additionalProperties"] = properties, false
	return s
}

func described(description string, s object) object {
	s["description"] = description
	return s
}

func nullable(name string) object { return object{"type": []string{name, "null"}} }

func scalar() object { return object{"type": []string{"string", "number", "boolean", "null"}} }

func ref(name string) object { return object{"$ref": "#/definitions/" + name} }

func oneOrMany(item object) object {
	return object{"anyOf": []any{item, object{"type": "array", "items": item}}}
}
