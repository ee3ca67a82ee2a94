package door

import (
	"errors"
	"math"
	"strconv"
	"strings"
	"time"

	"github.com/skein-solver/skein/coordinator"
)

// The functions of this file read the settings of a run, as flags and queries spell them.
// Their errors are the remedy alone, since each caller names the setting in its own way.

// ParseLimit reads a time above 0, where a bare number counts seconds.
func ParseLimit(text string) (time.Duration, error) {
	limit, err := time.ParseDuration(text)
	if err != nil {
		limit, err = time.ParseDuration(text + "s")
	}
	if err != nil || limit <= 0 {
		return 0, errors.New("use a time above 0, such as 90s, 5m or 1h30m")
	}
	return limit, nil
}

// ParseShare reads a number from 0 to 1, or a percentage.
func ParseShare(text string) (float64, error) {
	digits, percent := strings.CutSuffix(text, "%")
	share, err := strconv.ParseFloat(digits, 64)
	if percent {
		share /= 100
	}
	if err != nil || math.IsNaN(share) || share < 0 || share > 1 {
		return 0, errors.New("use a share from 0 to 1, such as 0.02 or 2%")
	}
	return share, nil
}

// ParseRegions reads a number of regions, or auto.
func ParseRegions(text string) (int, error) { return parseAuto(text, 1) }

// ParseOverlap reads a number of hops, or auto.
func ParseOverlap(text string) (int, error) { return parseAuto(text, 0) }

// ParseSeed reads a seed.
func ParseSeed(text string) (uint64, error) {
	seed, err := strconv.ParseUint(text, 10, 64)
	if err != nil {
		return 0, errors.New("use a whole number that is 0 or more")
	}
	return seed, nil
}

func parseAuto(text string, least int) (int, error) {
	if text == "auto" {
		return coordinator.Auto, nil
	}
	n, err := strconv.Atoi(text)
	if err != nil || n < least {
		return 0, errors.New("use auto or a whole number that is " + strconv.Itoa(least) + " or more")
	}
	return n, nil
}
