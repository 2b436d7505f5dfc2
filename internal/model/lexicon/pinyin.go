package lexicon

import (
	"regexp"

	"github.com/apiconform/apiconform/internal/words"
)

const (
	// syllable follows the table of pinyin loosely: by groups of initials, not cell by cell.
	syllable = `(?:[jqx](?:i(?:a|an|ang|ao|e|n|ng|ong|u)?|u(?:an|e|n)?)` +
		`|(?:[zcs]h?|r)(?:a[ino]?|ang|e[in]?|eng|i|ong|ou|u(?:a[in]?|ang|i|n|o)?)` +
		`|[gkh](?:a[ino]?|ang|e[in]?|eng|ong|ou|u(?:a[in]?|ang|i|n|o)?)` +
		`|[dtnl](?:a[ino]?|ang|e[in]?|eng|i(?:an|ang|ao|e|n|ng|u)?|ong|ou|u(?:an|i|n|o)?|v)` +
		`|[bpmf](?:a[ino]?|ang|ei|en|eng|i(?:an|ao|e|n|ng)?|ou?|u)` +
		`|y(?:a[no]?|ang|e|i|ing?|ong|ou|u(?:an|e|n)?)|w(?:a[in]?|ang|e[in]|eng|o|u))`
)

var (
	syllables = regexp.MustCompile(`^` + syllable + `{2,}$`)
	// unEnglish are spellings that pinyin is full of and English all but lacks.
	unEnglish = regexp.MustCompile(`zh|^x[iu]|[gn]x[iu]|qi|xi[aeu]|xu[ae]|ji[aeu]|iang|iong|uang|iao|[cdghlrstz]uo|yua|yue|[cs]hu[aio]|[hk]ua[in]|eng$`)
	// commonPinyin are words of business whose spelling alone could be English.
	commonPinyin = words.NewSet(`
		baobiao baoming beizhu bianhao bumen caidan caigou caiwu cangku chanpin chaxun chengji chongzhi daili danwei daochu
		daoru denglu dianhua dianpu dingdan fapiao fenlei fenye fukuan fuwu gonggao gongsi gongzi gouwuche guanli hetong
		huiyuan huodong jilu juese kaoqin kaoshi kecheng kehu kucun laoshi leibie liushui mima mingcheng mingxi peisong
		pinglun pinpai renwu renyuan riqi rizhi shanchu shangpin shebei shenhe shenpi shoucang shouhou shouji shuju sousuo
		tongji tuikuan tupian tushu wenjian wuliu yonghu youhui youhuiquan`)
	// loans are spelled like pinyin and are at home in English, or are the names of firms and places.
	loans = words.NewSet("beijing chongqing dixie fixie ginseng guangzhou hangzhou huawei jiangsu moxie nixie pixie qigong qimage shenzhen taobao xiaomi zhihu")
)

// Pinyin returns the first word of a name that is surely romanised Chinese: "dingdan" in
// dingdan-list. English that happens to split into syllables, as "change" and "manage" do, is not.
func Pinyin(name string) (word string, ok bool) {
	for _, word := range words.Split(name) {
		if commonPinyin[word] || !loans[word] && unEnglish.MatchString(word) && syllables.MatchString(word) {
			return word, true
		}
	}
	return "", false
}
