GO       ?= go
FUZZTIME ?= 10s
BENCH    ?= .
VERSION  ?=

# The linter is installed outside the checkout, and stays out of go.mod.
LINT_VERSION := v2.15.0
TOOLS        ?= $(or $(XDG_CACHE_HOME),$(HOME)/.cache)/sdpneg
LINT_DIR     := $(TOOLS)/golangci-lint-$(LINT_VERSION)
GOLANGCI     ?= $(LINT_DIR)/golangci-lint

# The library, and the modules nested in it.
MODULES ?= $(sort $(patsubst %/go.mod,%,$(shell find . -name go.mod -not -path '*/testdata/*' -not -path '*/.*')))

# The race detector needs cgo, a C compiler and a platform that has it.
RACE ?= $(shell $(GO) build -race runtime/race >/dev/null 2>&1 && echo -race)

# $(call each,COMMAND[,EXCEPT]) runs a command in every module, or in all but some.
each = @set -e; for module in $(filter-out $(2),$(MODULES)); do echo "$$module: $(1)"; (cd $$module && $(1)); done

.PHONY: build test conformance interop lint tidy-check bench fuzz clean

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
	$(GO) test -run '^$$' -bench '$(BENCH)' -benchmem ./...

# go test fuzzes one target at a time. In its list, a package's name follows its targets.
# Minimising each new input would take up the whole of FUZZTIME.
fuzz:
	@set -e; list=$$($(GO) test -list '^Fuzz' ./...) || { echo "$$list"; exit 1; }; \
	echo "$$list" | awk '/^Fuzz/ { names[n++] = $$1 } /^ok/ { for (i = 0; i < n; i++) print $$2, names[i]; n = 0 }' | \
	while read -r package target; do \
		echo "$$package: $$target"; \
		$(GO) test -run '^$$' -fuzz "^$$target\$$" -fuzztime $(FUZZTIME) -fuzzminimizetime 1x $$package; \
	done

clean:
	rm -rf bin

$(LINT_DIR)/golangci-lint:
	GOBIN=$(LINT_DIR) $(GO) install github.com/golangci/golangci-lint/v2/cmd/golangci-lint@$(LINT_VERSION)
