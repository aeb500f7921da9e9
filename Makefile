# make run    run the suite on the reference endpoint, or on ENDPOINT=URL
# make test   run the quick tests
# make score  run the exhaustive tests too

# Only make's own command line sets the version. A CI job often has a variable of this name for something else.
VERSION := $(shell git describe --tags --always --dirty 2>/dev/null || echo devel)
PREFIX ?= $(if $(filter 0,$(shell id -u)),/usr/local,$(HOME)/.local)
FUZZTIME ?= 20s
TOOLS ?= $(or $(XDG_CACHE_HOME),$(HOME)/.cache)/egoncheck-tools
LINT_VERSION := v2.15.0
NFPM_VERSION := v2.48.0
LINT := $(TOOLS)/golangci-lint-$(LINT_VERSION)/golangci-lint
NFPM := $(TOOLS)/nfpm-$(NFPM_VERSION)/nfpm

.PHONY: build prerequisites run test race lint score whole-score quick mutants bench pgo fuzz docs install dist release clean

build: prerequisites
	go build -trimpath -ldflags '-s -w -X github.com/egoncheck/egoncheck/internal/text/version.stamped=$(VERSION)' -o bin/egoncheck ./tools/egoncheck

prerequisites:
	@scripts/prerequisites build

# An ENDPOINT that is set but empty is an error, and never the reference endpoint.
run: build
	bin/egoncheck run $(if $(filter undefined,$(origin ENDPOINT)),--reference,--endpoint "$$ENDPOINT") --out reports/out $(ARGS)

# The project's own tests must not reach an endpoint that the shell happens to be set up for.
WITHOUT_SETTINGS = env $$(env | sed -n 's/^\(EGONCHECK_[A-Z_]*\)=.*/-u \1/p')

# With the command's profile, Go would compile every package a second time.
lint test score whole-score race: export GOFLAGS += -pgo=off

test: prerequisites
	$(WITHOUT_SETTINGS) go test -count=1 -short ./...

# The packages under internal/testing only repeat, many times over, what the others do concurrently.
race: prerequisites
	$(WITHOUT_SETTINGS) go test -count=1 -race -short -timeout 40m $$(go list ./... | grep -v /internal/testing/)
	$(WITHOUT_SETTINGS) go test -count=1 -race -run 'Stuck|FiftyClients' ./internal/live/proxy ./internal/live/recording

lint: prerequisites $(LINT)
	go build ./...
	go vet ./...
	$(LINT) run

score: prerequisites
	$(WITHOUT_SETTINGS) go test -count=1 -timeout 30m ./...

# score tries each defect only with the cases that are meant for it. This tries it with all, for docs/measurements.md.
whole-score: prerequisites
	cd internal/testing/score && go test -count=1 -timeout 30m -whole
	cd internal/testing/mutants && go test -count=1 -timeout 30m -run TestMutantsOnLargeData -large
	go test -count=1 -v -run TestEveryService ./internal/testing/endtoend -every-service

quick: prerequisites
	cd internal/testing/mutants && go test -count=1 -timeout 30m -run TestChooseTheQuickProfile -choose-quick

mutants: prerequisites
	cd internal/testing/mutants && go test -count=1 -timeout 30m -all -survivors

# The compiler finds the profile beside the command. -trimpath and pprof keep the builder's own paths out of it.
pgo: prerequisites
	go test -trimpath -run '^$$' -bench TypicalWork -benchtime 10x -o bin/bench.test -cpuprofile "$(CURDIR)/bin/cpu.prof" ./internal/testing/bench
	go tool pprof -proto -symbolize none bin/bench.test bin/cpu.prof > tools/egoncheck/default.pgo

bench: prerequisites
	@scripts/prerequisites bench
	go test -count=1 -run '^$$' -bench . -benchtime 1x ./internal/testing/bench

fuzz: prerequisites
	scripts/fuzz $(FUZZTIME)

docs: prerequisites
	go test -count=1 ./docs -update

install: build
	mkdir -p '$(DESTDIR)$(PREFIX)/bin'
	install -m 0755 bin/egoncheck '$(DESTDIR)$(PREFIX)/bin/egoncheck'

dist: build $(NFPM)
	@scripts/prerequisites dist
	TOOLS='$(TOOLS)' scripts/dist '$(VERSION)' '$(NFPM)'

release: dist
	TOOLS='$(TOOLS)' scripts/glibc-sources linux_amd64 linux_arm64

clean:
	rm -rf bin dist reports/out

$(LINT):
	GOBIN='$(@D)' go install github.com/golangci/golangci-lint/v2/cmd/golangci-lint@$(LINT_VERSION)

$(NFPM):
	GOBIN='$(@D)' go install github.com/goreleaser/nfpm/v2/cmd/nfpm@$(NFPM_VERSION)
