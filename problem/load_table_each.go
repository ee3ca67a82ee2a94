package problem

import (
	"math"
	"reflect"
	"strings"

	"github.com/skein-solver/skein/internal/reading/document"
)

// eachKeys are those of a request that all rows of a table can share.
var eachKeys = strings.Fields("count quantity limits group where")

// fillRows gives each row what it does not say itself.
func fillRows(rows []Request, each Request) {
	if reflect.ValueOf(each).IsZero() {
		return
	}
	for i, row := range rows {
		rows[i] = each
		overlay(reflect.ValueOf(&rows[i]).Elem(), reflect.ValueOf(row))
	}
}

func (d *decoder) scale(v *document.Value, k *key) *float64 {
	scale := d.number(v, k)
	if scale != nil && (*scale <= 0 || math.IsInf(*scale, 1)) {
		d.faultf(v, k, "is %s; give a number above 0, such as 1.2 for a fifth more", v.Describe())
	}
	return scale
}
