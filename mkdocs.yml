# `make site` builds this into build/site, and `mkdocs serve` shows it while you edit.
site_name: Lindenform
site_description: Evolve L-system programs, grow them into bodies, and test those in physics.
site_dir: build/site
strict: true
use_directory_urls: false
# It gives the site the repository's own layout, so the paths in `nav` start at the root.
hooks: [docs/make_site.py]
watch: [README.md, CONTRIBUTING.md]
validation:
  anchors: warn
  absolute_links: warn
  unrecognized_links: warn

theme:
  name: material
  # Or it would load Roboto from Google.
  font: false
  palette: {primary: teal, accent: teal}
  features: [content.code.copy, navigation.footer, navigation.sections, search.highlight]
extra_css: [docs/site.css]
extra: {generator: false}

markdown_extensions:
  - pymdownx.highlight
  - pymdownx.superfences
  - toc:
      permalink: true
      # The anchors that GitHub makes.
      slugify: !!python/object/apply:pymdownx.slugs.slugify {kwds: {case: lower}}

nav:
  - Start:
      - README.md
      - docs/index.md
      - docs/install.md
      - docs/glossary.md
      - videos/README.md
  - Tutorials:
      - docs/tutorials/creatures.md
      - docs/tutorials/research.md
      - docs/tutorials/tables.md
      - docs/tutorials/learning.md
  - Creatures:
      - docs/walkers.md
      - docs/body-plans.md
      - docs/reflexes.md
      - docs/objectives.md
      - docs/servos.md
      - docs/kit.md
      - docs/batch-engine.md
  - Reinforcement learning:
      - docs/benchmark.md
      - docs/environments.md
      - docs/comparison.md
  - Tables and furniture:
      - docs/furniture.md
      - docs/stress.md
      - docs/tables.md
  - Other design systems:
      - docs/families.md
      - docs/solids.md
      - docs/lattices.md
      - docs/surfaces.md
  - Working with runs:
      - docs/runs.md
      - docs/breeding.md
      - docs/studio.md
  - Reference:
      - docs/reference.md
      - docs/language.md
      - docs/hemls.md
      - docs/pictures.md
      - docs/older-versions.md
      - docs/api.md
  - Results:
      - docs/results.md
      - docs/papers/creatures.md
      - docs/papers/tables.md
      - docs/papers/families.md
      - docs/papers/forms.md
      - docs/papers/surfaces.md
  - Development:
      - CONTRIBUTING.md
      - docs/architecture.md
      - docs/testing.md
