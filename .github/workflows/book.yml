name: Check and publish

on:
  push:
    branches: [main]
  pull_request:

permissions:
  contents: read

jobs:
  check:
    runs-on: ubuntu-latest
    strategy:
      fail-fast: false
      matrix:
        part: [lint, module, book, package]
    steps:
      - uses: actions/checkout@v7
        with:
          fetch-depth: 0 # The checkout is also installed by its git URL.
      - uses: actions/setup-python@v7
        with:
          # The last is the default. `make package` finds the other, which is Colab's.
          python-version: |
            3.13
            3.11
      - run: bash .ci/run ${{ matrix.part }}
        env:
          BOOK_REPOSITORY: ${{ github.server_url }}/${{ github.repository }}
      - if: matrix.part == 'book'
        uses: actions/upload-pages-artifact@v5
        with:
          path: _build/html

  publish:
    if: github.event_name == 'push'
    needs: check
    runs-on: ubuntu-latest
    concurrency: pages
    permissions:
      pages: write
      id-token: write
    environment:
      name: github-pages
      url: ${{ steps.deploy.outputs.page_url }}
    steps:
      - id: deploy
        uses: actions/deploy-pages@v5
