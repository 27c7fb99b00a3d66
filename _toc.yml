format: jb-book
root: book/index
parts:
  - caption: The replication
    chapters:
      - file: book/figures
  - caption: The model
    numbered: 1
    chapters:
      - file: book/theory/frequencies
      - file: book/theory/simplex
      - file: book/theory/attitudes
      - file: book/theory/two-species
      - file: book/theory/vertices
      - file: book/theory/three-species
      - file: book/theory/integrators
  - caption: The paper's experiments
    numbered: 1
    chapters:
      - file: book/experiments/community
      - file: book/experiments/measuring
      - file: book/experiments/diagonal-and-full
      - file: book/experiments/banded-negative
      - file: book/experiments/altruism
      - file: book/experiments/banded-mid-positive
      - file: book/experiments/received
      - file: book/experiments/width
      - file: book/experiments/sparse
      - file: book/experiments/rewired
      - file: book/experiments/robustness
      - file: book/report
  - caption: Why the curves are as they are
    numbered: 1
    chapters:
      - file: book/predictions/competitors
      - file: book/predictions/helpers
      - file: book/predictions/full
      - file: book/predictions/handicaps
      - file: book/predictions/summary
  - caption: Beyond the paper
    numbered: 1
    chapters:
      - file: book/beyond/webs
      - file: book/beyond/serengeti
      - file: book/beyond/conclusion
  - caption: Appendices
    numbered: 1
    chapters:
      - file: book/appendices/relatives
      - file: book/appendices/stiffness
      - file: book/appendices/exact-laws
      - file: book/appendices/thousands
      - file: book/appendices/timing
      - file: book/appendices/peaks
      - file: book/appendices/left-out
  - caption: Guide and reference
    chapters:
      - file: book/guide/your-experiment
      - file: book/guide/your-ecosystem
      - file: book/guide/your-food-web
      - file: book/guide/your-model
      - file: book/guide/your-win-rates
      - file: book/guide/sweep
      - file: book/guide/teaching
      - file: book/guide/problems
      - file: book/guide/rerun
      - file: book/guide/helpers
      - file: book/guide/long-runs
      - file: book/guide/speed
      - file: book/guide/limits
      - file: book/guide/api
      - file: book/guide/glossary
      - file: book/guide/bibliography
      - file: book/guide/contributing
