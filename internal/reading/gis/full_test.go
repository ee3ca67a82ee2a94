//go:build full

package gis_test

import (
	"testing"

	"github.com/skein-solver/skein/internal/testing/netcase"
)

func TestFullGDALReadsTheSame(t *testing.T) {
	var readings []netcase.Reading
	netcase.Python(t, "gdal_reads.py", &readings)
	for _, reading := range readings {
		t.Run(reading.File, reading.Compare)
	}
	if len(readings) == 0 {
		t.Error("no file was written")
	}
}
