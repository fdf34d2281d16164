version: "2"

linters:
  enable:
    - bodyclose
    - copyloopvar
    - depguard
    - errorlint
    - exhaustive
    - gocritic
    - gosec
    - misspell
    - modernize
    - nilerr
    - noctx
    - nolintlint
    - revive
    - unconvert
    - unparam
    - usetesting
  settings:
    exhaustive:
      default-signifies-exhaustive: true
    nolintlint:
      require-explanation: true
      require-specific: true
    depguard:
      rules:
        sdk:
          files: ["**/sdk/**"]
          deny:
            - pkg: github.com/hashicorp/terraform
              desc: programs that use the SDK must not compile Terraform
            - pkg: github.com/terraformproviderkeystone/terraform-provider-keystone/internal
              desc: the SDK stands alone
        requests:
          files: ["**/internal/service/**", "**/internal/framework/association/**", "**/internal/plancheck/**", "!$test"]
          deny:
            - pkg: net/http
              desc: requests belong in sdk/keystone
            - pkg: github.com/gophercloud
              desc: requests belong in sdk/keystone
        services:
          files: ["**/internal/service/**", "**/internal/framework/**", "**/internal/cloud/**", "**/internal/ledger/**", "**/internal/plancheck/**"]
          deny:
            - pkg: github.com/terraformproviderkeystone/terraform-provider-keystone/internal/service
              desc: only the provider imports a service; what two of them need belongs in framework or cloud
        ledger:
          files: ["**/internal/ledger/**", "!$test"]
          list-mode: strict
          allow: [maps, slices, strings, sync, github.com/terraformproviderkeystone/terraform-provider-keystone/sdk]
        testing:
          files: ["!$test", "!**/internal/testing/**", "!**/internal/cmd/demo/**"]
          deny:
            - pkg: github.com/terraformproviderkeystone/terraform-provider-keystone/internal/testing
              desc: only tests and the demo use test support
        mock:
          files: ["**/sdk/keystonemock/**", "!$test"]
          list-mode: lax
          allow: [github.com/terraformproviderkeystone/terraform-provider-keystone/sdk/internal/yamlfile]
          deny:
            - pkg: github.com/terraformproviderkeystone/terraform-provider-keystone
              desc: the mock shares no wire type or rule with the client, so that one mistake cannot hide in both
            - pkg: github.com/gophercloud
              desc: the mock shares no wire type or rule with the client, so that one mistake cannot hide in both
  exclusions:
    presets: [std-error-handling]
    rules:
      # These names of sdk/policy are deprecated for all but the provider.
      - linters: [staticcheck]
        path: internal/service/(catalogpolicy|projectcatalog)/
        text: "SA1019: .*for the Terraform provider"
      # Released programs use this field, so tests go on doing so.
      - linters: [staticcheck]
        path: _test\.go
        text: "SA1019: .*ReadProjects"
      # Tests and their helpers run programs, read their own files, use seeded
      # random numbers and hold made-up passwords.
      - linters: [gosec]
        path: _test\.go|internal/testing/

formatters:
  enable: [gofmt, goimports]
  settings:
    goimports:
      local-prefixes: [github.com/terraformproviderkeystone/terraform-provider-keystone]

issues:
  max-issues-per-linter: 0
  max-same-issues: 0
