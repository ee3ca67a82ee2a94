package input

// The limits on input, all well above real use. docs/network-formats.md states them.
const (
	MaxFileBytes = 32 << 30 // after decompression
	MaxLineBytes = 16 << 20 // also one quoted cell, one string or one XML token
	MaxNameBytes = 4096     // an id, label or heading
	MaxDepth     = 100      // nesting in YAML, JSON, XML and GML
	MaxColumns   = 16384
	MaxNodes     = 200_000_000
	MaxArcs      = 500_000_000
	MaxRequests  = 5_000_000
	MaxPaths     = 10_000_000 // required in all, or allowed where nothing else bounds them

	// MaxNumber keeps every sum of weights times quantities finite.
	MaxNumber = 1e100

	// Compressed data may grow to freeGrowth bytes, and beyond that to maxGrowth times its size.
	freeGrowth = 16 << 20
	maxGrowth  = 200
)
