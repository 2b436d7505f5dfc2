package shop

import (
	"encoding/json"
	"fmt"
	"os"
	"testing"

	"github.com/apiconform/apiconform/suites"
	"github.com/onsi/ginkgo/v2"
)

// TestMounts mounts each config in $CONFIGS in a container of its own.
func TestMounts(t *testing.T) {
	var configs []suites.Config
	if err := json.Unmarshal([]byte(os.Getenv("CONFIGS")), &configs); err != nil {
		t.Fatal(err)
	}
	for i, config := range configs {
		name := fmt.Sprint("shop", i+1)
		decorators := []any{ginkgo.Label(name)}
		if os.Getenv("ORDERED") != "" {
			decorators = append(decorators, ginkgo.Ordered, ginkgo.ContinueOnFailure)
		}
		ginkgo.Describe(name, decorators, func() { suites.Mount(config) })
	}
	ginkgo.RunSpecs(t, "Team", ginkgo.Label("integration"))
}
