# The docs site, for Zensical. build.py adds any page of docs/ that `nav` lacks.
site_name: pmsched
docs_dir: pages
site_dir: html
use_directory_urls: false  # so that the site also opens from a folder
nav:
  - Home: README.md
  - Studies:
      - docs/study.md
      - config/README.md
      - docs/outputs.md
      - docs/own-method.md
      - docs/cluster.md
      - docs/archive.md
  - The paper:
      - docs/methods.md
      - docs/local-branching.md
      - docs/results.md
  - Planning:
      - docs/own-data.md
      - docs/reading.md
      - docs/due-dates.md
      - docs/replanning.md
      - docs/board.md
      - docs/plans.md
      - docs/command-line.md
  - The solver:
      - docs/hybrid.md
      - docs/benchmarks.md
  - Reference:
      - docs/python.md
      - docs/api.md
      - docs/formats.md
      - docs/glossary.md
      - CHANGELOG.md
  - Development:
      - docs/architecture.md
      - docs/contributing.md
theme:
  font: false  # load none from another host
  features: [navigation.sections, content.code.copy]
markdown_extensions:
  - tables
  - toc: {permalink: true}
  - pymdownx.highlight
  - pymdownx.superfences
plugins:
  - search
  - mkdocstrings:
      handlers:
        python:
          paths: [../../src]
          options:
            docstring_style: numpy
            docstring_section_style: list
            heading_level: 3
            members_order: source
            filters: ["!^_"]
            merge_init_into_class: true
            separate_signature: true
            show_signature_annotations: true
            show_root_heading: true
            show_if_no_docstring: true
            show_source: false
            show_bases: false
