# An image in which scripts/test can run, given --privileged, the checkout and a JDK of version 22 or later:
# see ci/github-workflow.yml. BinderContainer can use it too.
ARG BASE=debian:12
FROM ${BASE}

# scripts/test would install these on every run. Set PACKAGES to nothing for a base without apt or network.
ARG PACKAGES="aidl binutils ca-certificates clang debian-archive-keyring gcc git googletest graphviz libc6-dev maven secilc shellcheck unzip xz-utils"
RUN [ -z "${PACKAGES}" ] || { apt-get update -qq \
    && DEBIAN_FRONTEND=noninteractive apt-get install -qq --no-install-recommends ${PACKAGES}; }

ENV LANG=C.UTF-8
