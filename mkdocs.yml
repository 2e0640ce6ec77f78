site_name: Taktline
site_description: Assembly line balancing against a deadline
site_dir: build/site
strict: true
use_directory_urls: false # so that the site can be read from the disk
exclude_docs: site_hooks.py
hooks: [docs/site_hooks.py]

theme:
  name: readthedocs
  highlightjs: false # it would be loaded from another site
  navigation_depth: 3

validation:
  omitted_files: warn
  unrecognized_links: warn
  anchors: warn

markdown_extensions:
  - toc:
      permalink: true

plugins:
  - search
  - mkdocstrings:
      handlers:
        python:
          paths: [., solvers]
          options:
            docstring_options:
              returns_multiple_items: false
              returns_named_value: false
            docstring_section_style: list
            heading_level: 3
            inherited_members: true
            filters: ["!^_"]
            show_labels: false
            members_order: source
            merge_init_into_class: true
            show_root_heading: true
            show_source: false

nav:
  - Taktline: index.md
  - installing.md
  - Planning a line:
      - page.md
      - walk-through.md
      - sewing-line.md
      - problems.md
      - stations.md
      - two-sided-and-crews.md
      - teams.md
      - files.md
      - outputs.md
  - The service:
      - service.md
      - http.md
      - operations.md
      - redis.md
  - Reference:
      - command-line.md
      - api.md
      - glossary.md
  - Development:
      - architecture.md
      - solvers.md
      - adding-a-kind-of-line.md
      - benchmarks.md
      - papers.md
