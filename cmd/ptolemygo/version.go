package main

import (
	"fmt"
	"runtime"
	"runtime/debug"
)

// version is set by the linker in release builds, which have no module version.
var version string

var versionCommand = &command{
	name: "version", summary: "print the version",
	help: "Version prints the version of ptolemygo, and the Go release that built it.",
	run: func(c *command, args []string) error {
		args, err := c.parse(c.flags(), args)
		if err != nil {
			return err
		}
		if len(args) > 0 {
			return usageError("version takes no arguments")
		}
		fmt.Printf("ptolemygo version %s %s %s/%s\n", buildVersion(), runtime.Version(), runtime.GOOS, runtime.GOARCH)
		return nil
	},
}

func buildVersion() string {
	info, ok := debug.ReadBuildInfo()
	switch {
	case version != "":
		return version
	case !ok:
		return "(unknown)"
	case info.Main.Replace != nil && info.Main.Replace.Version != "":
		return info.Main.Replace.Version
	case info.Main.Replace != nil || info.Main.Version == "":
		return "(devel)"
	}
	return info.Main.Version
}
