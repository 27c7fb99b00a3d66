title: Survival and extinction in the replicator model
author: the replicator contributors
copyright: "2026"
logo: book/_static/logo.svg
only_build_toc_files: true
exclude_patterns: [.venv, _build, build, dist, .pytest_cache, "**.ipynb_checkpoints"]

repository:
  # After a change here, `make address` writes it into the notebooks.
  url: ""
  branch: main

html:
  favicon: book/_static/logo.svg

execute:
  execute_notebooks: "off" # booktools runs them, side by side, and never uses stored outputs.

parse:
  myst_enable_extensions: [colon_fence, deflist, dollarmath]

sphinx:
  extra_extensions:
    - booktools.publishing.site
    - sphinx.ext.autodoc
    - sphinx.ext.napoleon
    - sphinx-mathjax-offline
    - sphinx_reredirects
  config:
    autodoc_member_order: bysource
    autodoc_typehints: none
    html_context: { default_mode: auto }
    html_static_path: [book/_static, book/headline.png]
    html_css_files: [book.css]
    html_js_files: [moved.js, page.js, print.js, search.js, focus.js, drawers.js, explorer.js]
    math_number_all: false
    napoleon_use_ivar: true
    napoleon_use_rtype: false
    nb_code_prompt_hide: Hide the code
    nb_code_prompt_show: Show the code
    nb_merge_streams: true
    nb_render_markdown_format: myst
    # Captions bring their own numbers, as the paper's figures keep the paper's.
    numfig_secnum_depth: 0 # Equations are numbered through the book, as in the notebooks.
    numfig_format: { figure: "%.0s" }
    # Every address that was ever published must still lead to its page.
    redirects:
      book/beyond/altruism: ../experiments/altruism.html
      book/beyond/exact-laws: ../appendices/exact-laws.html
      book/beyond/left-out: ../appendices/left-out.html
      book/beyond/predictors: webs.html
      book/beyond/settling: ../predictions/full.html
      book/predictions/cliques: helpers.html
      book/predictions/diagonal: helpers.html
      book/predictions/one-way: competitors.html
      book/predictions/packing: competitors.html
      book/predictions/stable-states: full.html
      book/predictions/thousands: ../appendices/thousands.html
      book/theory/relatives: ../appendices/relatives.html
      book/theory/statistics: ../experiments/measuring.html
