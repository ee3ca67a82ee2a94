// Package partition divides a network into cells, grows them into overlapping regions,
// and orders the regions so that those which share no node or risk can be solved at once.
//
// It serves skein's own packages, and its parameter types are internal.
package partition
