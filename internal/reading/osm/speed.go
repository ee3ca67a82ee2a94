package osm

import (
	"cmp"
	"fmt"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/skein-solver/skein/internal/reading/input"
)

// ferrySpeed is OSRM's, in km/h, for a ferry without a duration.
const ferrySpeed = 5

func (p *profile) judgeSpeed(v *verdict, t tags) {
	usual := cmp.Or(p.speeds[t.get(p.key)], p.speeds["path"], ferrySpeed)
	isFerry := t.get("route") == "ferry" && p.modes != nil
	if isFerry {
		usual, v.minutes = ferrySpeed, duration(t.get("duration"))
	}
	v.speeds = [2]float64{usual, usual}
	readAs := fmt.Sprintf("read as %v km/h", usual)
	if isFerry && v.minutes == 0 {
		v.doubt(doubt{key: "route", value: "ferry", readAs: "but no duration in hours and minutes, " + readAs, ofSpeed: true})
	}
	if isFerry || !p.limited {
		return
	}
	for side, direction := range directions {
		key := t.firstKey("maxspeed"+direction, "maxspeed", "maxspeed:type", "zone:maxspeed")
		if limit := speedLimit(t.get(key)); limit > 0 && !slices.Contains(speedRemarks, key) {
			v.speeds[side] = limit
		} else if t.get(key) != "" {
			v.doubt(doubt{key: key, value: t.get(key), readAs: readAs, ofSpeed: true})
		}
	}
}

var speedZone = regexp.MustCompile(`^([A-Z]{2})(?:-\w+)?:(?:urban|zone:?(\d{1,3}))$`)

// speedUnits has the km/h in each unit.
var speedUnits = map[string]float64{"": 1, "km/h": 1, "kmh": 1, "kph": 1, "mph": 1.609344, "knots": 1.852}

// speedLimit reads a value of maxspeed in km/h, or returns 0.
func speedLimit(value string) float64 {
	number := strings.TrimRight(value, "abcdefghijklmnopqrstuvwxyz/ ")
	unit := strings.TrimSpace(value[len(number):])
	if strings.Contains(value, ":") {
		match := speedZone.FindStringSubmatch(value)
		if match == nil {
			return 0
		}
		number, unit = cmp.Or(match[2], "50"), ""
		if match[2] != "" && (match[1] == "GB" || match[1] == "UK" || match[1] == "US") {
			unit = "mph"
		}
	}
	limit, _, ok := input.Number([]byte(number), input.Plain)
	if !ok || !(limit >= 1 && limit <= 1000) {
		return 0
	}
	return limit * speedUnits[unit]
}

// The forms of the key duration, each with its days, hours, minutes and seconds.
var durations = []*regexp.Regexp{
	regexp.MustCompile(`^()()(\d{1,5})()$`),
	regexp.MustCompile(`^()(\d{1,3}):(\d\d)(?::(\d\d))?$`),
	regexp.MustCompile(`^P(?:(\d{1,3})D)?(?:T(?:(\d{1,3})H)?(?:(\d{1,5})M)?(?:(\d{1,5})S)?)?$`),
}

// duration reads a value of that key in minutes, or returns 0.
func duration(value string) (minutes float64) {
	for _, form := range durations {
		match := form.FindStringSubmatch(value)
		for i := 1; i < len(match); i++ {
			count, _ := strconv.Atoi(match[i]) // 0 for a part that is left out
			minutes += float64(count) * [...]float64{1: 24 * 60, 60, 1, 1.0 / 60}[i]
		}
	}
	return minutes
}
