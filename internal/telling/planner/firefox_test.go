//go:build full

package planner_test

import (
	"testing"

	"github.com/skein-solver/skein/internal/testing/browser"
)

func TestFullThePageInFirefox(t *testing.T) { runSteps(browser.Firefox(t)) }
