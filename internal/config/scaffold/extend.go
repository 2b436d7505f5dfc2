package scaffold

import (
	"errors"
	"fmt"
	"slices"
	"strings"

	"go.yaml.in/yaml/v3"

	"github.com/apiconform/apiconform/internal/config"
	"github.com/apiconform/apiconform/internal/model"
)

// Extend adds what a run learned, and stubs for what it did not reach, to the text of a config. No line of that changes.
// What was learned for an operation that has an entry there is written switched off.
func Extend(text string, facts Facts) ([]byte, error) {
	lines := strings.SplitAfter(strings.TrimSuffix(text, "\n")+"\n", "\n")
	at, indent, keys, err := operationsIn(text)
	if err != nil {
		return nil, err
	}
	named := config.Named(keys, facts.Graph.Document)
	configured := func(op *model.Operation) bool { return slices.Contains(named, op.Operation) }
	added := &file{}
	if at == 0 {
		at = len(lines)
		added.openOperations()
	}
	for _, entry := range entriesAfterRun(facts, configured) {
		// A second `init --from` repeats nothing.
		if entry = strings.ReplaceAll("\n"+entry, "\n  ", "\n"+indent)[1:]; !strings.Contains(text, entry) {
			added.WriteString(entry)
		}
	}
	return []byte(strings.Join(slices.Insert(lines, at, added.String()), "")), nil
}

// operationsIn returns the line of the key `operations`, or 0, and the indentation and the keys of its entries.
func operationsIn(text string) (line int, indent string, keys []string, err error) {
	var document yaml.Node
	if err := yaml.Unmarshal([]byte(text), &document); err != nil || len(document.Content) == 0 {
		return 0, "  ", nil, err
	}
	top := document.Content[0]
	if top.Kind != yaml.MappingNode || top.Style == yaml.FlowStyle || top.Column != 1 {
		return 0, "", nil, errors.New("its keys do not each begin a line")
	}
	for i := 0; i < len(top.Content); i += 2 {
		switch key, value := top.Content[i], top.Content[i+1]; {
		case key.Value != "operations":
		case value.Tag == "!!null" && value.Value == "":
			return key.Line, "  ", nil, nil
		case value.Kind != yaml.MappingNode || value.Style == yaml.FlowStyle:
			return 0, "", nil, fmt.Errorf("`operations` on line %d does not have its entries on lines of their own", key.Line)
		default:
			for entry := range slices.Chunk(value.Content, 2) {
				keys = append(keys, entry[0].Value)
			}
			return key.Line, strings.Repeat(" ", value.Content[0].Column-1), keys, nil
		}
	}
	return 0, "  ", nil, nil
}
