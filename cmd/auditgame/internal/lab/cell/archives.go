package cell

import (
	"context"
	"maps"
	"slices"

	"github.com/auditgame/auditgame/cmd/auditgame/internal/lab/assist"
)

// archive is a compiled package. It has the fields of "go list -export -json".
type archive struct {
	ImportPath, Export, Dir string
	Deps                    []string
	Module                  *struct {
		Dir     string
		Main    bool
		Replace *struct{}
	}
}

// locate compiles imports and all that they import, unless it has done so, and
// notes their archives. One that cannot be compiled has no Export.
func (w *workspace) locate(ctx context.Context, env, imports []string) error {
	isKnown := func(path string) bool { return w.archives[path].Export != "" || path == "unsafe" }
	missing := slices.DeleteFunc(slices.Clone(imports), isKnown)
	if len(missing) == 0 {
		return nil
	}
	args := []string{"-e", "-export", noDebugData, "-deps", "-json=ImportPath,Export,Dir,Deps,Module", "--"}
	listed, err := list[archive](ctx, w, env, append(args, missing...)...)
	for _, a := range listed {
		w.archives[a.ImportPath] = *a
	}
	return err
}

// editable reports whether the user may change a package while the kernel runs.
func (w *workspace) editable(a archive) bool {
	return a.Module != nil && (a.Module.Replace != nil || a.Module.Main && a.Module.Dir != w.library)
}

// forgetEditable drops what was learnt about packages that may have been edited.
func (w *workspace) forgetEditable() {
	before := len(w.archives)
	maps.DeleteFunc(w.archives, func(_ string, a archive) bool { return w.editable(a) })
	if len(w.archives) < before {
		w.typed = nil
	}
}

// types reads the packages that have been located.
func (w *workspace) types() *assist.Packages {
	if w.typed == nil {
		w.typed = assist.NewPackages(func(path string) assist.Compiled {
			return assist.Compiled{Archive: w.archives[path].Export, Dir: w.archives[path].Dir}
		})
	}
	return w.typed
}
