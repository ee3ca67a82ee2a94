package table

import (
	"encoding/base64"

	flatbuffers "github.com/google/flatbuffers/go"

	"github.com/skein-solver/skein/internal/reading/input"
)

// arrowDurations returns the unit of each column that Arrow's schema types as a duration, which Parquet
// itself stores as a plain number. The slots are those of Arrow's Message.fbs and Schema.fbs.
// A damaged schema makes it panic.
func arrowDurations(encoded string) map[string]string {
	const (
		prefix                           = 8 // a marker and a length
		messageHeader, schemaFields      = 8, 6
		fieldName, fieldKind, fieldType  = 4, 8, 10
		duration, durationUnit, millisec = 18, 4, 1
	)
	message, err := base64.StdEncoding.DecodeString(encoded)
	if err != nil || len(message) <= prefix {
		return nil
	}
	if message[0] == 0xff {
		message = message[prefix:]
	} else { // before Arrow 0.15 there was no marker
		message = message[prefix/2:]
	}
	root := flatbuffers.Table{Bytes: message, Pos: flatbuffers.GetUOffsetT(message)}
	var schema, kind flatbuffers.Table
	root.Union(&schema, flatbuffers.UOffsetT(root.Offset(messageHeader)))
	fields, units := flatbuffers.UOffsetT(schema.Offset(schemaFields)), map[string]string{}
	for i := range flatbuffers.UOffsetT(min(schema.VectorLen(fields), input.MaxColumns)) {
		field := flatbuffers.Table{Bytes: message, Pos: schema.Indirect(schema.Vector(fields) + 4*i)}
		if field.GetByteSlot(fieldKind, 0) != duration {
			continue
		}
		field.Union(&kind, flatbuffers.UOffsetT(field.Offset(fieldType)))
		name := field.String(field.Pos + flatbuffers.UOffsetT(field.Offset(fieldName)))
		units[name] = []string{"s", "ms", "µs", "ns"}[kind.GetInt16Slot(durationUnit, millisec)]
	}
	return units
}
