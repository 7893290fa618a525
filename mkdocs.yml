site_name: traffic-opt
site_description: The manual
strict: true
use_directory_urls: false  # so that the pages also open from a folder

theme:
  name: material
  font: false  # the manual loads nothing from another host
  icon:
    logo: material/television-classic
  features: [content.code.copy, navigation.footer, search.highlight]

validation:
  omitted_files: warn
  absolute_links: warn
  unrecognized_links: warn
  anchors: warn

markdown_extensions:
  - pymdownx.superfences
  - toc:
      permalink: true
      toc_depth: 3
      # Anchors as a git host makes them, so that one link serves both.
      slugify: !!python/object/apply:pymdownx.slugs.slugify {kwds: {case: lower}}

hooks: [scripts/mkdocs_hooks.py]
watch: [examples, traffic_opt]

plugins:
  - search
  - mkdocstrings:
      handlers:
        python:
          paths: [.]
          options:
            filters: ["!^_", "!^model_config$"]
            heading_level: 3
            inherited_members: true
            members_order: source
            separate_signature: true
            show_bases: false
            show_if_no_docstring: true  # or a class's fields would be left out
            show_labels: false
            show_root_toc_entry: false
            show_signature_annotations: true
            show_source: false

nav:
  - Start here: index.md
  - Tutorial: tutorial.md
  - Glossary: glossary.md
  - Traffic:
      - traffic/reviewing.md
      - traffic/hand-edits.md
      - traffic/optimizing.md
      - traffic/deals.md
      - traffic/order-lines.md
      - traffic/rotation.md
      - traffic/rules.md
      - traffic/flight-rules.md
  - Sales:
      - sales/sales-plans.md
      - sales/plan-tables.md
      - sales/booking.md
      - sales/order-export.md
      - sales/avails.md
      - sales/make-goods.md
      - sales/snapshot.md
      - sales/uncertain-audiences.md
      - sales/grid.md
      - sales/grid-tables.md
      - sales/grid-scores.md
  - Engineering:
      - engineering/install.md
      - engineering/connecting.md
      - engineering/ratings.md
      - engineering/forecasts.md
      - engineering/service.md
      - engineering/backup.md
      - engineering/schedule.md
      - engineering/access.md
      - engineering/json-api.md
      - engineering/alerts.md
      - engineering/monitoring.md
      - engineering/replay.md
      - engineering/upgrading.md
  - File formats:
      - formats/bxf.md
      - formats/log-formats.md
      - formats/day-format.md
      - formats/order-files.md
      - formats/tables.md
  - Plugins and scripts:
      - plugins/plugins.md
      - plugins/toolkit.md
      - plugins/flight-rule-plugins.md
      - plugins/python.md
      - plugins/api.md
  - Reference:
      - reference/commands.md
      - reference/settings.md
      - reference/rule-details.md
      - reference/copy.md
      - reference/delivery.md
      - reference/score.md
      - reference/results.md
  - Measurements:
      - measurements/savings.md
      - measurements/rules-and-copy.md
      - measurements/performance.md
      - measurements/pages.md
      - measurements/service.md
      - measurements/forecasts.md
      - measurements/planning.md
      - measurements/real-files.md
  - Contributing:
      - contributing/guide.md
      - contributing/architecture.md
      - contributing/planning-methods.md
