.PHONY: dist shipping

dist: ## Build the archives and their checksums in dist/. VERSION and PLATFORMS may be set.
	GO="$(GO)" sh release/dist.sh

shipping: ## Test the archive, go install, the action and the CI examples.
	$(GO) test -tags shipping -count=1 -timeout 30m ./release
