package table_test

import (
	"bytes"
	"path/filepath"
	"runtime"
	"slices"
	"strings"
	"testing"

	"github.com/parquet-go/parquet-go"
	"github.com/parquet-go/parquet-go/compress"

	"github.com/skein-solver/skein/internal/testing/filecase"

	"github.com/skein-solver/skein/internal/testing/netcase"
	"github.com/skein-solver/skein/network"
)

func TestParquetTypes(t *testing.T) {
	type row struct {
		From   string   `parquet:"A end"`
		To     uint64   `parquet:"Z end"`
		Cost   int64    `parquet:"cost,decimal(2:12)"`
		Delay  *float32 `parquet:"ms"`
		Ducts  []string `parquet:"duct,list"`
		Opened int32    `parquet:"opened,date"`
	}
	path := netcase.Temporary(t, "links.parquet", netcase.Parquet(t,
		[]row{{" A", 1 << 63, 1205, new(float32(0.1)), []string{"d1", "d2"}, 9}, {"B", 1, 5, nil, nil, 9}}, ""))
	netcase.Expect(t, network.Source{Arcs: path, Blank: map[string]float64{"ms": 3}},
		"A > 9223372036854775808 cost=12.05 ms=0.1\nB > 1 cost=0.05 ms=3\n")
	n, err := network.Load(t.Context(), network.Source{Arcs: path})
	if err != nil {
		t.Fatal(err)
	}
	if ducts, err := n.Words("duct"); err != nil || len(ducts.OfArc.Of(0)) != 2 || len(ducts.OfArc.Of(1)) != 0 {
		t.Errorf("got the ducts %+v (%v)", ducts, err)
	}
}

type link struct {
	From  string   `parquet:"from,dict"`
	To    string   `parquet:"to,delta"`
	Cost  *int64   `parquet:"cost"`
	Hop   int32    `parquet:"hop,delta"`
	Open  bool     `parquet:"lit"`
	Ducts []string `parquet:"duct,list"`
	Key   [16]byte `parquet:"key,uuid"`
}

func linksFile(tb testing.TB, options ...parquet.WriterOption) []byte {
	tb.Helper()
	rows := slices.Repeat([]link{{"A", "Bb", new(int64(3)), 1, true, []string{"x"}, [16]byte{15: 1}}}, 20)
	var file bytes.Buffer
	if err := parquet.Write(&file, rows, options...); err != nil {
		tb.Fatal(err)
	}
	return file.Bytes()
}

var codecs = []compress.Codec{
	&parquet.Uncompressed, &parquet.Snappy, &parquet.Gzip, &parquet.Zstd, &parquet.Brotli, &parquet.Lz4Raw,
}

// A size that was believed would take gigabytes, or never end.
func TestNoDamagedParquetIsBelieved(t *testing.T) {
	path := filepath.Join(t.TempDir(), "links.parquet")
	read := func(content []byte) string {
		var before, after runtime.MemStats
		runtime.ReadMemStats(&before)
		shown := netcase.Show(t, network.Source{Arcs: filecase.Write(t, path, content), Columns: map[string]string{"id": "key"}})
		runtime.ReadMemStats(&after)
		if taken := after.TotalAlloc - before.TotalAlloc; taken > 500<<20 {
			t.Fatalf("%d bytes took %d MiB, and gave %s", len(content), taken>>20, shown)
		}
		return shown
	}
	for _, footer := range []string{"\x15\x02\x19\xfc\xff\xff\xff\xff\x07\x00", strings.Repeat("\xfc", 12<<20)} {
		if got := read(append(netcase.Little([]byte("PAR1\x15"+footer), uint32(len(footer))), "PAR1"...)); !strings.Contains(got,
			"is a Parquet file that is damaged") {
			t.Errorf("got %s", got)
		}
	}
	for i, codec := range codecs {
		whole := linksFile(t, parquet.Compression(codec), parquet.DataPageVersion(1+i%2))
		if got := read(whole); !strings.Contains(got, "A > Bb id=00000000-0000-0000-0000-000000000001 cost=3 hop=1\n") {
			t.Fatalf("%v: got %s", codec, got)
		}
		for at := 5; at < len(whole)-8; at += 4 + 37*min(i, 1) {
			content := slices.Clone(whole)
			copy(content[at:], "\xfe\xff\xff\xff\x07")
			read(content)
		}
	}
}

// FuzzParquet starts from pages that are not compressed, and from one file for each way of compressing them.
func FuzzParquet(f *testing.F) {
	f.Add(linksFile(f, parquet.DataPageVersion(1)))
	for _, codec := range codecs {
		f.Add(linksFile(f, parquet.Compression(codec)))
	}
	path := filepath.Join(f.TempDir(), "links.parquet")
	f.Fuzz(func(t *testing.T, content []byte) {
		netcase.Show(t, network.Source{Arcs: filecase.Write(t, path, content)})
	})
}
