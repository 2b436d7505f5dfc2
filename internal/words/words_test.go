package words

import (
	"strings"
	"testing"
)

func TestSplitAndNoun(t *testing.T) {
	for name, want := range map[string]string{
		"bookId": "book id = bookid", "HTTPServers": "http servers = httpserver", "user-mails": "user mails = usermail",
		"silenceIDs": "silence ids = silenceid", "_search": "search = search", "people": "people = person",
		"status": "status = status", "用户": "用户 = 用户", "": " = ",
	} {
		if got := strings.Join(Split(name), " ") + " = " + Noun(name); got != want {
			t.Errorf("%q gives %q, want %q", name, got, want)
		}
	}
}

func TestSetFindsWholeWordsOnly(t *testing.T) {
	set := NewSet("logout")
	for name, want := range map[string]bool{"userLogout": true, "log-out": true, "catalogOut": false, "logouts": false} {
		if set.In(name) != want {
			t.Errorf("In(%q) is %v", name, !want)
		}
	}
}

func TestFoldsToAgreesWithFold(t *testing.T) {
	names := []string{"", "-", "id", "ID", "book_id", "bookId", "book", "bookIds", "Ünit-2", "ünit2", "\xff", strings.Repeat("Long", 20)}
	for _, a := range names {
		for _, b := range names {
			if want := Fold(a) == Fold(b); FoldsTo(a, Fold(b)) != want {
				t.Errorf("FoldsTo(%q, %q) is %v", a, Fold(b), !want)
			}
		}
	}
}

func TestCount(t *testing.T) {
	if got := Count(1, "property") + ", " + Count(2, "property") + ", " + Count(0, "key"); got != "1 property, 2 properties, 0 keys" {
		t.Error(got)
	}
}

func TestBothNumbersGiveOneNoun(t *testing.T) {
	for singular, plural := range map[string]string{
		"drive": "drives", "cache": "caches", "coach": "coaches", "hierarchy": "hierarchies", "sku": "skus", "uri": "uris",
		"area": "areas", "schema": "schemas", "status": "statuses", "alias": "aliases", "repo": "repos", "corpus": "corpora",
	} {
		if Noun(singular) != singular || Noun(plural) != singular || PluralOf(singular) != plural {
			t.Errorf("%s and %s give %s and %s, and the plural %s", singular, plural, Noun(singular), Noun(plural), PluralOf(singular))
		}
	}
	for _, word := range []string{"beta", "meta", "sms", "timeseries", "us", "s"} {
		if Plural(word) {
			t.Errorf("%s is taken for a plural", word)
		}
	}
}
