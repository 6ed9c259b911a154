# From the top of a checkout: conda env create --file envs/conda.yaml
name: pmsched
channels: [conda-forge]
dependencies:
  - python=3.11
  - pip
  - pip:  # conda runs pip in this file's folder
      - --requirement requirements.txt
      - --editable ..
