package wire

import (
	"encoding/binary"
	"math"

	"github.com/skein-solver/skein/internal/instance"
)

// longList is the length from which a request's list is stored apart, and once for all that have it.
// Requests with the same filter on arcs, or the same set of terminals, share one such list.
const longList = 16

// listWriter writes, for each list that it takes, 0 if that is short, and else its number from 1.
// The first mention of a number is followed by the list.
type listWriter[T ~int32] struct {
	byAddress map[listAddress[T]]uint64
	byContent map[string]uint64
}

type listAddress[T any] struct {
	first  *T
	length int
}

func (w *listWriter[T]) take(out []byte, list *[]T) []byte {
	if len(*list) < longList {
		return append(out, 0)
	}
	if w.byAddress == nil {
		w.byAddress, w.byContent = map[listAddress[T]]uint64{}, map[string]uint64{}
	}
	address := listAddress[T]{&(*list)[0], len(*list)}
	var content []byte
	if w.byAddress[address] == 0 {
		content = appendDeltas(nil, *list)
		if known := w.byContent[string(content)]; known > 0 {
			w.byAddress[address], content = known, nil
		} else {
			w.byAddress[address] = uint64(len(w.byContent) + 1)
			w.byContent[string(content)] = w.byAddress[address]
		}
	}
	*list = nil
	return append(binary.AppendUvarint(out, w.byAddress[address]), content...)
}

// takeLongLists moves the requests' long lists into bytes, which are nil if there is no such list.
func takeLongLists(requests []instance.Request) (out []byte) {
	var nodes listWriter[instance.Node]
	var arcs listWriter[instance.Arc]
	var darts listWriter[instance.Dart]
	for i := range requests {
		r := &requests[i]
		out = nodes.take(nodes.take(nodes.take(out, &r.From), &r.To), &r.Avoid.Nodes)
		out = darts.take(arcs.take(out, &r.Avoid.Arcs), &r.Avoid.Darts)
	}
	if len(nodes.byContent)+len(arcs.byContent)+len(darts.byContent) == 0 {
		return nil
	}
	return seal(out)
}

func restoreLongLists(requests []instance.Request, data []byte) error {
	if len(data) == 0 {
		return nil
	}
	raw, err := unseal(data, InstanceLimit)
	if err != nil {
		return err
	}
	r := newReader(raw)
	var nodes [][]instance.Node
	var arcs [][]instance.Arc
	var darts [][]instance.Dart
	for i := range requests {
		request := &requests[i]
		restoreList(r, &nodes, &request.From)
		restoreList(r, &nodes, &request.To)
		restoreList(r, &nodes, &request.Avoid.Nodes)
		restoreList(r, &arcs, &request.Avoid.Arcs)
		restoreList(r, &darts, &request.Avoid.Darts)
	}
	return r.finish()
}

func restoreList[T ~int32](r *reader, seen *[][]T, list *[]T) {
	number := r.count(len(*seen) + 1)
	if number > len(*seen) {
		*seen = append(*seen, readDeltas[T](r, 0, math.MaxInt32))
	}
	if number > 0 {
		*list = (*seen)[number-1]
	}
}
