.PHONY: dist freeze shipping

dist: ## Build the archives and their checksums in dist/. VERSION and PLATFORMS may be set.
	GO="$(GO)" sh release/dist.sh

freeze: ## Add today's names to the lists in release/frozen. Do it when you release.
	$(TEST) -count=1 ./cmd/apiconform -run TestReleasedNamesStay -freeze

shipping: ## Test the archive, go install, the action and the CI examples.
	$(TEST) -tags shipping -count=1 -timeout 30m ./release
