format: jb-book
root: book/index
parts:
  - caption: Verdicts
    chapters:
      - file: book/report
  - caption: Theory and method
    chapters:
      - file: book/theory/frequencies
      - file: book/theory/simplex
      - file: book/theory/attitudes
      - file: book/theory/two-species
      - file: book/theory/vertices
      - file: book/theory/three-species
      - file: book/theory/relatives
      - file: book/theory/integrators
      - file: book/theory/statistics
  - caption: The paper's experiments
    chapters:
      - file: book/experiments/community
      - file: book/experiments/diagonal-and-full
      - file: book/experiments/banded-negative
      - file: book/experiments/banded-mid-positive
      - file: book/experiments/received
      - file: book/experiments/width
      - file: book/experiments/sparse
      - file: book/experiments/rewired
      - file: book/experiments/robustness
  - caption: Predicting the curves
    chapters:
      - file: book/predictions/diagonal
      - file: book/predictions/cliques
      - file: book/predictions/one-way
      - file: book/predictions/packing
      - file: book/predictions/thousands
      - file: book/predictions/stable-states
  - caption: Beyond the paper
    chapters:
      - file: book/beyond/altruism
      - file: book/beyond/webs
      - file: book/beyond/predictors
      - file: book/beyond/settling
      - file: book/beyond/exact-laws
      - file: book/beyond/left-out
      - file: book/beyond/conclusion
  - caption: Guide and reference
    chapters:
      - file: book/guide/your-ecosystem
      - file: book/guide/rerun
      - file: book/guide/long-runs
      - file: book/guide/speed
      - file: book/guide/limits
      - file: book/guide/api
      - file: book/guide/glossary
      - file: book/guide/bibliography
      - file: book/guide/contributing
