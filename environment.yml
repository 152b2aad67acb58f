# conda env create -f environment.yml && conda activate krop && krop
name: krop
channels:
  - conda-forge
dependencies:
  - python>=3.11
  - numpy>=2.0
  - scipy>=1.13
  - pandas>=2.2
  - click>=8.1
  - cloudpickle>=3
  - markupsafe>=2.1
  - markdown-it-py>=3
  - linkify-it-py>=2,<3
  - mdit-py-plugins>=0.4
  - latex2mathml>=3.77
  - nh3>=0.3
  - segno>=1.6
  - threadpoolctl>=3.5
  - tqdm>=4.66
  - psutil>=6
  - jinja2>=3.1
  - openpyxl>=3.1
  - numba>=0.61
  - jupyterlab>=4.2
  - pyviz_comms>=3
  - pip
  - pip:
      # This brings Panel, Bokeh, HoloViews, param and chardet from PyPI, since conda may lack versions that are new enough.
      - --editable .
