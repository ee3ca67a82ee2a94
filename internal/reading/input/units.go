package input

import (
	"bytes"
	"strings"
	"sync"
	"unicode"
)

// unitSpellings lists the units that tables use, one to a field, with bars between the spellings of one.
// Letter case counts only in single letters, as M may be a million.
const unitSpellings = `km|kms|kilometre|kilometres|kilometer|kilometers m|metre|metres|meter|meters cm mm µm|um mil
	mi|mile|miles ft|feet yd nmi ns µs|us ms|msec s|sec|secs|second|seconds min|mins|mn|minute|minutes
	h|hr|hrs|hour|hours d|day|days bit/s|bps kbit/s|kbps|kb/s mbit/s|mbps|mb/s|mbit gbit/s|gbps|gb/s|gbit|G
	tbit/s|tbps|tb/s km/h|kph mph db db/km dbm ghz kw mw gw mva kv kg t %
	$|usd|us$ €|eur|euro|euros £|gbp ¥|jpy|cny ₹|inr chf cad|c$ aud|a$ sek|nok|dkk|kr pln|zł czk|kč brl|r$ ₽|rub ₩|krw`

var units = sync.OnceValue(func() map[string]string {
	known := map[string]string{}
	for unit := range strings.FieldsSeq(unitSpellings) {
		spellings := strings.Split(unit, "|")
		for _, spelling := range spellings {
			known[spelling] = spellings[0]
		}
	}
	return known
})

// Unit returns the one spelling of a unit or currency, which may stand in brackets, or "" if it is none.
func Unit(text string) string {
	if text = strings.Trim(text, "()[] ."); len(text) > 1 {
		text = strings.ToLower(text)
	}
	return units()[text]
}

// SplitHeading parts a heading such as "Distance (km)", "Time [min]" or "Price in EUR".
// The name is "" if nothing follows it, and the unit if what follows is no known unit.
func SplitHeading(heading string) (name, unit string) {
	if at := strings.LastIndexAny(heading, "(["); at > 0 && strings.ContainsAny(heading[len(heading)-1:], ")]") {
		return strings.TrimRight(heading[:at], " _\n\u00a0"), Unit(heading[at:])
	}
	if at := strings.LastIndexAny(heading, " \n"); at > 0 && Unit(heading[at+1:]) != "" {
		return strings.TrimRight(strings.TrimSuffix(heading[:at], " in"), " ,/"), Unit(heading[at+1:])
	}
	return "", ""
}

// SplitUnit parts a cell such as "40 km" or "$1,200.50". The unit is "" if there is no known one.
func SplitUnit(cell []byte) (number []byte, unit string) {
	const longest = 40
	if len(cell) > longest || len(cell) < 2 {
		return nil, ""
	}
	first, last := bytes.IndexFunc(cell, unicode.IsDigit), bytes.LastIndexFunc(cell, unicode.IsDigit)
	if first < 0 {
		return nil, ""
	}
	if first > 0 && (cell[first-1] == '.' || cell[first-1] == ',') {
		first--
	}
	before, number, after := cell[:first], cell[first:last+1], Trim(cell[last+1:])
	if signs := bytes.Count(before, []byte("-")); signs == 1 {
		before, number = bytes.ReplaceAll(before, []byte("-"), nil), append([]byte("-"), number...)
	}
	switch before = Trim(before); {
	case len(before) == 0:
		return number, Unit(string(after))
	case len(after) == 0 && before[0] != '(' && (len(before) > 1 || before[0] == '$'):
		if unit = Unit(string(before)); IsCurrency(unit) {
			return number, unit
		}
	}
	return nil, ""
}

// IsCurrency reports whether a unit, as Unit spells it, is money.
func IsCurrency(unit string) bool {
	_, currencies, _ := strings.Cut(unitSpellings, "%")
	return unit != "" && (strings.Contains(currencies, " "+unit+"|") || unit == "$" || unit == "chf")
}

// Units watches that the cells of a column are all in one unit.
type Units struct {
	Name   string // of the heading's unit, or else of the first cell's
	Headed bool   // the heading gives it
	bare   bool   // a number other than 0 has come without a unit
}

// Agree notes the unit of a number, which may be "". It reports false if it is at odds with the others.
func (u *Units) Agree(unit string, value float64) bool {
	if unit == "" {
		u.bare = u.bare || value > 0 || value < 0
	} else if u.Name == "" {
		u.Name = unit
	}
	return (unit == "" || unit == u.Name) && (u.Name == "" || !u.bare || u.Headed || IsCurrency(u.Name))
}

// Quantity is Number for a cell of a table, which may hold a unit too.
func Quantity(cell []byte, notation Notation) (value float64, unit string, marks Marks, ok bool) {
	if value, marks, ok = Number(cell, notation); ok || notation == Plain {
		return value, "", marks, ok
	}
	number, unit := SplitUnit(cell)
	if unit == "" {
		return 0, "", 0, false
	}
	value, marks, ok = Number(number, notation)
	return value, unit, marks, ok
}
