//go:build unix

package main

import (
	"encoding/json"
	"fmt"
	"os"
	"os/exec"
	"runtime"
	"strconv"
	"syscall"
	"time"

	"github.com/getkin/kin-openapi/openapi3"
)

// The program runs itself in these modes. A child's peak memory includes
// that of the process that forked it, so a small go-between does the forking.
const (
	stopwatchMode = "-stopwatch"
	plainLoadMode = "-plain-load"
	replayMode    = "-replay"
)

// cost is what a process took.
type cost struct {
	Seconds, PeakMB float64
}

func seconds(c cost) float64 { return c.Seconds }

func child(mode string, args []string) error {
	switch mode {
	case replayMode:
		workers, err := strconv.Atoi(args[2])
		if err != nil {
			return err
		}
		return sendAll(args[0], args[1], workers)
	case plainLoadMode:
		data, err := os.ReadFile(args[0])
		if err == nil {
			_, err = openapi3.NewLoader().LoadFromData(data)
		}
		return err
	}
	cmd := exec.Command(args[0], args[1:]...)
	started := time.Now()
	output, err := cmd.CombinedOutput()
	if err != nil {
		return fmt.Errorf("%s: %w\n%s", cmd, err, output)
	}
	state := cmd.ProcessState
	peak := float64(state.SysUsage().(*syscall.Rusage).Maxrss) / 1024
	if runtime.GOOS == "darwin" {
		peak /= 1024
	}
	return json.NewEncoder(os.Stdout).Encode(cost{time.Since(started).Seconds(), peak})
}

func self() string {
	path, err := os.Executable()
	check(err)
	return path
}

// measure runs a program that must succeed.
func (b bench) measure(program string, args ...string) cost {
	cmd := exec.Command(self(), append([]string{stopwatchMode, program}, args...)...)
	cmd.Dir, cmd.Stderr = b.folder, os.Stderr
	output, err := cmd.Output()
	check(err)
	var c cost
	check(json.Unmarshal(output, &c))
	return c
}
