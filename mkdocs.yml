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
      - switching.md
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
exclude_docs: "*.py"
