package main

import (
	"crypto/sha256"
	"encoding/hex"
	"encoding/json"
	"errors"
	"fmt"
	"maps"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/ptolemygo/ptolemygo/compiler"
	"github.com/ptolemygo/ptolemygo/internal/atomicfile"
)

// An overlay is the outcome of a job. Its JSON is the file that go's -overlay
// flag reads, which ignores all but Replace.
//
// Overlays are kept in a directory of go's own cache:
//
//	ptolemygo/<job>/latest.json              what the job last gave
//	ptolemygo/<job>/<inputs>/overlay.json    the same, for go to read
//	ptolemygo/<job>/<inputs>/<n>/<name>.go   the content of each file
//
// A run whose inputs are unchanged therefore loads no package.
type overlay struct {
	Replace map[string]string
	// Sources maps each compiled or added file to the source that it comes from.
	Sources map[string]string
	Job     *job
	Inputs  []string // directories
	Digest  string   // of the inputs

	path string
}

// isAdded reports whether path is a generated file with no source of that name.
func (o *overlay) isAdded(path string) bool { return o.Sources[path] != "" && o.Sources[path] != path }

// How long an unused overlay is kept, and how long one that has been superseded:
// a build may still be reading it.
const (
	keepUnused     = 5 * 24 * time.Hour
	keepSuperseded = time.Hour
)

// cachedOverlay returns the overlay for a job, compiling only if it must.
func cachedOverlay(j *job, env goEnv) (*overlay, error) {
	if !filepath.IsAbs(env.GOCACHE) {
		return nil, errors.New("the build cache is required: set GOCACHE to a directory")
	}
	key, err := jobKey(j, env)
	if err != nil {
		return nil, err
	}
	dir := filepath.Join(env.GOCACHE, "ptolemygo", key)
	if o := reuseOverlay(dir, env); o != nil {
		return o, nil
	}

	start := time.Now()
	result, err := j.compile(nil)
	if err != nil {
		return nil, err
	}
	o := &overlay{Replace: map[string]string{}, Sources: map[string]string{}, Job: j, Inputs: result.Inputs}
	maps.Copy(o.Replace, j.Replace)
	digest, changed := fingerprint(o, env)
	if o.Digest = digest; changed.After(start) {
		// A file was saved meanwhile, so the digest may not be of what was compiled.
		o.Digest += "-" + strconv.Itoa(os.Getpid())
	}
	return o, o.save(dir, result.Files)
}

// reuseOverlay returns the latest overlay in a job's directory, or nil if that
// is out of date.
func reuseOverlay(dir string, env goEnv) *overlay {
	o, err := readOverlay(filepath.Join(dir, "latest.json"))
	if err != nil {
		return nil
	}
	o.path = filepath.Join(dir, o.Digest, "overlay.json")
	if digest, _ := fingerprint(o, env); digest != o.Digest || !o.intact() {
		return nil
	}
	now := time.Now()
	os.Chtimes(dir, now, now)
	os.Chtimes(filepath.Dir(o.path), now, now)
	return o
}

// save adds the compiled files to the overlay, and writes all to a job's directory.
func (o *overlay) save(dir string, files []compiler.File) error {
	o.path = filepath.Join(dir, o.Digest, "overlay.json")
	var changes []atomicfile.Change
	for i, f := range files {
		if o.Replace[f.Path] = ""; f.Content != nil {
			// The base name stays, because vet and cgo go by it.
			o.Replace[f.Path], o.Sources[f.Path] = filepath.Join(dir, o.Digest, strconv.Itoa(i), filepath.Base(f.Path)), f.Source
			changes = append(changes, atomicfile.Change{Path: o.Replace[f.Path], Content: f.Content})
		}
	}
	manifest, err := json.Marshal(o)
	if err != nil {
		return err
	}
	changes = append(changes, atomicfile.Change{Path: o.path, Content: manifest}, atomicfile.Change{Path: filepath.Join(dir, "latest.json"), Content: manifest})
	prune(filepath.Dir(dir), keepUnused)
	prune(dir, keepSuperseded)
	for _, c := range changes {
		if err := os.MkdirAll(filepath.Dir(c.Path), 0o777); err != nil {
			return err
		}
	}
	return atomicfile.Apply(changes...)
}

func readOverlay(path string) (*overlay, error) {
	data, err := os.ReadFile(path)
	if err != nil {
		return nil, err
	}
	o := &overlay{path: path}
	return o, json.Unmarshal(data, o)
}

// intact reports whether all the overlay's files are still in the cache.
func (o *overlay) intact() bool {
	paths := []string{o.path}
	for path := range o.Sources {
		paths = append(paths, o.Replace[path])
	}
	return !slices.ContainsFunc(paths, func(path string) bool {
		_, err := os.Stat(path)
		return err != nil
	})
}

// jobKey identifies a job, the settings of go, and this build of the compiler.
func jobKey(j *job, env goEnv) (string, error) {
	self, err := os.Executable()
	if err != nil {
		return "", err
	}
	info, err := os.Stat(self)
	if err != nil {
		return "", err
	}
	request, err := json.Marshal(j)
	sum := sha256.Sum256(fmt.Appendln(request, env, self, info.Size(), info.ModTime().UnixNano()))
	return hex.EncodeToString(sum[:16]), err
}

// fingerprint returns a digest of the content that an overlay depends on, and
// when any of that last changed.
func fingerprint(o *overlay, env goEnv) (digest string, changed time.Time) {
	h := sha256.New()
	add := func(path string) {
		// A file that cannot be read counts as one that is empty.
		content, _ := os.ReadFile(path)
		if info, err := os.Stat(path); err == nil && info.ModTime().After(changed) {
			changed = info.ModTime()
		}
		fmt.Fprintln(h, path, len(content))
		h.Write(content)
	}
	for _, dir := range o.Inputs {
		entries, _ := os.ReadDir(dir)
		for _, e := range entries {
			switch name := e.Name(); {
			case e.IsDir():
				// A pattern may match it, unless it is another module.
				_, err := os.Stat(filepath.Join(dir, name, "go.mod"))
				fmt.Fprintln(h, dir, name, err == nil)
			case strings.HasSuffix(name, ".go") || strings.HasSuffix(name, ".mod"):
				add(filepath.Join(dir, name))
			}
		}
	}
	for _, flag := range o.Job.BuildFlags {
		if path, ok := strings.CutPrefix(flag, "-modfile="); ok {
			add(o.Job.abs(path))
		}
	}
	for _, path := range append(slices.Sorted(maps.Values(o.Job.Replace)), env.GOWORK) {
		add(path)
	}
	return hex.EncodeToString(h.Sum(nil)[:16]), changed
}

// prune removes the directories in dir that have not been used for some time.
func prune(dir string, age time.Duration) {
	entries, _ := os.ReadDir(dir)
	for _, e := range entries {
		if info, err := e.Info(); err == nil && e.IsDir() && time.Since(info.ModTime()) > age {
			os.RemoveAll(filepath.Join(dir, e.Name()))
		}
	}
}
