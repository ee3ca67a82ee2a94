package draft

import (
	"maps"

	"github.com/skein-solver/skein/internal/reading/input"
	"github.com/skein-solver/skein/internal/reading/rulelike"
)

// Signs is the cells of a column that may be meant as a rule, kept whether or not a problem reads the column:
// all of them under a name like a rule's, all of a column of yes and no, and elsewhere words such as "closed".
type Signs struct {
	Kind    rulelike.Kind
	Logical bool                // every cell so far is a yes or a no
	Rows    map[string]*[]int32 // by cell
}

// OtherCells is the key of Signs.Rows for the cells past the first few hundred different ones.
const OtherCells = ""

func newSigns(name string, isRead bool) Signs {
	kind := rulelike.OfName(name)
	return Signs{Kind: kind, Logical: kind == rulelike.Unknown && !isRead}
}

// note costs one test for a number in a column that has shown itself to be no rule.
func (s *Signs) note(row int, cell []byte) {
	if len(cell) > 0 && (cell[0]-'0' > 9 || s.Logical || s.Kind >= rulelike.Opens) {
		s.judge(row, cell)
	}
}

func (s *Signs) judge(row int, cell []byte) {
	switch meaning := rulelike.OfValue(cell); {
	case meaning == rulelike.Blank:
	case s.Kind >= rulelike.Opens, s.Logical && (meaning == rulelike.Yes || meaning == rulelike.No), input.IsNoValue(cell):
		s.keep(row, cell)
	default:
		if s.Logical {
			s.Logical = false
			maps.DeleteFunc(s.Rows, func(cell string, _ *[]int32) bool { return !input.IsNoValue([]byte(cell)) })
		}
		if meaning == rulelike.Closed || meaning == rulelike.OneWay {
			s.keep(row, cell)
		}
	}
}

func (s *Signs) keep(row int, cell []byte) {
	const mostCells, longest = 250, 100
	cell = cell[:min(len(cell), longest)]
	if s.Rows == nil {
		s.Rows = map[string]*[]int32{}
	}
	if len(s.Rows) >= mostCells && s.Rows[string(cell)] == nil {
		cell = []byte(OtherCells)
	}
	rows := s.Rows[string(cell)]
	if rows == nil {
		rows = new([]int32)
		s.Rows[string(cell)] = rows
	}
	*rows = append(*rows, int32(row))
}
