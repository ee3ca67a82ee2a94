package words

import (
	"strings"
	"testing"
)

func TestWording(t *testing.T) {
	tenth := 0.1
	for _, c := range [][2]string{
		{Plain("Nîmes\x1b[2J\n\u202e"), `Nîmes\x1b[2J\n\u202e`},
		{Lines("a\tb\r\nc\n"), "a  b\\r\nc"},
		{Number(tenth + 0.2), "0.3"},
		{Number(123456789012), "123456789012"},
		{Number(1e-9), "1e-09"},
		{Int(-123456), "-123,456"},
		{Count(1, "pass") + ", " + Count(2, "pass") + ", " + Count(6000, "path"), "1 pass, 2 passes, 6,000 paths"},
		{List([]string{"a", "b", "c"}, "or"), "a, b or c"},
		{List(strings.Fields("a b c d e f g"), "and"), "a, b, c, d, e and 2 others"},
	} {
		if c[0] != c[1] {
			t.Errorf("got %q, want %q", c[0], c[1])
		}
	}
}
