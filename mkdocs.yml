site_name: fishstock
site_description: Stock-status reports for fisheries with few data
strict: true
use_directory_urls: false
validation:
  omitted_files: warn
  unrecognized_links: warn
  anchors: warn

theme:
  name: readthedocs
  highlightjs: false  # it would be fetched from elsewhere
extra_css: [manual.css]

plugins:
  - search
  - mkdocstrings:
      handlers:
        python:
          options:
            # Some released names are defined in these plugins.
            preload_modules: [fishstock_bsm, fishstock_cmsy]
            show_root_heading: true
            show_source: false
            separate_signature: true
            show_if_no_docstring: true
            filters: ["!^_", "!^model_"]

hooks:
  - scripts/reference_pages.py

markdown_extensions:
  - pymdownx.highlight: {noclasses: true}
  - pymdownx.superfences

nav:
  - index.md
  - Learn:
      - install.md
      - Tutorial: tutorial.md
      - In the browser: app.md
      - choosing-a-method.md
      - priors.md
      - page-one.md
      - knifefish.md
  - Coming from:
      - CMSY: from-cmsy.md
      - JABBA: from-jabba.md
      - SPiCT: from-spict.md
      - FiSAT or TropFishR: from-fisat.md
  - Look up:
      - input.md
      - study.md
      - status.md
      - advice.md
      - report.md
      - results.md
      - evaluate.md
      - scale.md
  - Methods:
      - catch-methods.md
      - bsm.md
      - production.md
      - spict.md
      - calibrated-status.md
      - length.md
      - length-status.md
  - Evidence:
      - validation.md
      - advice-tests.md
      - status-accuracy.md
      - performance.md
  - Extend:
      - plugins.md
      - api.md
      - architecture.md
      - contributing.md
