package input

import "regexp"

// Uncalculated stands in a cell whose formula has no saved value.
const Uncalculated = "(a formula that was never calculated)"

// errorCell matches what a spreadsheet shows in place of a value, in English and in the usual translations.
var errorCell = regexp.MustCompile(`^(#[¡¿]?[\pL/_0]{2,12}[!?]|#(N/[ADB]|NV|NB|GETTING_DATA|FEHLER)|Err:\d{3})$`)

// IsNoValue reports whether a cell holds a spreadsheet's error, such as #N/A, or a formula that was never calculated.
func IsNoValue(cell []byte) bool {
	if len(cell) < 3 || cell[0] != '#' && cell[0] != '(' && (cell[0] != 'E' || cell[2] != 'r') {
		return false
	}
	return string(cell) == Uncalculated || errorCell.Match(cell)
}
