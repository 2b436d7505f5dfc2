GO ?= go
export CGO_ENABLED ?= 0
# `make lint` vets. Left to itself, `go test` would vet every dependency again for each set of flags.
TEST := $(GO) test -vet=off
# Some tests wait for timers, so one more package than there are cores runs at a time.
JOBS ?= $(shell echo $$(( $$(getconf _NPROCESSORS_ONLN) + 1 )))
TAGS := interop,corpus,browser,soak,shipping

.PHONY: build demo recipe test race lint docs browser interop corpus soak bench

build: ## Build bin/apiconform.
	$(GO) build -o bin/apiconform ./cmd/apiconform

demo: build ## Run against the built-in reference service.
	bin/apiconform demo

# The compiler, the linter and the tests all finish sooner if they collect garbage less often.
test race lint browser shipping: export GOGC ?= 400

recipe: ## Say which step is missing from a new check.
	$(TEST) ./probes -run TestEveryCheckFollowsTheRecipe

test: recipe ## Run the tests.
	$(TEST) -p $(JOBS) -timeout 30m ./...

# A package is concurrent if it or its tests synchronise, serve HTTP or make runs.
CONCURRENT = $(shell $(GO) list -f '{{.ImportPath}} {{.Imports}} {{.TestImports}} {{.XTestImports}}' ./... | \
	awk '/[[ \/](sync|httptest|parallel|testrun)[] \/]/ { print $$1 }')

# The flag is in GOFLAGS so that the programs which tests build get the race detector too.
# GORACE keeps each of them from sleeping for a second when it exits.
race: ## Test the concurrent packages with the race detector, without the sweeps. It needs a C compiler.
	CGO_ENABLED=1 GORACE=atexit_sleep_ms=0 GOFLAGS="$$($(GO) env GOFLAGS) -race" $(TEST) -p $(JOBS) -short -timeout 30m $(CONCURRENT)

lint: ## Type-check and lint all code, tests too.
	$(GO) build ./...
	$(GO) vet -tags $(TAGS) ./...
	GO="$(GO)" .ci/golangci-lint run --timeout 20m ./...

docs: recipe ## Write the generated pages under docs/ again.
	$(TEST) ./internal/output/manual ./suites -run 'Docs|Schema' -update

browser: ## Test the HTML report in headless Chromium.
	$(TEST) -tags browser ./reports -run TestPage

interop: ## Run against nine real services, which it installs.
	$(TEST) -tags interop -count=1 -timeout 60m -v ./fixtures/services

corpus: ## Plan some thousand public specs, and check requests against Prism.
	$(TEST) -tags corpus -count=1 -timeout 90m -v ./fixtures/corpus

soak: ## Make 50 runs while another client writes, and 2,000 against drawn services.
	$(TEST) -tags soak -count=1 -timeout 60m ./suites ./fixtures/bookshop ./internal/records/property -run 'Soak|Churn'

bench: ## Measure the figures of docs/performance.md.
	$(GO) run ./internal/dev/bench

include release/release.mk
