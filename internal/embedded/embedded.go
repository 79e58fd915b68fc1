// Package embedded receives the files that only the module's root package can
// embed, so that the root package need not export them.
package embedded

import "io/fs"

// Files is set when the root package is initialised.
var Files fs.FS
