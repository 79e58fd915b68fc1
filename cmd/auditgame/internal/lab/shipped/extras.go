package shipped

import (
	"cmp"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
)

const (
	// GotaModule is the path of the small module that makes gota importable in cells.
	GotaModule = Module + "/gota"
	// GotaPackage is what that module requires.
	GotaPackage = "github.com/go-gota/gota/dataframe"
)

// extraFiles are those without which a folder is of no use.
var extraFiles = map[string][]string{
	"gonb": {"gonb", "goimports", "gopls"},
	"gota": {"go.mod", "gota.go"},
}

// Extra returns the folder that "auditgame setup" makes for one of its flags, and whether cells can use it.
func Extra(name string) (dir string, installed bool) {
	cache, err := CacheDir()
	if err != nil {
		return "", false
	}
	dir = filepath.Join(cache, name)
	resolved, _ := filepath.EvalSymlinks(dir)
	dir = cmp.Or(resolved, dir)
	for _, file := range extraFiles[name] {
		if info, err := os.Stat(filepath.Join(dir, file)); err != nil || info.Size() == 0 {
			return dir, false
		}
	}
	return dir, name != "gota" || GotaVersion(dir) != ""
}

// GotaVersion returns the version of gota that the module in dir requires, or "" if Go's
// module cache has lost it. In a workspace, such a module would send every cell to a registry.
func GotaVersion(dir string) string {
	list := exec.Command("go", "list", "-find", "-f={{.Module.Version}}", GotaPackage)
	list.Dir = dir
	list.Env = append(os.Environ(), "GOPROXY=off", "GONOPROXY=none", "GOWORK=off", "GO111MODULE=on",
		"GOFLAGS=-mod=readonly")
	version, err := list.Output()
	if err != nil {
		return ""
	}
	return strings.TrimSpace(string(version))
}

// Modules returns the folders of the modules that every cell may import, the library's first.
func Modules() ([]string, error) {
	library, err := Library()
	if gota, installed := Extra("gota"); installed {
		return []string{library, gota}, err
	}
	return []string{library}, err
}
