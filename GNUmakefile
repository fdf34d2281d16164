VERSION    ?= 0.1.0
PLUGIN_DIR ?= $(HOME)/.terraform.d/plugins
TESTFLAGS  ?=
PACKAGES   ?= ./...
# The release that test-keystone and bench start: 22 or 27.
export KEYSTONE_RELEASE ?= 22
# simple is SQLite and one worker; production is MariaDB, memcached and three.
export KEYSTONE_SETUP ?= simple
# The version that test-terraform installs and runs.
TERRAFORM_VERSION ?= 1.15.5

# The CLI that the demo and the tests use.
CLI ?= $(or $(shell command -v terraform),$(shell command -v tofu),$(CURDIR)/bin/tofu)
export TF_ACC_TERRAFORM_PATH = $(CLI)

GOTEST   = go test -count=1 -timeout=60m $(TESTFLAGS)
PLATFORM = $(shell go env GOOS)_$(shell go env GOARCH)
BINARY   = terraform-provider-keystone

.PHONY: build install demo test test-keystone test-tofu test-terraform soak fuzz bench lint docs check-docs check-compat baselines

build:
	go build -ldflags '-X main.version=$(VERSION)' -o bin/ . ./internal/cmd/keystone-mock

install: build
	for host in registry.terraform.io registry.opentofu.org; do \
	  dir="$(PLUGIN_DIR)/$$host/terraformproviderkeystone/keystone/$(VERSION)/$(PLATFORM)"; \
	  mkdir -p "$$dir" && install bin/$(BINARY) "$$dir/$(BINARY)_v$(VERSION)" || exit; \
	done

# The pinned OpenTofu is built only where it is the CLI.
NEEDS_CLI = $(if $(findstring $(CURDIR)/bin/tofu,$(CLI)),bin/tofu)

demo: $(NEEDS_CLI)
	@go run ./internal/cmd/demo

test: $(NEEDS_CLI)
	$(GOTEST) $(PACKAGES)

test-keystone: $(NEEDS_CLI)
	$(GOTEST) -tags=keystone $(patsubst ./...,./internal/...,$(PACKAGES))

test-tofu: bin/tofu
	$(MAKE) test CLI="$(CURDIR)/bin/tofu"

test-terraform: bin/terraform-$(TERRAFORM_VERSION)
	$(MAKE) test CLI="$(CURDIR)/$<"

soak: $(NEEDS_CLI)
	$(GOTEST) -v -parallel=4 -run=TestSoak ./internal/provider -soak=20
	$(GOTEST) -v -run=TestRandomRefactorings ./internal/testing/refactor -pairs=200

fuzz:
	go test -run='^$$' -fuzz=FuzzReplies -fuzztime=1m ./sdk/keystone
	go test -run='^$$' -fuzz=FuzzRules -fuzztime=1m ./sdk/mapping
	go test -run='^$$' -fuzz=FuzzParse -fuzztime=20s ./sdk/policy
	go test -run='^$$' -fuzz=FuzzImportID -fuzztime=20s ./internal/framework/lifecycle

bench: $(NEEDS_CLI)
	go test -p=1 -run='^$$' -bench=. ./sdk/...
	$(GOTEST) -tags=keystone -run='^$$' -bench=. -skip=PolicyOnKeystone -benchtime=1x ./internal/testing/scale
	KEYSTONE_SETUP=production $(GOTEST) -tags=keystone -run='^$$' -bench=PolicyOnKeystone -benchtime=1x ./internal/testing/scale

lint: bin/golangci-lint
	bin/golangci-lint run
	bin/golangci-lint run --build-tags=keystone

# The docs have one CLI of their own, so that they come out the same everywhere.
DOCS_CLI = bin/terraform-1.15.5

docs: bin/tfplugindocs $(DOCS_CLI)
	scripts/docs "$(CURDIR)/$(DOCS_CLI)" docs

check-docs: bin/tfplugindocs $(DOCS_CLI)
	scripts/docs "$(CURDIR)/$(DOCS_CLI)" bin/docs
	diff -r docs bin/docs || { echo "docs/ is stale: run make docs"; exit 1; }

check-compat: bin/apidiff
	scripts/sdk-api check
	go test -count=1 ./internal/testing/compat

baselines: check-compat
	scripts/sdk-api record
	go test -count=1 ./internal/testing/compat -record

bin/terraform-%:
	scripts/install-terraform $*

bin/apidiff: tools/apidiff/go.mod
bin/golangci-lint: tools/lint/go.mod
bin/tfplugindocs: tools/docs/go.mod
bin/tofu: tools/tofu/go.mod
bin/apidiff bin/golangci-lint bin/tfplugindocs bin/tofu:
	@echo "Building $@; the first time takes some minutes."
	cd $(<D) && go build -o "$(CURDIR)/bin/" tool
	@touch $@
