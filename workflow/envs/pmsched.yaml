# The libraries of the rules, for --software-deployment-method conda, at the versions of envs/requirements.txt.
# pmsched itself is the one that Snakemake runs.
channels: [conda-forge]
dependencies:
  - python=3.11
  - pip
  - pip:
      - filelock==4.7.0
      - gurobipy==14.0.0
      - highspy==1.16.1
      - Jinja2==3.1.6
      - matplotlib==3.11.2
      - numba==0.68.1
      - numpy==2.4.6
      - ortools==9.15.6755
      - pandas==3.1.2
      - platformdirs==4.16.0
      - psutil==7.2.2
      - pyarrow==26.0.1
      - pydantic==2.14.4
      - python-calamine==0.11.0
      - PyYAML==6.0.5
      - rich==15.0.0
      - scipy==1.17.1
      - seaborn==0.13.2
      - threadpoolctl==3.8.0
      - xlsxwriter==3.3.6
