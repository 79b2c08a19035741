package load

import (
	"fmt"
	"go/build"
	"slices"
	"strings"

	"github.com/ptolemygo/ptolemygo/compiler/internal/source"
)

// platforms are the ports of Go, the common ones first.
var platforms = strings.Fields(`
	linux/amd64 darwin/arm64 windows/amd64 linux/arm64 darwin/amd64 windows/arm64
	linux/386 linux/arm windows/386 freebsd/amd64 js/wasm wasip1/wasm
	aix/ppc64 android/arm64 android/amd64 android/386 android/arm dragonfly/amd64
	freebsd/386 freebsd/arm freebsd/arm64 illumos/amd64 ios/arm64 ios/amd64
	linux/loong64 linux/mips linux/mips64 linux/mips64le linux/mipsle
	linux/ppc64 linux/ppc64le linux/riscv64 linux/s390x
	netbsd/amd64 netbsd/386 netbsd/arm netbsd/arm64
	openbsd/amd64 openbsd/386 openbsd/arm openbsd/arm64 openbsd/ppc64 openbsd/riscv64
	plan9/amd64 plan9/386 plan9/arm solaris/amd64`)

// maxGuessedTags bounds the search for a file's tags, which is exponential.
const maxGuessedTags = 8

// ContextFor finds a build context in which all the files are built. It stays
// as close as it can to base, and never sets the tag "ignore".
func ContextFor(base build.Context, files ...*source.File) (build.Context, bool) {
	var free []string
	for _, f := range files {
		for _, tag := range f.Header().Constraint.Tags() {
			if isCustom(tag) && !slices.Contains(free, tag) {
				free = append(free, tag)
			}
		}
	}
	free = free[:min(len(free), maxGuessedTags)]

	host := base.GOOS + "/" + base.GOARCH
	for flips := range 1 << len(free) {
		ctx := base
		ctx.BuildTags = slices.Clone(ctx.BuildTags)
		for i, tag := range free {
			if flips&(1<<i) == 0 {
				continue
			}
			if at := slices.Index(ctx.BuildTags, tag); at >= 0 {
				ctx.BuildTags = slices.Delete(ctx.BuildTags, at, at+1)
			} else {
				ctx.BuildTags = append(ctx.BuildTags, tag)
			}
		}
		for _, platform := range append([]string{host}, platforms...) {
			ctx.GOOS, ctx.GOARCH, _ = strings.Cut(platform, "/")
			for _, ctx.CgoEnabled = range []bool{base.CgoEnabled, !base.CgoEnabled} {
				if !slices.ContainsFunc(files, func(f *source.File) bool { return !f.Builds(ctx) }) {
					return ctx, true
				}
			}
		}
	}
	return build.Context{}, false
}

// isCustom reports whether a tag is one that -tags would set. Release tags
// count, so that a file for a later Go is generated if it can be read.
func isCustom(tag string) bool {
	switch tag {
	case source.Tag, "ignore", "cgo", "unix", "gc":
		return false
	}
	return !slices.ContainsFunc(platforms, func(p string) bool {
		return strings.HasPrefix(p, tag+"/") || strings.HasSuffix(p, "/"+tag)
	})
}

// Describe returns a context as the settings that select it.
func Describe(ctx build.Context) string {
	s := fmt.Sprintf("GOOS=%s GOARCH=%s", ctx.GOOS, ctx.GOARCH)
	if !ctx.CgoEnabled {
		s += " CGO_ENABLED=0"
	}
	if len(ctx.BuildTags) > 0 {
		s += " -tags=" + strings.Join(ctx.BuildTags, ",")
	}
	return s
}
