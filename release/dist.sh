#!/bin/sh
# Builds an archive for each platform in dist/, and their checksums. `make dist` runs it.
set -eu
cd "$(dirname "$0")/.."

go=${GO:-go}
version=${VERSION:-$(git describe --tags --always --dirty 2>/dev/null || echo devel)}
platforms=${PLATFORMS:-linux/amd64 linux/arm64 darwin/amd64 darwin/arm64 windows/amd64 windows/arm64}

refuse() {
  echo "make dist: $1" >&2
  exit 2
}

case $version in
  *[!A-Za-z0-9._+-]*) refuse "the version '$version' cannot be part of a file name: give one such as VERSION=v1.2.0" ;;
esac
for platform in $platforms; do
  "$go" tool dist list | grep -Fqx -- "$platform" || refuse "Go has no platform '$platform': give some such as PLATFORMS='linux/amd64 darwin/arm64'"
  case $platform in
    windows/*) command -v zip >/dev/null || refuse "the archives for Windows need zip: install it, or leave them out of PLATFORMS" ;;
  esac
done

# build OS ARCH FOLDER
build() {
  CGO_ENABLED=0 GOOS=$1 GOARCH=$2 "$go" build -trimpath \
    -ldflags "-s -w -X github.com/apiconform/apiconform/internal/version.stamp=$version" -o "$3/" ./cmd/apiconform
}

stage=$(mktemp -d)
trap 'rm -rf "$stage"' EXIT
mkdir "$stage/completions" "$stage/dist"

build "$("$go" env GOHOSTOS)" "$("$go" env GOHOSTARCH)" "$stage"
"$stage/apiconform" completion bash >"$stage/completions/apiconform.bash"
"$stage/apiconform" completion zsh >"$stage/completions/_apiconform"
"$stage/apiconform" completion fish >"$stage/completions/apiconform.fish"
"$stage/apiconform" completion powershell >"$stage/completions/apiconform.ps1"

for platform in $platforms; do
  os=${platform%/*} arch=${platform#*/}
  name=apiconform_${version}_${os}_$arch
  build "$os" "$arch" "$stage/$name"
  cp -R README.md docs "$stage/completions" "$stage/$name/"
  if [ "$os" = windows ]; then
    (cd "$stage" && zip -qrX "dist/$name.zip" "$name")
  else
    # On macOS, tar would add a file of extended attributes for each of ours.
    COPYFILE_DISABLE=1 tar -C "$stage" -czf "$stage/dist/$name.tar.gz" "$name"
  fi
done

if command -v sha256sum >/dev/null; then
  (cd "$stage/dist" && sha256sum apiconform_* >SHA256SUMS)
else
  (cd "$stage/dist" && shasum -a 256 apiconform_* >SHA256SUMS)
fi

rm -rf dist
mv "$stage/dist" dist
cat dist/SHA256SUMS
