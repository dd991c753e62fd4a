GO       ?= go
FUZZTIME ?= 10s
VERSION  ?= $(shell git describe --tags --always --dirty 2>/dev/null || echo devel)

ROUNDS    ?= 7
BENCHTIME ?= 300ms
PLATFORMS ?= linux/amd64 linux/arm64 darwin/amd64 darwin/arm64 windows/amd64 windows/arm64

# The tools are installed outside the checkout, and stay out of go.mod.
TOOLS           ?= $(or $(XDG_CACHE_HOME),$(HOME)/.cache)/sdpneg
LINT_VERSION    := v2.15.0
LINT_DIR        := $(TOOLS)/golangci-lint-$(LINT_VERSION)
GOLANGCI        ?= $(LINT_DIR)/golangci-lint
APIDIFF_VERSION := v0.0.0-20261211212107-2c960c75c82f
APIDIFF_DIR     := $(TOOLS)/apidiff-$(APIDIFF_VERSION)
APIDIFF         ?= $(APIDIFF_DIR)/apidiff

# The library, and the modules nested in it.
MODULES ?= $(sort $(patsubst %/go.mod,%,$(shell find . -name go.mod -not -path '*/testdata/*' -not -path '*/.*')))

# The race detector needs cgo, a C compiler and a platform that has it.
RACE ?= $(shell $(GO) build -race runtime/race >/dev/null 2>&1 && echo -race)

# $(call each,COMMAND[,EXCEPT]) runs a command in every module, or in all but some.
each = @set -e; for module in $(filter-out $(2),$(MODULES)); do echo "$$module: $(1)"; (cd $$module && $(1)); done

.PHONY: build test conformance interop lint tidy-check bench fuzz compat dist clean

build:
	$(GO) build -trimpath -ldflags '-X main.version=$(VERSION)' -o bin/sdpneg ./cmd/sdpneg

test:
	$(call each,$(GO) test $(RACE) ./...,./interop)

# Each sample alone, and then each offer with its answer.
conformance: build
	bin/sdpneg check testdata/offers
	@set -e; for answer in testdata/offers/*/*.answer.sdp; do \
		offer=$${answer%.answer.sdp}.sdp; \
		echo "bin/sdpneg check --dialog $$offer $$answer"; \
		bin/sdpneg check --dialog $$offer $$answer; \
	done

# The result depends on installed programs, which the test cache does not see.
# It needs root, for network namespaces.
interop:
	cd interop && $(GO) test -count=1 -timeout 10m ./...

lint: $(GOLANGCI)
	$(call each,$(GO) vet ./...)
	$(call each,$(GOLANGCI) run --allow-parallel-runners ./...)

tidy-check:
	$(call each,$(GO) mod tidy -diff)

bench:
	@$(GO) -C bench run . -rounds $(ROUNDS) -time $(BENCHTIME)

# go test fuzzes one target at a time. In its list, a package's name follows its targets.
# Minimising each new input would take up the whole of FUZZTIME.
fuzz:
	@set -e; list=$$($(GO) test -list '^Fuzz' ./...) || { echo "$$list"; exit 1; }; \
	echo "$$list" | awk '/^Fuzz/ { names[n++] = $$1 } /^ok/ { for (i = 0; i < n; i++) print $$2, names[i]; n = 0 }' | \
	while read -r package target; do \
		echo "$$package: $$target"; \
		$(GO) test -run '^$$' -fuzz "^$$target\$$" -fuzztime $(FUZZTIME) -fuzzminimizetime 1x $$package; \
	done

# apidiff leaves out internal packages, and exits with 0 whatever it finds.
compat: $(APIDIFF)
	@git cat-file -e '$(RELEASE)^{commit}' 2>/dev/null || { echo "usage: make compat RELEASE=<commit or tag of this repository>" >&2; exit 2; }
	@set -e; old=$$(mktemp -d); trap 'rm -rf "$$old"' EXIT; module=$$($(GO) list -m); \
	git archive '$(RELEASE)' | tar -x -C "$$old"; \
	(cd "$$old" && $(APIDIFF) -m -w old.api $$module); \
	$(APIDIFF) -m -w "$$old/new.api" $$module; \
	$(APIDIFF) -m -incompatible "$$old/old.api" "$$old/new.api" >"$$old/broken" 2>"$$old/log" || { cat "$$old/log" >&2; exit 1; }; \
	if [ -s "$$old/broken" ]; then echo "Incompatible with $(RELEASE):"; cat "$$old/broken"; exit 1; fi; \
	echo "The API is compatible with $(RELEASE)."

# One archive for each platform. A static binary has to carry the licences of what is linked into it.
dist:
	rm -rf dist
	@set -e; for platform in $(PLATFORMS); do \
		export CGO_ENABLED=0 GOOS=$${platform%/*} GOARCH=$${platform#*/}; \
		name=sdpneg-$(VERSION)-$$GOOS-$$GOARCH; echo "dist/$$name"; mkdir -p dist/$$name; \
		$(GO) build -trimpath -ldflags '-s -w -X main.version=$(VERSION)' -o dist/$$name/ ./cmd/sdpneg; \
		cp -R LICENSE README.md docs dist/$$name; \
		$(GO) list -deps -f '{{if .Standard}}Go {{.Root}}{{else if not .Module.Main}}{{.Module.Path}} {{.Module.Dir}}{{end}}' ./cmd/sdpneg | sort -u | \
		while read -r module dir; do \
			printf '\n==== %s\n\n' $$module; find "$$dir" -maxdepth 1 -type f \( -name 'LICENSE*' -o -name NOTICE \) -exec cat {} +; \
		done >dist/$$name/THIRD-PARTY.txt; \
		(cd dist && if [ $$GOOS = windows ]; then zip -qr $$name.zip $$name; else tar -czf $$name.tar.gz $$name; fi); \
		rm -r dist/$$name; \
	done
	cd dist && $(if $(shell command -v sha256sum),sha256sum,shasum -a 256) sdpneg-* >SHA256SUMS

clean:
	rm -rf bin dist

$(LINT_DIR)/golangci-lint:
	GOBIN=$(LINT_DIR) $(GO) install github.com/golangci/golangci-lint/v2/cmd/golangci-lint@$(LINT_VERSION)

$(APIDIFF_DIR)/apidiff:
	GOBIN=$(APIDIFF_DIR) $(GO) install golang.org/x/exp/cmd/apidiff@$(APIDIFF_VERSION)
