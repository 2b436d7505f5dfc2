GO ?= go
export CGO_ENABLED ?= 0

GOLANGCI_LINT_VERSION := v2.15.0
GOLANGCI_LINT := bin/golangci-lint-$(GOLANGCI_LINT_VERSION)
TAGS := interop,corpus,browser,soak,shipping

.PHONY: build demo test lint docs browser interop corpus soak bench

build: ## Build bin/apiconform.
	$(GO) build -o bin/apiconform ./cmd/apiconform

demo: build ## Run against the built-in reference service.
	bin/apiconform demo

# The race detector needs a C compiler. The sweeps make a whole run for each of
# several hundred faults, so they run without it.
RACE := $(shell command -v "$$($(GO) env CC)" >/dev/null 2>&1 && echo CGO_ENABLED=1 $(GO) test -race || echo $(GO) test)

test: ## Run the tests: with the race detector, then with the sweeps.
	$(RACE) -short -timeout 30m ./...
	$(GO) test -timeout 30m ./...

lint: $(GOLANGCI_LINT) ## Type-check and lint all code, tests too.
	$(GO) build ./...
	$(GO) vet -tags $(TAGS) ./...
	$(GOLANGCI_LINT) run --timeout 20m ./...

$(GOLANGCI_LINT):
	GOBIN="$(CURDIR)/bin" $(GO) install github.com/golangci/golangci-lint/v2/cmd/golangci-lint@$(GOLANGCI_LINT_VERSION)
	mv bin/golangci-lint $@

docs: ## Write the generated pages under docs/ again.
	$(GO) test ./internal/output/manual ./suites -run 'Docs|Schema' -update

browser: ## Test the HTML report in headless Chromium.
	$(GO) test -tags browser ./reports -run TestPage

interop: ## Run against five real services, which it installs.
	$(GO) test -tags interop -count=1 -timeout 30m -v ./fixtures/services

corpus: ## Plan some thousand public specs, and check requests against Prism.
	$(GO) test -tags corpus -count=1 -timeout 90m -v ./fixtures/corpus

soak: ## Make 50 runs while another client writes.
	$(GO) test -tags soak -count=1 -timeout 60m ./suites ./fixtures/bookshop -run 'Soak|Churn'

bench: ## Measure the figures of docs/performance.md.
	$(GO) run ./internal/dev/bench

include release/release.mk
