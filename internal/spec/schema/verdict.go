package schema

// Violation is one way in which a value departs from a schema.
type Violation struct {
	// Path leads to the value: "$", "$.items[3].name".
	Path string
	// Keyword is the rule that was broken: "type", "required", "format", ...
	Keyword string
	// Message reads on from the path: "is a string, not an integer".
	Message string
}

// Gap is a part of a value that was not judged.
type Gap struct {
	// Path leads to that part, as in a Violation.
	Path string
	// Reason is a clause: "the pattern ^(a+)+$ could not be decided".
	Reason string
	// Defect is set where the schema could not be read. Otherwise the validator gave up.
	Defect bool
}

// Verdict is how a value stands to a schema. It is valid only with neither violations nor a gap.
type Verdict struct {
	// Violations are certain, and in a stable order.
	Violations []Violation
	// Gap is a place where the validator gave up, else a defect that it met, else nil.
	Gap *Gap
}

// Judge holds v to s.
func (s *Schema) Judge(v any, d Direction) Verdict { return mode{direction: d}.judge(s, v) }

// Validate lists every way in which v certainly departs from s. To say that v is valid, use Judge.
func (s *Schema) Validate(v any, d Direction) []Violation { return s.Judge(v, d).Violations }

// Undisputed is Validate without the violations that validators disagree on:
// a value may fit any branch of a union, or several, whatever its discriminator says.
func (s *Schema) Undisputed(v any, d Direction) []Violation {
	return mode{direction: d, generous: true}.judge(s, v).Violations
}
