package lexicon_test

import (
	"slices"
	"strings"
	"testing"

	"github.com/apiconform/apiconform/internal/model/lexicon"
)

func TestFitsCase(t *testing.T) {
	all := strings.Join(lexicon.Cases, " ")
	for name, styles := range map[string]string{
		"book": "camel snake kebab lower", "_links": "camel snake kebab lower", "oauth2": "camel snake kebab lower",
		"bookId": "camel", "imageURL": "camel", "page[maxSize]": "camel", "book_id": "snake lower", "owner.first_name": "snake lower",
		"book-id": "kebab lower", "BookId": "pascal", "BOOK_ID": "upper-snake", "Book_id": "", "book id": "lower",
		"图书": all, "404": all, "": all, "$": all,
	} {
		for _, style := range lexicon.Cases {
			if got, want := lexicon.FitsCase(name, style), slices.Contains(strings.Fields(styles), style); got != want {
				t.Errorf("FitsCase(%q, %s) = %v", name, style, got)
			}
		}
	}
}

func found(find func(string) (string, bool)) func(string) bool {
	return func(name string) bool {
		_, ok := find(name)
		return ok
	}
}

func TestGuesses(t *testing.T) {
	for name, tc := range map[string]struct {
		guess   func(string) bool
		yes, no string
	}{
		"Abbreviated": {found(lexicon.Abbreviated), "orderQty usr_name msg", "id url description maxSize number"},
		"Singular": {
			found(lexicon.Singular), "book category user_mail person address job",
			"books news status people oauth2 series data staff health me v1 _search 图书 equipment by-name pending sms dns children media",
		},
		"Plural":    {lexicon.Plural, "books people user-mails", "status address analysis book"},
		"Verb":      {lexicon.Verb, "cancel sendMail batch-approve", "export start-time add-ons cancellation status"},
		"Reading":   {lexicon.Reading, "search getUser", "searches cancel"},
		"MayBeVerb": {lexicon.MayBeVerb, "cancel export search", "status book-cover"},
		"Noun":      {lexicon.Noun, "status publication payment-state", "archive increment recompute-status frob"},
		"CRUD":      {lexicon.CRUD, "get-users createUser user_delete update batch-delete", "updates add-ons software-update soft-delete update-time posts list"},
		"Vague":     {lexicon.Vague, "objects Values types", "data object-stores books"},
		"Pinyin": {
			found(lexicon.Pinyin), "yonghu tushu-fenlei zhanghao xiaoxi quanxian jiaose",
			"change manage machine china language queue taxi auxiliary manual like time line media banana pie quota duo xiaomi 用户",
		},
	} {
		for want, names := range map[bool]string{true: tc.yes, false: tc.no} {
			for word := range strings.FieldsSeq(names) {
				if tc.guess(word) != want {
					t.Errorf("%s(%q) = %v", name, word, !want)
				}
			}
		}
	}
}
