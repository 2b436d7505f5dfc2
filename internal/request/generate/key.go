package generate

import (
	"regexp"
	"strings"

	"github.com/apiconform/apiconform/internal/request/sample"
	"github.com/apiconform/apiconform/internal/spec/schema"
)

// keyKinds recognise keys in lower-case words, the most telling first.
var keyKinds = []struct {
	sense
	*regexp.Regexp
}{
	{privateKeyText, regexp.MustCompile(`\bprivate ?key|私钥`)},
	{pgpKeyText, regexp.MustCompile(`\b(open ?)?(pgp|gpg)\b`)},
	{sshKeyText, regexp.MustCompile(`\b(open ?)?ssh\b|\b(deploy|authorized) keys?\b`)},
	{certificateRequestText, regexp.MustCompile(`\bcsr\b|\bcertificate (signing )?request`)},
	{certificateText, regexp.MustCompile(`\b(cert|certificate|crt|x ?509)s?\b|证书`)},
	{publicKeyText, regexp.MustCompile(`\bpub(lic)? ?key|公钥`)},
}

var (
	// holdsKey fits the names and formats of inputs that may hold a key itself, and not its id or its name.
	holdsKey = regexp.MustCompile(`(\b((pub|public|private|ssh|gpg)?key|cert|certificate|crt|csr|pem|x ?509)s?|[公私]钥|证书)( (data|content|chain|body|text|pem))?$`)
	// namesOtherKey fits those among them that hold a short string of the service's or the user's choice.
	namesOtherKey = regexp.MustCompile(`\b(api|access|secret|idempotency|license|client|app|project|issue|object|sort|partition|cache) ?keys?\b`)
	// tellsOfEncoding shows that a certificate is no diploma, and a public key no short token.
	tellsOfEncoding = regexp.MustCompile(`\b(pem|x ?509|tls|ssl|ca|rsa|begin|cert|crt|saml|signing|jwt)\b`)
)

func spelled(texts ...string) string { return strings.Join(nameOf(strings.Join(texts, " ")), " ") }

func keyKind(text string) sense {
	for _, kind := range keyKinds {
		if kind.MatchString(text) {
			return kind.sense
		}
	}
	return freeText
}

func (s sense) isKey() bool { return s >= privateKeyText && s <= publicKeyText }

// keySense recognises an input of a body that takes a cryptographic key. What an example or a pattern
// shows counts first, then the input's own name and description, and last what the operation is about.
func keySense(p place, flat *schema.Schema) sense {
	if p.Param != nil || flat.Kind() != schema.String {
		return freeText
	}
	shown := keyShown(p, flat)
	if kind := keyKind(shown); kind != freeText {
		return kind
	}
	if !endsLikeKey(p.Name) && !endsLikeKey(flat.Format) {
		return freeText
	}
	named := spelled(p.Name)
	if namesOtherKey.MatchString(named) || !holdsKey.MatchString(named) && !holdsKey.MatchString(spelled(flat.Format)) || len(p.examples(flat)) > 0 && flat.Format == "" && keyKind(named) == freeText {
		return freeText
	}
	own, described, around := keyKind(spelled(flat.Format, p.Name)), keyKind(spelled(flat.Description)), keyKind(spelled(p.topic))
	encoded := tellsOfEncoding.MatchString(spelled(flat.Format, p.Name, flat.Description, p.topic))
	switch vague := own == freeText || own == publicKeyText; {
	case own == certificateText && !encoded && around != certificateText:
		return freeText
	case vague && (described == sshKeyText || described == pgpKeyText):
		return described
	case vague && (around == sshKeyText || around == pgpKeyText):
		return around
	case own != freeText:
		return own
	case described != freeText:
		return described
	case around == certificateText:
		return privateKeyText
	case around == publicKeyText && !encoded:
		return sshKeyText
	}
	return around
}

// endsLikeKey is a quick test that spares most names the patterns.
func endsLikeKey(name string) bool {
	name = strings.ToLower(name)
	for _, part := range []string{"key", "cert", "crt", "csr", "pem", "509", "钥", "证书"} {
		if strings.Contains(name, part) {
			return true
		}
	}
	return false
}

var keyStart = regexp.MustCompile(`^(-----BEGIN [A-Z ]+|ssh-(rsa|ed25519))`)

// keyShown returns, as words, how an example or the pattern begins, if that is as a key does.
func keyShown(p place, flat *schema.Schema) string {
	texts := p.examples(flat)
	if flat.Pattern != nil {
		texts = append(texts, strings.TrimLeft(flat.Pattern.String(), "^("))
	}
	for _, v := range texts {
		if text, _ := v.(string); strings.HasPrefix(text, "-") || strings.HasPrefix(text, "ssh-") {
			return spelled(keyStart.FindString(text))
		}
	}
	return ""
}

// key makes the key of a sense. Those in PEM form in one object belong together, as a certificate and its private key must.
func (b *builder) key(p place, s sense) []string {
	where, about := p.where, spelled(p.Name, p.Schema.Flat().Description)+" "+keyShown(p, p.Schema.Flat())
	if p.parent != nil && s != sshKeyText && s != pgpKeyText {
		where = p.parent.where
	}
	mark := b.mark(b.random(where+" key", p.variant))
	id := sample.Identity{
		Mark: mark, Host: "h" + mark + "." + reservedHost, Email: mark + "@" + reservedMail, Since: b.today.AddDate(0, 0, -1),
		RSA: s == publicKeyText && strings.Contains(about, "rsa"),
	}
	var text string
	var err error
	switch s {
	case sshKeyText:
		text = id.SSHKey()
	case pgpKeyText:
		text = id.PGPKey()
	case privateKeyText:
		text, err = id.PrivateKey()
	case certificateRequestText:
		text, err = id.CertificateRequest()
	case certificateText:
		text, err = id.Certificate()
	default:
		text, err = id.PublicKey()
	}
	if err != nil {
		return nil
	}
	return []string{text}
}
