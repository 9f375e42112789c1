#!/usr/bin/env bash
# Builds the Dockerfile and runs its `tested` stage, with no container engine and no image registry.
# It needs root on Debian 12 or later, with the packages buildah and mmdebstrap.
set -euo pipefail
cd "$(dirname "$0")/../.."

work=$(mktemp -d)
trap 'rm -rf --one-file-system "$work"' EXIT
buildah=(buildah --root "$work/storage" --runroot "$work/run" --storage-driver vfs)

# The stand-in for python:3.11-slim is this machine's Debian, from this machine's package sources.
sources=()
for file in /etc/apt/sources.list /etc/apt/sources.list.d/debian.sources; do
  if [[ -s $file ]]; then sources+=("$file"); fi
done
suite=$(. /etc/os-release && echo "$VERSION_CODENAME")
mmdebstrap --quiet --variant=apt --include=python3-venv,ca-certificates,passwd "$suite" "$work/base.tar" "${sources[@]}"

container=$("${buildah[@]}" from scratch)
"${buildah[@]}" add --quiet "$container" "$work/base.tar" /
# Its pip trusts what this machine trusts.
certificates=/etc/ssl/certs/ca-certificates.crt
"${buildah[@]}" copy --quiet "$container" $certificates $certificates
"${buildah[@]}" config --env PIP_CERT=$certificates --env PATH=/usr/local/bin:/usr/sbin:/usr/bin "$container"
"${buildah[@]}" commit --quiet --rm "$container" localhost/stand-in

# Only Docker's format keeps a HEALTHCHECK.
"${buildah[@]}" build --isolation chroot --pull-never --format docker \
  --build-arg BASE=localhost/stand-in --build-arg "CPU=${CPU:-x86-64-v3}" --target tested .
