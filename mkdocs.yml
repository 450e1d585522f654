# The manual as a site. scripts/manual builds it.
site_name: wallflux
site_dir: build/manual
use_directory_urls: false  # So that the pages also open as files.
theme:
  name: readthedocs
  highlightjs: false  # It would be fetched from the network.
extra_css: [manual.css]
hooks: [scripts/manual_hooks.py]

nav:
  - Home: index.md
  - Installing: install.md
  - Glossary: glossary.md
  - Tutorials:
      - A first hole: tutorials/first-hole.md
      - Your own CAD: tutorials/own-cad.md
      - Bands and warnings: tutorials/bands.md
      - Planning a test: tutorials/planning.md
      - The same from Python: tutorials/python.md
  - Reference:
      - Every case:
          - Commands: commands.md
          - The case file: case-file.md
          - Geometry: geometry.md
          - Materials and symmetry: materials.md
          - Surface conditions: conditions.md
          - Uncertainty: uncertainty.md
          - Input files: input-files.md
          - Camera frames: frames.md
      - Steady studies:
          - Keys and results: steady.md
          - Infrared images: images.md
          - Uncertain inputs: uncertain-inputs.md
          - Finding channels: locating.md
      - Pixel studies:
          - Convection: pixel.md
          - Heater foils: heater-foil.md
          - Uncertainty: pixel-uncertainty.md
      - Transient studies:
          - The forward model: transient.md
          - Readings: transient-readings.md
          - Estimators: transient-inverse.md
          - Bands and budgets: transient-uncertainty.md
          - Quenching: quenching.md
      - Findings:
          - Results: results.md
          - Nusselt numbers: nusselt.md
          - Correlations: correlate.md
          - Campaigns: campaigns.md
          - ParaView: paraview.md
      - Programming:
          - Python: python.md
          - The C++ library: library.md
          - Development: development.md
  - Methods:
      - The steady methods: steady-method.md
      - Optimisers: optimisers.md
      - Panels and large models: large-models.md
      - Accuracy: accuracy.md
      - Performance: performance.md
