// Package faulttest holds tests alone. They run the skein command and a separate nats-server as
// real processes, harm them, and expect the paths of an undisturbed run. It needs Linux's /proc.
package faulttest
