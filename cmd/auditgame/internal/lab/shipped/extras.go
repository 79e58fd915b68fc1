package shipped

import (
	"cmp"
	"path/filepath"
)

// GotaModule is the path of the small module that makes gota importable in cells.
const GotaModule = Module + "/gota"

// Extra returns the folder that "auditgame setup" makes for one of its flags, and whether it is there.
func Extra(name string) (dir string, installed bool) {
	cache, err := CacheDir()
	if err != nil {
		return "", false
	}
	dir = filepath.Join(cache, name)
	resolved, err := filepath.EvalSymlinks(dir)
	return cmp.Or(resolved, dir), err == nil
}

// Modules returns the folders of the modules that every cell may import, the library's first.
func Modules() ([]string, error) {
	library, err := Library()
	if gota, installed := Extra("gota"); installed {
		return []string{library, gota}, err
	}
	return []string{library}, err
}
