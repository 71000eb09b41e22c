name: igf
channels:
  - conda-forge
dependencies:
  - python=3.11
  - pip
  - pip:
      # The dependencies in pyproject.toml. Snakemake copies this file alone, so it can refer to no other.
      - "charset-normalizer>=3.4"
      - "jinja2>=3.1"
      - "joblib>=1.4"
      - "jsonschema>=4.18"
      - "lazy-loader>=0.4"
      - "matplotlib>=3.9"
      - "numpy>=2.0"
      - "pandas>=2.2"
      - "pooch>=1.8"
      - "pyarrow>=16"
      - "pylatexenc>=2.10"
      - "python-calamine>=0.12"
      - "pyyaml>=6"
      - "requests>=2.32"
      - "scikit-learn>=1.6"
      - "scipy>=1.15"
      - "snakemake[reports]>=9.27,<10"
      - "tenacity>=9"
      - "threadpoolctl>=3.5"
      - "tqdm>=4.66"
      - "urllib3>=2.2"
      - "yfinance>=1.9,<1.10"
