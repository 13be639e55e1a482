name: Publish

on:
  push:
    tags: ["v[0-9]+.[0-9]+.[0-9]+*"]

permissions:
  contents: read
  packages: write

jobs:
  image:
    runs-on: ubuntu-24.04
    timeout-minutes: 90
    strategy:
      matrix:
        include:
          - {flavour: cpu, suffix: "", platforms: "linux/amd64,linux/arm64"}
          - {flavour: cuda, suffix: -cuda, platforms: linux/amd64}
    steps:
      - uses: actions/checkout@v4
      - name: Check that the tag is the program's version
        run: grep -F "<Version>${GITHUB_REF_NAME#v}</Version>" Directory.Build.props
      - name: Name the image
        id: name
        run: echo "image=ghcr.io/${GITHUB_REPOSITORY,,}:${GITHUB_REF_NAME#v}" >>"$GITHUB_OUTPUT"
      - uses: docker/setup-qemu-action@v3
      - uses: docker/setup-buildx-action@v3
      - uses: docker/login-action@v3
        with:
          registry: ghcr.io
          username: ${{ github.actor }}
          password: ${{ github.token }}
      - uses: docker/build-push-action@v6
        with:
          context: .
          file: deploy/docker/Dockerfile
          build-args: FLAVOUR=${{ matrix.flavour }}
          platforms: ${{ matrix.platforms }}
          tags: ${{ steps.name.outputs.image }}${{ matrix.suffix }}
          labels: org.opencontainers.image.source=${{ github.server_url }}/${{ github.repository }}
          push: true

  chart:
    needs: image
    runs-on: ubuntu-24.04
    timeout-minutes: 10
    steps:
      - uses: actions/checkout@v4
      - uses: azure/setup-helm@v4
      - name: Package the chart with the image's name, and push it
        env:
          TOKEN: ${{ github.token }}
        run: |
          version=${GITHUB_REF_NAME#v}
          sed -i "s|^  repository: egret$|  repository: ghcr.io/${GITHUB_REPOSITORY,,}|" charts/egret/values.yaml
          helm package charts/egret --version "$version" --app-version "$version"
          helm registry login ghcr.io --username "$GITHUB_ACTOR" --password-stdin <<<"$TOKEN"
          helm push "egret-$version.tgz" "oci://ghcr.io/${GITHUB_REPOSITORY_OWNER,,}/charts"
