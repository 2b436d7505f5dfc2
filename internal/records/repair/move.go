package repair

import (
	"encoding/json"
	"math/big"
	"strconv"
	"time"

	"github.com/apiconform/apiconform/internal/spec/schema"
)

// moment is a time with the layout that it was written in.
type moment struct {
	time.Time
	layout string
}

var timeLayouts = []string{"2006-01-02T15:04:05.000Z07:00", time.RFC3339, "2006-01-02T15:04:05", time.DateTime, time.DateOnly, "15:04:05Z07:00", time.TimeOnly, "15:04"}

func parseTime(value any) (moment, bool) {
	text, _ := value.(string)
	for _, layout := range timeLayouts {
		if at, err := time.Parse(layout, text); err == nil {
			return moment{at, layout}, true
		}
	}
	return moment{}, false
}

func (m moment) isClock() bool { return m.Year() == 0 }

// Following returns the value one step after another: a day, an hour on a clock, or 1. It is written like current.
func Following(other, current any) (any, bool) {
	if at, ok := parseTime(other); ok {
		like, isTime := parseTime(current)
		if at.isClock() {
			return at.Add(time.Hour).Format(like.layout), isTime
		}
		return at.AddDate(0, 0, 1).Format(like.layout), isTime
	}
	return plus(other, 1)
}

func plus(value any, n int64) (any, bool) {
	number, _ := value.(json.Number)
	if whole, ok := new(big.Int).SetString(string(number), 10); ok {
		return json.Number(whole.Add(whole, big.NewInt(n)).String()), true
	}
	fraction, err := number.Float64()
	return json.Number(strconv.FormatFloat(fraction+float64(n), 'f', -1, 64)), err == nil
}

// MovedTime returns a date that lies some days further from today, so that what was past stays past. A clock moves by minutes.
func MovedTime(value any, steps int) (any, bool) {
	at, ok := parseTime(value)
	switch {
	case !ok:
		return nil, false
	case at.isClock():
		const minutesLeft = 10 * 60
		return at.Add(time.Duration(steps%minutesLeft) * time.Minute).Format(at.layout), true
	case at.Before(time.Now()):
		steps = -steps
	}
	return at.AddDate(0, 0, steps).Format(at.layout), true
}

// MovedNumber returns a greater number that the schema allows, by as many steps as there is room for.
func MovedNumber(value any, steps int, s *schema.Schema) (any, bool) {
	for room := 1000; room > 1; room /= 3 {
		if moved, ok := plus(value, int64(1+steps%room)); ok && len(s.Validate(moved, schema.Request)) == 0 {
			return moved, true
		}
	}
	return nil, false
}
