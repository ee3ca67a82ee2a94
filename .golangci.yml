version: "2"

run:
  build-tags: [soak, full]

linters:
  default: standard
  enable:
    - bodyclose
    - copyloopvar
    - depguard
    - dupl
    - durationcheck
    - errname
    - errorlint
    - funlen
    - gocognit
    - gocritic
    - intrange
    - misspell
    - modernize
    - nilerr
    - nolintlint
    - predeclared
    - revive
    - thelper
    - unconvert
    - unparam
    - usetesting
    - wastedassign
  settings:
    depguard:
      rules:
        verifier:
          files: ["**/problem/*.go", "**/network/*.go", "!$test"]
          deny:
            - {pkg: github.com/skein-solver/skein/internal/solving/solve, desc: the verifier shares no code with the solver}
            - {pkg: github.com/skein-solver/skein/internal/solving/route, desc: the verifier shares no code with the solver}
            - {pkg: github.com/skein-solver/skein/model, desc: the verifier shares no code with the solver}
        rules:
          files: ["**/internal/solving/verify/*.go", "!$test"]
          deny:
            - {pkg: github.com/skein-solver/skein/internal/solving, desc: the verifier shares no code with the solver}
        layers:
          files:
            - "**/internal/solving/**"
            - "**/internal/reading/**"
            - "**/internal/running/**"
            - "**/internal/instance/**"
            - "**/machine/**"
            - "**/model/**"
            - "**/network/**"
            - "**/partition/**"
            - "**/problem/**"
            - "!$test"
          deny:
            - {pkg: github.com/skein-solver/skein/internal/telling, desc: "telling lies above these; shared words are in internal/words"}
        telling:
          files: ["**/internal/telling/**", "!$test"]
          deny:
            - {pkg: github.com/skein-solver/skein/internal/solving/solve, desc: telling has only words; probes belong in internal/solving/diagnose}
            - {pkg: github.com/skein-solver/skein/internal/solving/route, desc: telling has only words; probes belong in internal/solving/diagnose}
            - {pkg: github.com/skein-solver/skein/internal/solving/search, desc: telling has only words; probes belong in internal/solving/diagnose}
        solver:
          files: ["**/partition/**", "**/model/**", "**/internal/solving/solve/**", "**/internal/solving/route/**", "**/machine/**"]
          deny:
            - {pkg: github.com/nats-io, desc: solver code knows nothing of transport}
            - {pkg: go.etcd.io/bbolt, desc: solver code knows nothing of storage}
    errcheck:
      # A message that cannot be written has nowhere else to go; buffered writers fail again at Flush.
      exclude-functions: [fmt.Fprint, fmt.Fprintf, fmt.Fprintln]
    funlen: {lines: 80, statements: 50}
    gocognit: {min-complexity: 30}
    nolintlint: {require-explanation: true, require-specific: true}

formatters:
  enable: [gofmt, goimports]
  settings:
    goimports:
      local-prefixes: [github.com/skein-solver/skein]

issues:
  max-issues-per-linter: 0
  max-same-issues: 0
