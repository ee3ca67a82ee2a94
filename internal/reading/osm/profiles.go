package osm

import (
	"cmp"
	"slices"
	"strings"

	"github.com/skein-solver/skein/internal/instance"
	"github.com/skein-solver/skein/internal/reading/input"
)

// profile says which ways a kind of traffic may take. The keys and their order follow the
// OpenStreetMap wiki's pages on access, oneway and restriction.
type profile struct {
	key      string             // that classes the ways
	speeds   map[string]float64 // km/h by class; a class that is not listed needs a tag of its own to be open
	onLeave  []string           // the classes that are open only by such a tag
	modes    []string           // the names of the traffic in tags, the most specific first
	limited  bool               // maxspeed gives the speed
	oneWay   func(tags) string  // the value that counts as oneway
	turnsFor bool               // plain turn restrictions hold
}

func classes(speed float64, names string) map[string]float64 {
	speeds := map[string]float64{}
	for name := range strings.FieldsSeq(names) {
		speeds[name] = speed
	}
	return speeds
}

const streets = "trunk trunk_link primary primary_link secondary secondary_link tertiary tertiary_link " +
	"unclassified residential living_street road service track path "

var profiles = map[string]*profile{
	"drive": {
		key: "highway", modes: []string{"motorcar", "motor_vehicle", "vehicle"}, limited: true, turnsFor: true,
		speeds: map[string]float64{ // from the car profile of OSRM, the router on openstreetmap.org
			"motorway": 90, "motorway_link": 75, "trunk": 85, "trunk_link": 70, "primary": 65, "primary_link": 60,
			"secondary": 55, "secondary_link": 50, "tertiary": 40, "tertiary_link": 30,
			"unclassified": 25, "residential": 25, "living_street": 10,
		},
		oneWay: func(t tags) string { return cmp.Or(t.first("oneway:motorcar", "oneway:motor_vehicle"), roadOneWay(t)) },
	},
	"bike": {
		key: "highway", modes: []string{"bicycle", "vehicle"}, speeds: classes(15, streets+"cycleway"), turnsFor: true,
		onLeave: strings.Fields("footway pedestrian bridleway busway"),
		oneWay: func(t tags) string {
			against := func(key string) bool { return strings.HasPrefix(t.get(key), "opposite") }
			if t.get("oneway:bicycle") == "" && (against("cycleway") || against("cycleway:left") || against("cycleway:right")) {
				return "no"
			}
			return cmp.Or(t.get("oneway:bicycle"), roadOneWay(t))
		},
	},
	"walk": {
		key: "highway", modes: []string{"foot"}, speeds: classes(5, streets+"footway pedestrian steps corridor platform"),
		onLeave: strings.Fields("cycleway bridleway busway"), oneWay: func(t tags) string { return t.get("oneway:foot") },
	},
	"rail": {
		key: "railway", limited: true, oneWay: func(t tags) string { return t.get("oneway") },
		speeds: map[string]float64{
			"rail": 80, "light_rail": 50, "subway": 50, "narrow_gauge": 40, "monorail": 40, "tram": 25, "funicular": 15,
		},
	},
	"power": {key: "power", speeds: classes(0, "line minor_line cable"), oneWay: func(tags) string { return "" }},
}

func roadOneWay(t tags) string {
	if t.get("oneway") == "" && (t.get("junction") == "roundabout" || t.get("highway") == "motorway") {
		return "yes"
	}
	return t.get("oneway")
}

func (p *profile) picks(t tags) bool {
	class := t.get(p.key)
	_, open := p.speeds[class]
	if !open && !slices.Contains(p.onLeave, class) || t.get("area") == "yes" {
		return false
	}
	if p.modes == nil {
		return true
	}
	switch t.get(p.modes[0]) {
	case "yes", "designated", "permissive", "destination":
		return true
	}
	access := cmp.Or(t.first(p.modes...), t.get("access"))
	return open && access != "no" && access != "private" && access != "use_sidepath" &&
		(p.limited || t.get("motorroad") != "yes")
}

// way returns the directions of a way. It reports false if they change with the time, or are unknown.
func (p *profile) way(t tags) (_ instance.Way, fixed bool) {
	switch strings.ToLower(p.oneWay(t)) {
	case "yes", "true", "1":
		return instance.OnlyForward, true
	case "-1", "reverse":
		return instance.OnlyBackward, true
	case "", "no", "false", "0":
		return instance.TwoWay, true
	}
	return instance.TwoWay, false
}

// speed returns a way's speed in km/h, or 0 where there is no traffic.
func (p *profile) speed(t tags) float64 {
	if limit := speedLimit(t.get("maxspeed")); p.limited && limit > 0 {
		return limit
	}
	return cmp.Or(p.speeds[t.get(p.key)], p.speeds["path"])
}

// speedLimit reads a value of maxspeed in km/h, or returns 0.
func speedLimit(value string) float64 {
	number, unit, _ := strings.Cut(value, " ")
	limit, _, ok := input.Number([]byte(number), input.Plain)
	if !ok || !(limit >= 1 && limit <= 1000) {
		return 0
	}
	switch unit {
	case "", "km/h":
		return limit
	case "mph":
		return limit * 1.609344
	}
	return 0
}

// restricts returns the kind of a relation that restricts the profile's turns, such as no_left_turn, or "".
func (p *profile) restricts(t tags) string {
	kind, mode, _ := strings.Cut(t.get("type"), ":")
	if kind != "restriction" || mode != "" && !slices.Contains(p.modes, mode) {
		return ""
	}
	for excepted := range strings.SplitSeq(t.get("except"), ";") {
		if slices.Contains(p.modes, strings.TrimSpace(excepted)) {
			return ""
		}
	}
	var keys []string
	for _, mode := range p.modes {
		keys = append(keys, "restriction:"+mode, "restriction:"+mode+":conditional")
	}
	if p.turnsFor {
		keys = append(keys, "restriction", "restriction:conditional")
	}
	value, _, _ := strings.Cut(t.first(keys...), "@")
	value = strings.TrimSpace(value)
	if !strings.HasPrefix(value, "no_") && !strings.HasPrefix(value, "only_") || strings.HasSuffix(value, "_on_red") {
		return ""
	}
	return value
}
