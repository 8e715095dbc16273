site_name: nx-commscores
nav:
  - index.md
  - tutorial.md
  - Guides:
      - recipes.md
      - report.md
      - choosing.md
      - steering.md
      - change.md
      - kinds.md
      - inputs.md
      - networkx.md
      - igraph.md
      - scoring.md
      - large-graphs.md
  - Evidence:
      - accuracy.md
      - performance.md
      - papers.md
  - methods.md
  - reference.md
  - architecture.md
validation:
  omitted_files: warn
  anchors: warn
plugins:
  - search
  - mkdocstrings:
      handlers:
        python:
          options:
            docstring_style: numpy
            # Several functions describe their shared arguments by pointing to one that has them.
            docstring_options: { warn_unknown_params: false, warn_missing_types: false }
            extensions: [docs/runtime_docstrings.py]
            show_root_heading: true
            show_source: false
            members_order: __all__
exclude_docs: "*.py"
