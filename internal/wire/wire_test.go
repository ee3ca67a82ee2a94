package wire

import (
	"bytes"
	"encoding/binary"
	"errors"
	"math"
	"testing"

	"github.com/google/go-cmp/cmp"
	"github.com/google/go-cmp/cmp/cmpopts"

	"github.com/skein-solver/skein/internal/instance"
	"github.com/skein-solver/skein/internal/testing/board"
	"github.com/skein-solver/skein/internal/testing/oracle"
)

var sameData = cmp.Options{cmpopts.EquateEmpty(), cmpopts.IgnoreUnexported(instance.Graph{}, instance.Instance{})}

func planted(tb testing.TB, side int) *instance.Instance {
	tb.Helper()
	in, _, err := board.Planted(board.Spec{Width: side, Height: side, Paths: 3, Hops: 4, Within: 0.2, Weighted: true, Seed: 1})
	if err != nil {
		tb.Fatal(err)
	}
	return in
}

func TestInstancesComeBackUnchanged(t *testing.T) {
	instances := []*instance.Instance{planted(t, 30)}
	for seed := range uint64(400) {
		instances = append(instances, oracle.Mixed(seed))
	}
	for i, in := range instances {
		got, err := UnpackInstance(must(PackInstance(in)))
		if err == nil {
			got.Places, err = UnpackPlaces(PackPlaces(in.Places), got.Graph)
		}
		if err != nil {
			t.Fatalf("instance %d: %v", i, err)
		}
		if diff := cmp.Diff(in, got, sameData); diff != "" {
			t.Fatalf("instance %d (-packed +unpacked):\n%s", i, diff)
		}
	}
}

func TestColumnsKeepEveryBit(t *testing.T) {
	for _, values := range [][]float64{
		{1, 1, 1}, {0, 7, 1 << 52}, {0, math.Copysign(0, -1)}, {1 << 53, 1<<53 + 2}, {0.1, 5e-324, math.Inf(1)}, {math.NaN(), 1},
	} {
		r := newReader(appendFloats(nil, values))
		if got := r.column(len(values)); r.finish() != nil || !cmp.Equal(values, got, cmp.Comparer(sameBits)) {
			t.Errorf("%v came back as %v", values, got)
		}
	}
}

func TestUnpackRefuses(t *testing.T) {
	const limit = 1 << 16
	large := must(Pack(make([]byte, 2*limit)))
	_, sizeBytes := binary.Uvarint(large[2:])
	for name, c := range map[string]struct {
		data []byte
		want error
	}{
		"nothing":                {nil, ErrMalformed},
		"another version":        {[]byte{Version + 1, plain, 0x40}, ErrVersion},
		"an unknown compression": {[]byte{Version, 9, 0x40}, ErrMalformed},
		"too much":               {append([]byte{Version, plain}, make([]byte, limit)...), ErrMalformed},
		"too much, decompressed": {large, ErrMalformed},
		"an understated size":    {append([]byte{Version, compressed, 100}, large[2+sizeBytes:]...), ErrMalformed},
		"another type":           {must(Pack(Receipt{})), ErrMalformed},
	} {
		var value []byte
		if err := Unpack(c.data, limit, &value); !errors.Is(err, c.want) {
			t.Errorf("%s: got %v, want %v", name, err, c.want)
		}
	}
}

// An instance that unpacks can be used without a check of its indices, and packs again.
func FuzzUnpackInstance(f *testing.F) {
	for seed := range uint64(4) {
		packed := must(PackInstance(oracle.Planned(seed)))
		for at := range packed {
			changed := bytes.Clone(packed)
			changed[at] ^= 0x15
			f.Add(changed)
		}
	}
	f.Fuzz(func(t *testing.T, data []byte) {
		in, err := UnpackInstance(data)
		if err != nil {
			if !errors.Is(err, ErrMalformed) && !errors.Is(err, ErrVersion) {
				t.Fatal(err)
			}
			return
		}
		if !within(in.Nodes, in.From...) || !within(in.Nodes, in.To...) || len(in.Weights[in.Minimize].Values) != in.Arcs() {
			t.Fatalf("%+v is out of range", in)
		}
		if _, err := UnpackInstance(must(PackInstance(in))); err != nil {
			t.Fatal(err)
		}
	})
}

func BenchmarkPackInstance(b *testing.B) {
	in := planted(b, 160)
	for b.Loop() {
		b.ReportMetric(float64(len(must(PackInstance(in))))/float64(in.Arcs()), "B/arc")
	}
}
