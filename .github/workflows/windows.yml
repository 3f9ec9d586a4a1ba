name: Windows
on: [push, pull_request, workflow_dispatch]
permissions:
  contents: read
jobs:
  build:
    runs-on: windows-latest
    timeout-minutes: 60
    steps:
      - uses: actions/checkout@v4
      - uses: actions/setup-python@v5
        with:
          python-version: "3.11"
      - run: choco install nsis --no-progress --yes
      - name: Test
        # This runner has neither the sample files nor the Linux tools. With CI set, their tests would fail, not skip.
        run: |
          Remove-Item Env:CI
          python run.py test
      - name: Build and smoke-test the bundle
        run: python packaging/build.py
      - uses: actions/upload-artifact@v4
        with:
          name: neopack-windows
          path: dist/neopack-*
