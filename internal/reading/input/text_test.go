package input

import (
	"errors"
	"io"
	"path/filepath"
	"strings"
	"testing"

	"github.com/skein-solver/skein/internal/testing/filecase"
)

func decode(t *testing.T, content, encodingName string) (string, error) {
	t.Helper()
	file, err := Open(t.Context(), filecase.Write(t, filepath.Join(t.TempDir(), "text"), content))
	if err != nil {
		t.Fatal(err)
	}
	defer file.Close()
	text, err := file.Text(encodingName)
	if err != nil {
		return "", err
	}
	decoded, err := io.ReadAll(text)
	return string(decoded), err
}

func TestText(t *testing.T) {
	for _, c := range []struct{ content, encoding, want string }{
		{"Orl\xe9ans \x80, Nîmes\r\n\r\x1a", "", "Orléans €, Nîmes\n\n"},
		{"\xa3\xf3d\x9f", "windows-1250", "Łódź"},
		{"Orl\x8eans", "macintosh", "Orléans"},
		{"\ufeffé", "windows-1250", "é"},
		{"a\x00\xe9\x00", "", "aé"},
		{"\xff\xfe\x00\x00\xe9\x00\x00\x00", "", "é"},
	} {
		if got, err := decode(t, c.content, c.encoding); got != c.want || err != nil {
			t.Errorf("%q is %q (%v), want %q", c.content, got, err, c.want)
		}
	}
}

func TestTextThatCannotBeDecoded(t *testing.T) {
	for _, c := range []struct{ content, encoding, want string }{
		{"from,to\n\xcc\xee\xf1\xea\xe2\xe0,B", "", ":2: the text"},
		{"a", "klingon", `unknown encoding "klingon"`},
		{"\ufeff \n", "", "is empty"},
	} {
		if _, err := decode(t, c.content, c.encoding); !errors.Is(err, Err) || !strings.Contains(err.Error(), c.want) {
			t.Errorf("%q gives %v, want %s", c.content, err, c.want)
		}
	}
}

func TestCharactersAndLineEndsSurviveTheEdgeOfABlock(t *testing.T) {
	const tail = "é🚚\r\n€"
	for shift := range len(tail) + 1 {
		head := strings.Repeat("x", SampleBytes-shift)
		if got, err := decode(t, head+tail, ""); got != head+"é🚚\n€" || err != nil {
			t.Errorf("%d bytes before the edge: got %q (%v)", shift, strings.TrimLeft(got, "x"), err)
		}
	}
}
