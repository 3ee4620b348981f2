# Copy this to .github/workflows/. It runs the kernel suite on the runner's own kernel, in ci/Dockerfile's image.
# It has not been run on GitHub.
name: binder
on: [push, pull_request]

permissions:
  contents: read

jobs:
  kernel-tests:
    runs-on: ubuntu-24.04
    timeout-minutes: 45
    steps:
      - uses: actions/checkout@v4
        with:
          fetch-depth: 0 # the tests build the last release from the history
      - uses: actions/setup-java@v4
        with:
          distribution: temurin
          java-version: 25
      - name: Load the binder driver
        run: |
          sudo apt-get update
          sudo apt-get install -y "linux-modules-extra-$(uname -r)"
          sudo modprobe binder_linux
          grep -w binder /proc/filesystems
      - name: Build the image
        run: docker build --tag jbinder-ci - <ci/Dockerfile
      - name: Run the suite
        run: >-
          docker run --rm --init --privileged --pid host
          --volume "$JAVA_HOME:/opt/jdk:ro" --env JAVA_HOME=/opt/jdk --env JBINDER_WAY=host
          --volume "$PWD:/checkout" --workdir /checkout
          --env GIT_CONFIG_COUNT=1 --env GIT_CONFIG_KEY_0=safe.directory --env GIT_CONFIG_VALUE_0=/checkout
          jbinder-ci scripts/test kernel
