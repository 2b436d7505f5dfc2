package generate

import (
	"cmp"
	"regexp"
	"strings"

	"github.com/apiconform/apiconform/internal/spec/schema"
)

// sense is what a string stands for.
type sense int

const (
	freeText sense = iota
	// unfamiliar is a format that has no generator, so that an example is the best guide.
	unfamiliar
	uuidText
	emailText
	urlText
	hostText
	ipv4Text
	ipv6Text
	networkText
	macText
	phoneText
	passwordText
	dateText
	dateTimeText
	timeText
	durationText
	integerText
	decimalText
	base64Text
	fileText
	pointerText
	relativePointerText
	countryText
	currencyText
	languageText
	localeText
	zoneText
	colourText
	postcodeText
	versionText
	mediaTypeText
	cronText
	// quartzText is a cron line that begins with the second.
	quartzText
	jsonText
	// The senses from privateKeyText to publicKeyText are keys.
	privateKeyText
	pgpKeyText
	sshKeyText
	certificateRequestText
	certificateText
	publicKeyText
)

var formatSenses = map[string]sense{
	"uuid": uuidText, "guid": uuidText, "uuid4": uuidText,
	"email": emailText, "idn-email": emailText,
	"uri": urlText, "url": urlText, "iri": urlText, "uri-reference": urlText, "iri-reference": urlText, "uri-template": urlText,
	"hostname": hostText, "idn-hostname": hostText,
	"ipv4": ipv4Text, "ip": ipv4Text, "ipvanyaddress": ipv4Text, "ipv6": ipv6Text, "cidr": networkText, "mac": macText,
	"phone": phoneText, "tel": phoneText, "password": passwordText,
	"date": dateText, "date-time": dateTimeText, "datetime": dateTimeText, "google-datetime": dateTimeText,
	"time": timeText, "duration": durationText,
	"int32": integerText, "int64": integerText, "uint32": integerText, "uint64": integerText, "integer": integerText,
	"decimal": decimalText, "double": decimalText, "float": decimalText, "number": decimalText,
	"byte": base64Text, "base64": base64Text, "binary": fileText,
	"json-pointer": pointerText, "relative-json-pointer": relativePointerText,
	"color": colourText, "semver": versionText, "json": jsonText, "cron": cronText, "crontab": cronText,
	"timezone": zoneText, "time-zone": zoneText, "zone-id": zoneText,
	"string": freeText, "text": freeText, "html": freeText, "markdown": freeText, "slug": freeText,
}

// wordSenses go by the word that ends a name.
var wordSenses = map[string]sense{
	"uuid": uuidText, "guid": uuidText,
	"email": emailText, "mail": emailText,
	"url": urlText, "uri": urlText, "href": urlText, "link": urlText, "website": urlText, "homepage": urlText,
	"endpoint": urlText, "webhook": urlText, "callback": urlText,
	"host": hostText, "hostname": hostText, "domain": hostText, "fqdn": hostText,
	"ip": ipv4Text, "ipv4": ipv4Text, "ipv6": ipv6Text, "cidr": networkText, "mac": macText,
	"phone": phoneText, "telephone": phoneText, "mobile": phoneText, "tel": phoneText, "fax": phoneText, "msisdn": phoneText,
	"password": passwordText, "passwd": passwordText, "pwd": passwordText, "passphrase": passwordText,
	"date": dateText, "birthday": dateText, "birthdate": dateText, "dob": dateText, "birth": dateText,
	"at": dateTimeText, "time": dateTimeText, "datetime": dateTimeText, "timestamp": dateTimeText,
	"since": dateTimeText, "until": dateTimeText,
	"price": decimalText, "amount": decimalText, "latitude": decimalText, "longitude": decimalText,
	"limit": integerText, "page": integerText, "offset": integerText, "count": integerText, "year": integerText, "port": integerText,
	"country": countryText, "currency": currencyText, "language": languageText, "lang": languageText, "locale": localeText,
	"timezone": zoneText, "tz": zoneText, "color": colourText, "colour": colourText,
	"zip": postcodeText, "zipcode": postcodeText, "postal": postcodeText, "postcode": postcodeText,
	"version": versionText, "mimetype": mediaTypeText, "contenttype": mediaTypeText, "mediatype": mediaTypeText,
	"cron": cronText, "crontab": cronText, "json": jsonText,
}

// sense goes by the format and the name, and where those say too little, by the description and the operation.
func (p place) sense(flat *schema.Schema) sense {
	s := senseOf(nameOf(p.Name), flat)
	switch {
	case p.isFile:
		return fileText
	case s == cronText:
		return cronSense(p, flat)
	case s != freeText && s != unfamiliar && s != passwordText || flat.Kind() != schema.String:
		return s
	}
	return cmp.Or(keySense(p, flat), describedSense(p, flat), s)
}

var (
	tellsOfSchedule = regexp.MustCompile(`(?i)cron|schedul|timer|timed|定时`)
	tellsOfSeconds  = regexp.MustCompile(`(?i)quartz|\bseconds?\b|cronexpression|秒`)
	tellsOfCron     = regexp.MustCompile(`(?i)cron ?(tab|expr|string|line|syntax|format|spec|pattern|schedule|\S{0,2}表达式)|^cron\b`)
	tellsOfZone     = regexp.MustCompile(`(?i)\b(iana|olson) (time|tz)|\btz database`)
)

func describedSense(p place, flat *schema.Schema) sense {
	switch n := nameOf(p.Name); {
	case n.isLabel() || n.isProse() || n.isHandle():
	case n.endsIn("spec", "schedule", "expression", "expr") && tellsOfSchedule.MatchString(p.Name+" "+p.topic), tellsOfCron.MatchString(flat.Description):
		return cronSense(p, flat)
	case tellsOfZone.MatchString(flat.Description):
		return zoneText
	}
	return freeText
}

func cronSense(p place, flat *schema.Schema) sense {
	if tellsOfSeconds.MatchString(p.Name + " " + flat.Description) {
		return quartzText
	}
	return cronText
}

func senseOf(n name, flat *schema.Schema) sense {
	byFormat, familiar := formatSenses[strings.ToLower(flat.Format)]
	if byFormat != freeText {
		return byFormat
	}
	if byName := senseOfName(n); byName != freeText || familiar || flat.Format == "" {
		return byName
	}
	return unfamiliar
}

func senseOfName(n name) sense {
	if len(n) == 0 {
		return freeText
	}
	if n.has("password") && n.has("confirm", "confirmation", "repeat", "again") {
		return passwordText
	}
	last := n.last()
	spellings := []string{last, strings.TrimSuffix(last, "s"), strings.TrimRight(last, "0123456789")}
	if len(n) > 1 {
		// "timeZone" is one word, and in "countryCode" the word before the last tells.
		spellings = append([]string{n[len(n)-2] + last}, spellings...)
		if n.endsIn("code", "address", "addresses", "number", "hex", "expression", "block") {
			spellings = append(spellings, n[len(n)-2])
		}
		if n[len(n)-2] == "domain" && last == "name" {
			return hostText
		}
	}
	for _, word := range spellings {
		if s, ok := wordSenses[word]; ok {
			return s
		}
	}
	return freeText
}

// addresses reports whether a service might send something to such a value.
func (s sense) addresses() bool {
	return s == emailText || s == urlText || s == hostText || s == ipv4Text || s == ipv6Text || s == networkText || s == phoneText
}
