package osm

import (
	"slices"
	"strings"

	"github.com/skein-solver/skein/internal/reading/facts"
	"github.com/skein-solver/skein/internal/reading/input"
	"github.com/skein-solver/skein/internal/reading/rulelike"
)

// This file finds the tags that no rule reads, and that may yet keep the traffic off a way.

// otherTraffic are the keys of the wiki's page on access that the editor's schema lacks, and its keys for
// what a road has beside it.
var otherTraffic = strings.Fields(`motorcar vehicle motorcycle moped mofa speed_pedelec small_electric_vehicle
	kick_scooter inline_skates goods hgv hgv_articulated bdouble agricultural psv taxi minibus share_taxi coach tourist_bus
	hov hazmat caravan motorhome carriage atv golf_cart disabled motorroad shoulder overtaking priority_road
	dual_carriageway expressway busway verge divider markings winter_service snowplowing noname noref noexit
	halting was is_sidepath abutters cycle_highway`)

// obstacles are documented keys that may stop any traffic, unless they say no.
var obstacles = strings.Fields("locked seasonal ford tidal opening_hours ice_road winter_road 4wd_only disused abandoned")

// speedRemarks say where a limit comes from, or advise. The first two stand for it where there is none.
var speedRemarks = strings.Fields("maxspeed:type zone:maxspeed maxspeed:advisory maxspeed:variable maxspeed:practical")

// restricting are the values, besides those that close, by which a key shows itself to be about access.
var restricting = strings.Fields("destination delivery customers permit residents discouraged restricted")

// reads reports whether the profile's rules read a key.
func (p *profile) reads(key string) bool {
	stem := strings.TrimSuffix(strings.TrimSuffix(key, directions[0]), directions[1])
	switch stem {
	case "access":
		return p.modes != nil
	case "maxspeed":
		return p.limited
	}
	return key == p.key || slices.Contains(p.modes, stem) || slices.Contains(p.oneWays, key) ||
		slices.Contains(cycleLanes, key) && slices.Contains(p.modes, "bicycle") || slices.Contains(otherKeysRead, key)
}

var otherKeysRead = strings.Fields("junction route duration motorroad foot bicycle barrier maxspeed:type zone:maxspeed")

// bears reports whether a tag may change the verdict on a way.
func (p *profile) bears(key, value string) bool { return p.reads(key) || p.mayRestrict(key, value) }

func (p *profile) doubtOthers(v *verdict, t tags) {
	for i := 0; i < len(t); i += 2 {
		if key, value := t[i], t[i+1]; p.mayRestrict(key, value) && !p.reads(key) {
			v.doubt(doubt{key: key, value: value, readAs: "which is not read", ofSpeed: strings.HasPrefix(key, "maxspeed")})
		}
	}
}

// mayRestrict judges a tag that is not read. It needs no list of what restricts: a variant of a key that is read
// may, and so may any undocumented key whose name or value sounds like it.
func (p *profile) mayRestrict(key, value string) bool {
	stem, _, _ := strings.Cut(key, ":")
	meaning := rulelike.OfValue([]byte(value))
	switch need, isSize := p.size[stem]; {
	case stem == "access" || stem == "oneway" || slices.Contains(p.modes, stem):
		return p.concerns(key, value)
	case stem == "maxspeed":
		return p.limited && key != stem && !slices.Contains(speedRemarks, key) && p.concerns(key, value)
	case isSize:
		return isBelow(value, need) && p.concerns(key, value)
	case slices.Contains(obstacles, key):
		return meaning != rulelike.No && value != "24/7"
	case value == "impassable":
		return true
	case facts.IsOSMKey(key) || slices.Contains(otherTraffic, stem):
		return false
	}
	switch rulelike.OfName(key) {
	case rulelike.Closes, rulelike.Directs:
		return meaning != rulelike.No && key == stem
	case rulelike.Describes:
		return false
	}
	return meaning == rulelike.Closed || isAny(value, closing) || isAny(value, restricting)
}

// concerns reports whether a variant of a key, such as oneway:conditional, may be meant for the profile's traffic.
func (p *profile) concerns(key, value string) bool {
	parts := strings.Split(key, ":")
	if p.modes == nil && (parts[0] != "oneway" || p.oneWays == nil) ||
		parts[0] == "oneway" && !slices.Contains(p.oneWays, "oneway") && !slices.Contains(parts, "foot") {
		return false
	}
	for _, part := range parts[1:] {
		isOthers := slices.Contains(otherTraffic, part) || slices.Contains(namedTraffic, part)
		if isOthers && !slices.Contains(p.modes, part) || part == "lanes" || part == "source" || part == "note" {
			return false
		}
	}
	return parts[0] == "oneway" || !isAll(value, opening)
}

// namedTraffic are the documented keys for kinds of traffic.
var namedTraffic = strings.Fields("foot bicycle motor_vehicle bus tram horse emergency trailer dog ski snowmobile")

// isBelow reports whether a limit in metres, feet or tonnes is less than is needed.
func isBelow(limit string, need float64) bool {
	end := strings.IndexFunc(limit+" ", func(r rune) bool { return (r < '0' || r > '9') && r != '.' })
	value, _, ok := input.Number([]byte(limit[:end]), input.Plain)
	if strings.HasPrefix(limit[end:], "'") || strings.HasSuffix(limit, "ft") {
		value *= 0.3048
	}
	return ok && value < need
}
