package instance

// Warnings returns what reading and compiling the problem warned of. The caller must not change it.
func (in *Instance) Warnings() []string {
	if in == nil || in.Places == nil {
		return nil
	}
	return in.Places.Warnings
}
