package highs

import (
	"fmt"
	"sync"
	"unsafe"

	"github.com/ebitengine/purego"
)

// library holds the functions of the C API (highs_c_api.h) that skein calls.
// Each takes the instance first, and most return -1 on error.
type library struct {
	major, minor, patch func() int32

	create    func() uintptr
	destroy   func(uintptr)
	intSize   func(uintptr) int32
	setBool   func(uintptr, string, int32) int32
	setInt    func(uintptr, string, int32) int32
	setDouble func(uintptr, string, float64) int32
	setString func(uintptr, string, string) int32

	addCols         func(h uintptr, n int32, cost, lower, upper []float64, terms int32, start, index []int32, value []float64) int32
	addRows         func(h uintptr, n int32, lower, upper []float64, terms int32, start, index []int32, value []float64) int32
	deleteCols      func(h uintptr, n int32, set []int32) int32
	deleteRows      func(h uintptr, n int32, set []int32) int32
	changeCosts     func(h uintptr, first, last int32, cost []float64) int32
	changeColBounds func(h uintptr, first, last int32, lower, upper []float64) int32
	changeRowBounds func(h uintptr, row int32, lower, upper float64) int32
	changeKinds     func(h uintptr, first, last int32, kinds []int32) int32
	setSolution     func(h uintptr, columns, rows, columnDuals, rowDuals []float64) int32

	run         func(uintptr) int32
	clearSolver func(uintptr) int32
	modelStatus func(uintptr) int32
	solution    func(h uintptr, columns, columnDuals, rows, rowDuals []float64) int32
	intInfo     func(uintptr, string, *int32) int32
	doubleInfo  func(uintptr, string, *float64) int32

	setCallback   func(h, callback, user uintptr) int32
	startCallback func(h uintptr, kind int32) int32
	callbackItem  func(data uintptr, name string) unsafe.Pointer
}

var load = sync.OnceValues(func() (*library, error) {
	path, err := Find()
	if err != nil {
		return nil, err
	}
	return open(path)
})

// Load loads the library if it is not loaded yet. Its error wraps ErrMissing.
func Load() error {
	_, err := load()
	return err
}

func open(path string) (*library, error) {
	lib := new(library)
	if err := lib.bind(path); err != nil {
		return nil, fmt.Errorf("%w: %s: %w; run `skein setup` to install HiGHS %s", ErrMissing, path, err, Version)
	}
	return lib, nil
}

func (l *library) bind(path string) error {
	handle, err := purego.Dlopen(path, purego.RTLD_LAZY|purego.RTLD_LOCAL)
	if err != nil {
		return err
	}
	for _, f := range []struct {
		name   string
		target any
	}{
		{"versionMajor", &l.major}, {"versionMinor", &l.minor}, {"versionPatch", &l.patch},
		{"create", &l.create}, {"destroy", &l.destroy}, {"getSizeofHighsInt", &l.intSize},
		{"setBoolOptionValue", &l.setBool}, {"setIntOptionValue", &l.setInt},
		{"setDoubleOptionValue", &l.setDouble}, {"setStringOptionValue", &l.setString},
		{"addCols", &l.addCols}, {"addRows", &l.addRows}, {"deleteColsBySet", &l.deleteCols},
		{"deleteRowsBySet", &l.deleteRows},
		{"changeColsCostByRange", &l.changeCosts}, {"changeColsBoundsByRange", &l.changeColBounds},
		{"changeRowBounds", &l.changeRowBounds}, {"changeColsIntegralityByRange", &l.changeKinds},
		{"setSolution", &l.setSolution}, {"run", &l.run}, {"clearSolver", &l.clearSolver},
		{"getModelStatus", &l.modelStatus}, {"getSolution", &l.solution},
		{"getIntInfoValue", &l.intInfo}, {"getDoubleInfoValue", &l.doubleInfo},
		{"setCallback", &l.setCallback}, {"startCallback", &l.startCallback},
		{"getCallbackDataOutItem", &l.callbackItem},
	} {
		symbol, err := purego.Dlsym(handle, "Highs_"+f.name)
		if err != nil {
			return fmt.Errorf("it lacks Highs_%s, so it is not HiGHS 1.10 or later", f.name)
		}
		purego.RegisterFunc(f.target, symbol)
	}
	if err := checkVersion(l.major(), l.minor(), l.patch()); err != nil {
		return err
	}
	h := l.create()
	defer l.destroy(h)
	if size := l.intSize(h); size != 4 {
		return fmt.Errorf("it was built with %d-byte integers, not 4", size)
	}
	return nil
}

func checkVersion(major, minor, patch int32) error {
	switch {
	case major != 1 || minor < 10:
		return fmt.Errorf("it is version %d.%d.%d, and skein needs 1.10 or a later 1.x", major, minor, patch)
	case minor == 14 && patch == 0:
		return fmt.Errorf("it is version 1.%d.%d, whose presolve calls wrong answers optimal", minor, patch)
	}
	return nil
}
