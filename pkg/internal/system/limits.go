package system

// Limits on a system. The number of axes is limited by grid.MaxDim, and each formula by package expr.
const (
	MaxFileSize   = 1 << 20   // bytes in a system file
	MaxParameters = 1000      // parameters
	MaxNodes      = 1_000_000 // nodes in all formulas together, with parameters written out
	MaxTitle      = 1000      // characters in the system's name
)
