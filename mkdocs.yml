site_name: gr-ionosim
site_description: Ionospheric radio channels for GNU Radio
site_dir: build/site
use_directory_urls: false  # so that the pages also open straight from the disk

theme:
  name: material
  font: false  # nothing is loaded from other hosts
  features: [content.code.copy, navigation.footer, navigation.top, search.highlight]
extra_css: [site.css]

markdown_extensions:
  - pymdownx.highlight:
      pygments_lang_class: true
  - pymdownx.superfences
  - toc:
      permalink: true

validation:
  omitted_files: warn
  absolute_links: warn
  unrecognized_links: warn
  anchors: warn

nav:
  - Overview: index.md
  - install.md
  - Tutorials:
      - tutorials/flowgraph.md
      - tutorials/curve.md
      - tutorials/radios.md
      - tutorials/circuit.md
      - tutorials/satellite.md
  - choosing.md
  - The channel:
      [parameters.md, fading.md, noise.md, interference.md, rig.md, diversity.md, scenarios.md, timelines.md]
  - HF: [hf.md, hf-model.md, circuit.md, circuit-model.md]
  - Satellites:
      [satellite.md, satellite-passes.md, satellite-model.md, gnss.md, gnss-formats.md, gnss-processing.md]
  - Medium waves:
      [medium-wave.md, medium-wave-antennas.md, cross-modulation.md, medium-wave-model.md, medium-wave-measuring.md]
  - GNU Radio: [blocks.md, streams.md, ber-counter.md, examples.md, from-channel-model.md]
  - Error rates:
      [ber.md, ber-sweeps.md, modems.md, modem-bursts.md, reference-modems.md, ber-intervals.md, ber-results.md,
       conform.md]
  - Files: [files.md, formats.md, ionosim.sigmf-ext.md, measuring.md, replay.md]
  - Real time: [live.md, live-delay.md, bench.md, stations.md]
  - Programming: [commands.md, python.md, link-models.md, engine.md]
  - Python API:
      - Channels and links: api.md
      - Blocks: api-blocks.md
      - Error rates and instruments: api-measuring.md
  - glossary.md
  - Validation and speed: [validation.md, verify.md, speed.md]
  - appendix.md
  - Upgrading: upgrading.md
