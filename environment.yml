# conda env create -f environment.yml && conda activate krop && krop
name: krop
channels:
  - conda-forge
dependencies:
  - python>=3.11
  - numpy>=2.0
  - scipy>=1.13
  - pandas>=2.2
  - param>=2.5
  - holoviews>=1.23.2
  - bokeh>=3.9.2,<3.11
  - panel>=1.9.6,<1.12
  - click>=8.1
  - cloudpickle>=3
  - markupsafe>=2.1
  - markdown-it-py>=3
  - mdit-py-plugins>=0.4
  - latex2mathml>=3.77
  - nh3>=0.3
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
      - --editable .
