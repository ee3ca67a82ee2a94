// Package rulelike tells the names and values that may decide whether, or which way, a link can be used.
// Nothing is read by its guesses: they only choose what an answer is warned of.
package rulelike

import (
	"slices"
	"strings"
	"unicode"
)

// Kind is what a column or a tag seems to say, by its name.
type Kind uint8

// The kinds of name. Where a name has words of several, the last here holds.
const (
	Unknown   Kind = iota
	Describes      // a property that closes nothing, such as bridge
	Opens          // yes means that the link can be used
	Closes         // yes means that it cannot
	Directs        // which way it leads
)

var kinds = wordsOf(map[Kind]string{
	Describes: `bridge tunnel toll tolled lit paved underground underwater overhead aerial submarine reversed oneway
		roundabout ramp urban rural dc ac protected encrypted key index unnamed id fid level zlev elev layer lanes
		cost weight length km distance time minutes delay latency capacity price count power type class grade flag
		circuits parallel loss speed region zone group x y z b lon lat longitude latitude`,
	Opens: `active enabled enable available availability avail usable useable open operational operating operative
		inservice inuse allowed permitted passable traversable routable drivable driveable access accessible valid
		online energized energised working commissioned built exists existing status modes
		aktiv actif activo attivo ativo disponible disponibile verfügbar offen ouvert abierto`,
	Closes: `closed closure blocked disabled inactive unavailable unusable impassable forbidden prohibited banned barred
		restricted restriction restrictions excluded exclude avoid ignore skip deleted removed retired decommissioned
		abandoned disused outage failed faulty broken damaged offline down maintenance construction planned proposed
		private embargo embargoed suspended hidden barrier outofservice notinservice donotuse noaccess noentry
		gesperrt fermé ferme cerrado chiuso fechado gesloten`,
	Directs: `direction directed undirected directional directionality bidirectional bidirectio bidir unidirectional
		twoway bothways dir trafdir flowdir sens richtung sentido`,
})

func wordsOf[T comparable](lists map[T]string) map[string]T {
	all := map[string]T{}
	for value, list := range lists {
		for word := range strings.FieldsSeq(list) {
			all[word] = value
		}
	}
	return all
}

// OfName tells the kind of a name such as in_service, isClosed or DIR_TRAVEL.
func OfName(name string) Kind {
	parts, kind := split(name), Unknown
	if strings.Join(parts, "") == "dirflag" { // GMNS: how the shape is drawn
		return Describes
	}
	for i := range parts {
		for end := i + 1; end <= min(i+3, len(parts)); end++ {
			word := strings.Join(parts[i:end], "")
			if word == "oneway" && end-i < len(parts) { // the plain name is read, or has a warning of its own
				return Directs
			}
			kind = max(kind, kinds[word])
		}
	}
	return kind
}

// SaysTwoWay reports whether a yes under a name of the kind Directs means both ways, the opposite of a one-way mark.
func SaysTwoWay(name string) bool {
	joined := strings.Join(split(name), "")
	return slices.ContainsFunc([]string{"bidir", "twoway", "bothways", "undirected"}, func(word string) bool {
		return strings.Contains(joined, word)
	})
}

// split returns the words of a name in lower case.
func split(name string) []string {
	var spaced strings.Builder
	last := ' '
	for _, r := range name {
		if unicode.IsUpper(r) && unicode.IsLower(last) {
			spaced.WriteByte(' ')
		}
		spaced.WriteRune(unicode.ToLower(r))
		last = r
	}
	return strings.FieldsFunc(spaced.String(), func(r rune) bool { return !unicode.IsLetter(r) })
}

// Meaning is what a value seems to say.
type Meaning uint8

// The meanings of a value.
const (
	Other  Meaning = iota
	Yes            // true, 1
	No             // false, 0
	Usable         // active, in service
	Closed         // planned, out of service
	OneWay         // FT, backward
	TwoWay         // B, both
	Blank          // null
)

var meanings = wordsOf(map[Meaning]string{
	Yes: "yes y true t 1 1.0 ja oui wahr vrai",
	No:  "no n false f 0 0.0 nein non falsch faux",
	Usable: `active enabled available open operational operating inservice inuse ok up on live online existing built
		working allowed public permissive designated all`,
	Closed: `closed blocked disabled inactive unavailable unusable impassable forbidden prohibited banned restricted
		excluded deleted removed retired decommissioned dismantled demolished abandoned disused cancelled canceled
		outage failed faulty broken damaged offline down maintenance undermaintenance construction underconstruction
		planned proposed future private suspended outofservice notinservice outoforder donotuse noaccess noentry invis
		gesperrt geplant stillgelegt fermé horsservice cerrado chiuso`,
	OneWay: "ft tf oneway forward backward reverse",
	TwoWay: "b both twoway bothways bidirectional",
	Blank:  "null none nan na n/a",
})

// OfValue tells the meaning of a cell, whatever its letter case and spacing. It does not allocate.
func OfValue(cell []byte) Meaning {
	var letters [24]byte
	if len(cell) > len(letters) {
		return Other
	}
	word := letters[:0]
	for i, b := range cell {
		if b-'A' < 26 {
			word = append(word, b|0x20)
		} else if b != ' ' && b != '_' && (b != '-' || i == 0) {
			word = append(word, b)
		}
	}
	return meanings[string(word)]
}
