name: Lean

on: [push, pull_request]

jobs:
  lake:
    runs-on: ubuntu-latest
    steps:
      - uses: actions/checkout@v4
      - name: Install elan
        run: |
          curl -sSfL https://raw.githubusercontent.com/leanprover/elan/master/elan-init.sh |
            sh -s -- -y --default-toolchain none
          echo "$HOME/.elan/bin" >> "$GITHUB_PATH"
      - name: Build and audit the library and the certificates
        run: lake build
      - name: Build the statements over Mathlib
        run: |
          lake -R -Kmathlib=on update
          lake -R -Kmathlib=on exe cache get
          lake -R -Kmathlib=on build EFXMathlib
      - name: Run efx on the native toolchain
        run: |
          pipx install .
          efx prove --agents 3 --goods 6 --lean native
