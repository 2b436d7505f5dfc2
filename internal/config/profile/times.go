package profile

import (
	"regexp"
	"strconv"
	"strings"
	"time"

	"github.com/apiconform/apiconform/internal/source"
)

// Times says how a service takes points in time. The zero value is RFC 3339 in UTC.
type Times struct {
	// Layout is one of the package time. It is "" for RFC 3339, and where Unit is set.
	Layout string
	// Unit is that of Unix time, or 0.
	Unit time.Duration
	// Zone may be nil.
	Zone *time.Location

	format, zone *source.Node
}

// OwnFormat reports that times are written otherwise than in RFC 3339.
func (t Times) OwnFormat() bool { return t.Layout != "" || t.Unit != 0 }

var (
	namedTimes = map[string]Times{
		"rfc3339": {}, "local": {Layout: time.DateTime}, "seconds": {Unit: time.Second}, "milliseconds": {Unit: time.Millisecond},
	}
	timePattern = regexp.MustCompile(`^(yyyy|MM|dd|HH|mm|ss|\.SSS|XXX|'?[TZ]'?|[-/:. 年月日时分秒])+$`)
	timeLetters = strings.NewReplacer(
		"yyyy", "2006", "MM", "01", "dd", "02", "HH", "15", "mm", "04", "ss", "05", ".SSS", ".000", "XXX", "Z07:00", "'Z'", "Z", "Z", "-0700", "'", "")
	zoneOffset = regexp.MustCompile(`^(?:UTC|GMT)?([-+])(0?\d|1[0-4])(?::?([0-5]\d))?$`)
)

func (r reader) readTimes(n *source.Node) {
	t := &r.profile.Times
	for e := range r.Members(n, "times") {
		switch e.Key {
		case "format":
			t.format = e
			t.Layout, t.Unit = r.timeFormat(e)
		case "zone":
			t.zone, t.Zone = e, r.timeZone(e)
		default:
			r.Unknown(e, "key", []string{"format", "zone"})
		}
	}
}

func (r reader) timeFormat(n *source.Node) (layout string, unit time.Duration) {
	text := strings.TrimSpace(n.String())
	if named, ok := namedTimes[strings.ToLower(text)]; ok || n.Absent() {
		return named.Layout, named.Unit
	}
	if !timePattern.MatchString(text) || !strings.Contains(text, "yyyy") {
		r.Want(n, "format", "rfc3339, local, seconds, milliseconds or a pattern such as yyyy/MM/dd HH:mm:ss")
	}
	return timeLetters.Replace(text), 0
}

func (r reader) timeZone(n *source.Node) *time.Location {
	if n.Absent() {
		return nil
	}
	text := strings.TrimSpace(n.String())
	if offset := zoneOffset.FindStringSubmatch(strings.ToUpper(text)); offset != nil {
		hours, _ := strconv.Atoi(offset[1] + offset[2])
		minutes, _ := strconv.Atoi(offset[1] + "0" + offset[3])
		return time.FixedZone(text, (hours*60+minutes)*60)
	}
	zone, err := time.LoadLocation(text)
	if err != nil || text == "" {
		r.Want(n, "zone", "an offset such as +08:00, or a zone that this machine knows, such as Asia/Shanghai")
	}
	return zone
}
