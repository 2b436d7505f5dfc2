package generate

import (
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
	jsonText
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
	"color": colourText, "semver": versionText, "json": jsonText,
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
	"cron": cronText, "json": jsonText,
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
