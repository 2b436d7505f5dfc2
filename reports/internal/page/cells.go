package page

import (
	"fmt"
	"html"
	"html/template"
	"strings"
)

// cells renders a row of the grid. A large report has tens of thousands of
// cells, too many to pay the template's cost for each.
func cells(row []Cell) template.HTML {
	var b strings.Builder
	for _, c := range row {
		outcome := html.EscapeString(c.Outcome)
		switch {
		case c.Outcome == "":
			b.WriteString("<td></td>")
		case c.Findings > 0:
			fmt.Fprintf(&b, `<td class="%s"><button type="button" tabindex="-1">%d %[1]s</button></td>`, outcome, c.Findings)
		case c.Note != "":
			fmt.Fprintf(&b, `<td class="%s" title="%s">%[1]s</td>`, outcome, html.EscapeString(c.Note))
		default:
			fmt.Fprintf(&b, `<td class="%s">%[1]s</td>`, outcome)
		}
	}
	return template.HTML(b.String())
}
