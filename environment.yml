# From the top of the checkout: conda env create -f environment.yml && conda activate rkice
# The pins are those of requirements.lock, which ./run installs too.
name: rkice
channels:
  - conda-forge
dependencies:
  - python=3.11
  - pip
  - pip:
      - -r requirements.lock
      - -e .
