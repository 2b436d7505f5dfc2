//go:build unix

package main

import (
	"fmt"
	"os"
)

// ticks are the time that a machine's cores have run, and the time that its host kept them waiting.
type ticks struct{ busy, stolen int64 }

// readTicks gives zeros where the system does not tell.
func readTicks() ticks {
	text, _ := os.ReadFile("/proc/stat")
	var user, nice, system, idle, waiting, interrupts, soft, stolen int64
	if _, err := fmt.Sscanf(string(text), "cpu %d %d %d %d %d %d %d %d", &user, &nice, &system, &idle, &waiting, &interrupts, &soft, &stolen); err != nil {
		return ticks{}
	}
	return ticks{user + nice + system + interrupts + soft, stolen}
}

// reportSteal says how far the times since a reading can be trusted.
func reportSteal(before ticks) {
	now := readTicks()
	if stolen, busy := now.stolen-before.stolen, now.busy-before.busy; busy > 0 {
		fmt.Printf("\nThe host withheld %d%% of the CPU time that this machine asked for.\n", 100*stolen/(stolen+busy))
	}
}
