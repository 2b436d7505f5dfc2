package profile

import "github.com/apiconform/apiconform/internal/source"

// Envelope says where a service puts things in its bodies. Each path is a
// gjson path from the top of the body, and may be empty.
type Envelope struct {
	// Data leads to the payload, Items to the rows of a list and Total to their number.
	Data, Items, Total string
	// Code leads to a business code, and Success is the JSON value that it has when all went well.
	Code    string
	Success any

	writtenSuccess *source.Node
}

func (r reader) readEnvelope(n *source.Node) {
	envelope := &r.profile.Envelope
	paths := map[string]*string{"data": &envelope.Data, "items": &envelope.Items, "total": &envelope.Total, "code": &envelope.Code}
	for e := range r.Members(n, "envelope") {
		switch path, isPath := paths[e.Key]; {
		case isPath:
			*path, _ = r.GJSONPath(e, e.Key)
		case e.Key == "success":
			envelope.Success, envelope.writtenSuccess = e.Literal(), e
		default:
			r.Unknown(e, "key", []string{"data", "items", "total", "code", "success"})
		}
	}
	code, success := n.Get("code"), n.Get("success")
	switch {
	case envelope.Code == "" && !success.Absent():
		r.Errorf(success.Line, "success needs code, the gjson path to the business code")
	case envelope.Code == "":
		envelope.Success, envelope.writtenSuccess = nil, nil
	case envelope.Success == nil && (code != nil || success != nil):
		r.Errorf(n.Line, "code needs success, the value that it has when all went well, as in success: 0")
	}
}
