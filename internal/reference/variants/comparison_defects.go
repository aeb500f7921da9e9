package variants

import (
	"fmt"
	"path"
	"strconv"
	"strings"
	"time"

	"github.com/egoncheck/egoncheck/internal/reference"
	"github.com/egoncheck/egoncheck/internal/xml/xstime"
)

// asPattern replaces a parameter by the first known code that it matches as a SQL pattern.
func asPattern(code, name string, known ...string) hook {
	return rewrite(code, name, func(asked string) string {
		for _, candidate := range known {
			if matches, _ := path.Match(strings.ReplaceAll(asked, "_", "?"), candidate); matches {
				return candidate
			}
		}
		return asked
	})
}

func retimed(code, name string, change func(time.Time) time.Time) hook {
	return rewrite(code, name, func(text string) string {
		instant, _ := xstime.Parse(text)
		return xstime.Format(change(instant))
	})
}

// comparisonDefects are about how values are compared and stored.
func comparisonDefects() []Variant {
	in32Bits := func(instant time.Time) time.Time { return time.Unix(int64(int32(instant.Unix())), 0).UTC() }
	noonAsMidnight := func(instant time.Time) time.Time {
		if instant.Hour() == 12 {
			return instant.Add(-12 * time.Hour)
		}
		return instant
	}
	return []Variant{
		defect("e105-noon-is-midnight", "reads CasZmenyDo on a 12-hour clock", "E105/meaning/hours",
			retimed("E105", "CasZmenyDo", noonAsMidnight)),
		defect("e339-noon-is-midnight", "reads times on a 12-hour clock", "E339/meaning/hours", retimed("E339", "ZmenaDatumCas", noonAsMidnight)),
		defect("e105-time-32-bit", "keeps times in 32 bits", "E105/meaning/past-2038 E105/meaning/extremes",
			retimed("E105", "CasZmenyDo", in32Bits)),
		defect("e339-time-32-bit", "keeps times in 32 bits", "E339/meaning/past-2038", retimed("E339", "ZmenaDatumCas", in32Bits)),
		advisory("e339-id-31-bit", "refuses a ZmenaId past 31 bits", "E339/meaning/wide-id",
			refuse("E339", func(c *call) bool { return len(c.Parameter("ZmenaId").Value()) > 9 })),
		defect("e339-id-as-text", "compares ZmenaId as text", "E339/meaning/id-as-number", given("E339", "ZmenaId", func(c *call, id *node) {
			c.Data.MandateChanges = without(c.Data.MandateChanges, func(change reference.MandateChange) bool {
				return fmt.Sprint(change.ID) <= id.Value()
			})
			id.Text = "0"
		})),
		defect("e208-ovm-as-pattern", "matches KodOvm with LIKE", "E208/meaning/no-patterns", asPattern("E208", "KodOvm", "00007064")),
		defect("e303-agenda-as-pattern", "matches KodAgendy with LIKE", "E303/meaning/no-patterns", asPattern("E303", "KodAgendy", "A115")),
		advisory("e339-agenda-as-pattern", "matches KodAgendy with LIKE", "E339/meaning/no-patterns", asPattern("E339", "KodAgendy", "A104")),
		defect("g15-context-as-pattern", "matches KontextKod with LIKE", "G15/meaning/no-patterns", asPattern("G15", "KontextKod", "A419.1")),
		defect("e303-ais-16-bit", "keeps KodAis in 16 bits", "E303/meaning/whole-ais", rewrite("E303", "KodAis", func(text string) string {
			number, _ := strconv.Atoi(text)
			return fmt.Sprint(uint16(number))
		})),
	}
}
