package door

import (
	"errors"
	"strings"

	"github.com/skein-solver/skein/coordinator"
	"github.com/skein-solver/skein/internal/reading/input"
)

// Mistakes returns what the caller did wrong, or nil if an error is not the caller's fault.
// Files under a folder of skein's own, if one is given, are named without it.
func Mistakes(err error, folder string) []input.Mistake {
	if !errors.Is(err, input.Err) && !errors.Is(err, coordinator.ErrOptions) {
		return nil
	}
	mistakes := input.Mistakes(err)
	if len(mistakes) == 0 {
		mistakes = []input.Mistake{{Message: err.Error()}}
	}
	for i := range mistakes {
		m := &mistakes[i]
		m.File, m.Message = Without(folder, m.File), Without(folder, m.Message)
	}
	return mistakes
}

// Without takes a folder's name out of the file names in a text.
func Without(folder, text string) string {
	if folder == "" {
		return text
	}
	return strings.ReplaceAll(text, folder+"/", "")
}
