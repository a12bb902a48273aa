# `make docs` builds the manual into site/. It needs no network, and neither does the result.
site_name: metaplex
site_description: Find which groups in a network really act together.
use_directory_urls: false
strict: true
hooks: [scripts/site_hooks.py]
watch: [README.md, CHANGELOG.md, CONTRIBUTING.md, app/metaplex/library]

validation:
  omitted_files: warn
  absolute_links: warn
  unrecognized_links: warn
  anchors: warn

theme:
  name: material
  font: false # The reader's own fonts, so nothing is fetched.
  features: [content.code.copy, navigation.footer, navigation.sections, search.highlight]
  palette:
    primary: blue grey
    accent: deep orange
extra_css: [docs/site.css]

markdown_extensions:
  - tables
  - toc: { permalink: true, toc_depth: 3 }
  - pymdownx.arithmatex: { generic: true } # It finds the formulas, and the hook makes them MathML.
  - pymdownx.highlight
  - pymdownx.superfences

plugins:
  - search
  - mkdocstrings:
      handlers:
        python:
          paths: [app]
          options:
            docstring_style: numpy
            extensions: [scripts/site_signatures.py]
            inherited_members: true
            docstring_section_style: list
            heading_level: 3
            members_order: alphabetical
            filters: ["!^_"]
            separate_signature: true
            show_bases: false
            show_root_heading: true
            show_source: false

# Paths are those of the repository: see scripts/site_hooks.py.
nav:
  - Home: README.md
  - Tutorials:
      - docs/tutorial.md
      - docs/tuesday-lake.md
      - docs/network-of-counts.md
      - docs/table-of-papers.md
  - How-to guides:
      - docs/explorer.md
      - docs/trust.md
      - docs/bibliographies.md
      - docs/your-graph.md
      - docs/deployment.md
  - Concepts:
      - docs/model.md
      - docs/rules.md
      - docs/counts.md
      - docs/proofs.md
      - docs/whole-groups.md
      - docs/events.md
      - docs/glossary.md
  - Reference:
      - docs/api.md
      - docs/options.md
      - docs/files.md
      - docs/rest.md
      - docs/neo4j.md
      - docs/performance.md
  - Project:
      - CHANGELOG.md
      - CONTRIBUTING.md
      - docs/architecture.md
not_in_nav: |
  seed/
  examples/
