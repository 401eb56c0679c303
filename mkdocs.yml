# Build the site with: python3 scripts/build_docs.py
site_name: fe_vbi
site_description: Vehicle-bridge interaction and bridge fatigue
use_directory_urls: false  # so that the pages also open straight from the disk
strict: true
hooks: [scripts/pages/site.py, scripts/pages/typesetting.py]
extra_css: [site.css]

theme:
  name: material
  font: false
  palette: { primary: blue grey, accent: deep orange }
  icon: { logo: material/bridge }
  features: [content.code.copy, navigation.footer, navigation.tabs, search.highlight, toc.integrate]

plugins:
  - search:
      # Punctuation splits words, so that `deck.cracked` is found by either half. Digits split them
      # too: in lunr's index they can collide with its own numbering, and a search then finds nothing.
      separator: '[\s\d\-.,:;=/()\[\]{}"]+'

markdown_extensions:
  - pymdownx.superfences
  - toc:
      permalink: true
      # The same anchors as GitHub's, so that one link serves the site and the repository.
      slugify: !!python/object/apply:pymdownx.slugs.slugify { kwds: { case: lower } }

validation:
  absolute_links: warn
  anchors: warn
  omitted_files: warn
  unrecognized_links: warn

nav:
  - Start:
      - What it does: index.md
      - Tutorial: tutorial.md
      - Gallery: gallery.md
      - Python: how-to/python.md
      - A notebook: notebooks/amplification.md
      - US units: how-to/us-units.md
      - Glossary: glossary.md
      - Limits: limits.md
  - Model a bridge:
      - Girders and beams: how-to/bridges.md
      - Tubs, steel decks and trusses: how-to/bridge-types.md
      - Any shape, in Python: how-to/builder.md
      - Another program's model: how-to/imported-mesh.md
      - An OpenSees script: how-to/opensees-model.md
      - Details and cracks: how-to/details.md
      - Dampers and damage: how-to/dampers.md
      - Calibration: how-to/calibration.md
  - Load it:
      - Vehicles: how-to/vehicles.md
      - Roads: how-to/roads.md
      - Real traffic: how-to/traffic.md
      - Trains: how-to/railways.md
      - Measured strain: how-to/measured-strain.md
      - Data files: how-to/data-files.md
      - Drive-by surveys: how-to/drive-by.md
  - Decide:
      - Every weld, ranked: how-to/inventory.md
      - How far to trust a life: how-to/doubts.md
      - Remaining life and inspections: how-to/remaining-life.md
      - Design checks: how-to/design-checks.md
      - The AASHTO Manual: how-to/evaluation.md
      - A riveted railway girder: how-to/riveted-girder.md
      - Retrofits: how-to/retrofits.md
      - Many bridges: how-to/ranking.md
      - Studies and resurfacing: how-to/studies.md
      - Long runs: how-to/long-runs.md
      - ParaView and the fatigue map: how-to/paraview.md
  - Look up:
      - Commands and their files: reference/commands.md
      - Project file: reference/project-file.md
      - Python API: reference/api.md
      - Architecture: architecture.md
      - Contributing: repository/CONTRIBUTING.md
  - Evidence:
      - Verification: verification.md
      - Three measured bridges: validation.md
      - Performance: performance.md
      - Published results:
          - Bhetuwal: published/bhetuwal.md
          - Wang, Deng and Shao: published/wang.md
          - Rao and Talukdar: published/rao.md
          - Caltrans: published/caltrans.md
  - Theory:
      - The bridge's basis: theory/basis.md
      - Web gaps: theory/web-gaps.md
      - Vehicle and bridge: theory/coupling.md
      - Roads: theory/roads.md
      - Traffic: theory/traffic.md
      - Railways: theory/railways.md
      - Measured strain: theory/measured-strain.md
      - Calibration: theory/calibration.md
      - Fatigue: theory/fatigue.md
      - Reliability: theory/reliability.md
      - Design codes: theory/design-codes.md
