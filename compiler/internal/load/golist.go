package load

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"go/build"
	"os"
	"os/exec"
	"slices"
	"strings"

	"golang.org/x/tools/go/packages"
)

// goList runs go list, with some settings on top of the process's own. If go
// fails, the error is what it said.
func goList(ctx context.Context, dir string, env, args []string) (string, error) {
	cmd := exec.CommandContext(ctx, "go", append([]string{"list"}, args...)...)
	cmd.Dir = dir
	cmd.Env = append(cmd.Environ(), env...)
	var stderr bytes.Buffer
	cmd.Stderr = &stderr
	out, err := cmd.Output()
	switch {
	case err == nil:
		return string(out), nil
	case stderr.Len() > 0:
		return "", errors.New(strings.TrimSpace(stderr.String()))
	}
	return "", fmt.Errorf("running go list: %w", err)
}

// list runs go list in a build context.
func (w *Workspace) list(ctx context.Context, in build.Context, args ...string) (string, error) {
	return goList(ctx, w.Dir, w.environ(in), append(w.buildFlags(in), args...))
}

// packagesConfig returns how go/packages loads in a build context.
func (w *Workspace) packagesConfig(ctx context.Context, in build.Context, more packages.LoadMode) *packages.Config {
	return &packages.Config{
		Context:    ctx,
		Mode:       packages.NeedName | packages.NeedImports | packages.NeedModule | packages.NeedFiles | more,
		Dir:        w.Dir,
		Env:        append(os.Environ(), w.environ(in)...),
		BuildFlags: w.buildFlags(in),
		Fset:       w.Fset,
	}
}

// environ returns the settings with which go builds for a context.
func (w *Workspace) environ(ctx build.Context) []string {
	env := slices.Clone(w.Env)
	if ctx.GOOS != w.Context.GOOS || ctx.GOARCH != w.Context.GOARCH {
		// There is no C compiler for another platform.
		return append(env, "GOOS="+ctx.GOOS, "GOARCH="+ctx.GOARCH, "CGO_ENABLED=0")
	}
	return env
}

// buildFlags returns the flags with which go builds for a context.
func (w *Workspace) buildFlags(ctx build.Context) []string {
	return append(slices.Clone(w.BuildFlags), "-tags="+strings.Join(ctx.BuildTags, ","))
}
