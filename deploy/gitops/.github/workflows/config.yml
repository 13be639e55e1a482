name: config

on:
  pull_request:
  push:
    branches: [main]

permissions:
  contents: read

# Applies run one at a time, so an older commit never lands after a newer.
concurrency: config-${{ github.ref }}

env:
  SECRETS: "*_PASSWORD"

jobs:
  check:
    if: github.event_name == 'pull_request'
    runs-on: ubuntu-latest
    steps:
      - uses: actions/checkout@v4
        with:
          path: config
      - uses: actions/checkout@v4
        with:
          ref: ${{ github.event.pull_request.base.sha }}
          path: earlier
      - uses: actions/checkout@v4
        with:
          repository: ${{ vars.EGRET_REPOSITORY }}
          ref: ${{ vars.EGRET_REF }}
          path: egret
      # Secrets stay references, so a pull request is checked without them.
      - name: Check
        run: egret/tools/egret config build config --secrets "$SECRETS" --out config.yaml
      # An error in the base must not hold back the pull request that mends it.
      - name: Say what changes
        continue-on-error: true
        shell: bash
        run: egret/tools/egret config build config --secrets "$SECRETS" --diff earlier | sed 's/^/- /' | tee -a "$GITHUB_STEP_SUMMARY"

  apply:
    if: github.event_name == 'push'
    runs-on: ubuntu-latest
    steps:
      - uses: actions/checkout@v4
        with:
          path: config
      - uses: actions/checkout@v4
        with:
          repository: ${{ vars.EGRET_REPOSITORY }}
          ref: ${{ vars.EGRET_REF }}
          path: egret
      - name: Build Egret
        run: egret/tools/egret --version
      - name: Apply
        env:
          KUBECONFIG_TEXT: ${{ secrets.KUBECONFIG }}
          CAMERA_PASSWORD: ${{ secrets.CAMERA_PASSWORD }}
        run: |
          (umask 077 && printf '%s\n' "$KUBECONFIG_TEXT" > "$RUNNER_TEMP/kubeconfig")
          egret/tools/egret config build config --secrets "$SECRETS" --commit "$GITHUB_SHA" \
            --configmap egret-config --kubeconfig "$RUNNER_TEMP/kubeconfig" --apply
