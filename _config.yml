title: A Plate on an Elastic Half-Space
author: The lambplate authors
copyright: "2026"
logo: book/_static/logo.svg
only_build_toc_files: true
exclude_patterns: [".*", benchmarks, binder, build, dist, lambplate, tests, tools]

# tools/extension executes the chapters and caches the results, so Jupyter Book need not.
# It obeys allow_errors, exclude_patterns, stderr_output and timeout, if they are given here.
execute:
  execute_notebooks: "off"

parse:
  myst_enable_extensions: [colon_fence, deflist, dollarmath]

bibtex_bibfiles: [book/references.bib]

# Give the address here, and every chapter gains a button that opens it on Binder.
repository:
  url: ""
  branch: main
launch_buttons:
  notebook_interface: jupyterlab

html:
  favicon: book/_static/favicon.svg
  home_page_in_navbar: false  # the logo leads there
  extra_footer: Text and figures under CC BY 4.0. Code under the MIT licence.

latex:
  latex_engine: xelatex
  latex_documents:
    targetname: lambplate.tex

sphinx:
  extra_extensions:
    - sphinx.ext.autodoc
    - sphinx.ext.napoleon
    - sphinx.ext.mathjax
    - sphinx-mathjax-offline
    - sphinx_exercise
    - sphinx_proof
  local_extensions:
    tools.extension: .
  recursive_update: true
  config:
    language: en
    html_static_path: [book/_static]
    html_css_files: [book.css, sliders.css]
    html_js_files: [sliders.js, search-snippets.js]
    html_theme_options:
      navbar_persistent: []  # or the search bar doubles and the phone menu sticks
      logo: {text: A Plate on an<br>Elastic Half-Space, alt_text: Front page}
    html_use_index: false
    html_domain_indices: false
    myst_heading_anchors: 3
    numfig_format: {figure: Figure %s}
    nb_code_prompt_show: Show the code
    nb_code_prompt_hide: Hide the code
    exercise_style: solution_follow_exercise
    bibtex_default_style: surname-first
    bibtex_reference_style: author_year
    autodoc_member_order: bysource
    autodoc_typehints: none
    # Without this package an unknown macro is an error that the checks can see.
    mathjax3_config:
      tex: {packages: {"[-]": [noundefined]}}
    jblatex_load_imgconverter: false
    jblatex_show_tocs: false
    latex_domain_indices: false
    latex_use_xindy: false
    latex_table_style: [booktabs]
    latex_elements:
      papersize: a4paper
      pointsize: 11pt
      extraclassoptions: oneside,openany
      geometry: \usepackage[hmargin=2.5cm,vmargin=2.6cm]{geometry}
      figure_align: "!htbp"
      fncychap: ""
      makeindex: ""
      printindex: ""
